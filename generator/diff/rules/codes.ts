import { urlOf } from "../../common/canonical.js";
import { without, type CodeSet } from "../../constraints/records.js";
import { foldCode } from "../../runtime/values.js";
import { listed } from "../changes.js";
import type { Releases } from "./pair.js";

/** How the members of one value set differ from those of another. */
export interface CodeChange {
  readonly loses: boolean;
  readonly gains: boolean;
  /** What happens to the value set, starting with a verb. */
  readonly description: string;
  /** Whether the members of both are known, so that the description says more than their URLs do. */
  readonly isComparable: boolean;
}

/** What is in one set, and not surely in the other. */
function onlyIn(set: CodeSet, other: CodeSet): string[] {
  const isWhole = (system: string): boolean => other.includes?.includes(system) ?? false;
  const otherCodes = new Map(Object.entries(other.codes));
  const codes = Object.entries(set.codes).flatMap(([system, own]) => {
    if (isWhole(system)) return [];
    const ignoresCase = other.anyCase?.includes(system) ?? false;
    const fold = (code: string): string => foldCode(code, ignoresCase);
    const known = new Set(otherCodes.get(system)?.map(fold));
    const missing = own.filter((code) => !known.has(fold(code)));
    if (missing.length > 0)
      return [`the ${missing.length > 1 ? "codes" : "code"} ${listed(missing)} of ${system}`];
    return set.anyCase?.includes(system) && !ignoresCase ? [`codes of ${system} in other letter case`] : [];
  });
  const parts = without(set.includes, other.includes).filter((part) => !isWhole(part.split(" ")[0] ?? ""));
  const excluded = set.includes ? without(other.excludes, set.excludes) : [];
  return [...codes, ...parts.map((part) => `${part} (whose codes cannot be listed offline)`), ...excluded];
}

/** Undefined if nothing shows a difference. A set that is not available equals only one of the same URL. */
export function compareCodes(old: string, now: string, { before, after }: Releases): CodeChange | undefined {
  if (old === now && !before.valueSets.has(old) && !after.valueSets.has(now)) return undefined;
  const [was, is] = [before.codes(old), after.codes(now)];
  if (urlOf(old) === urlOf(now) && !was !== !is) {
    const description = is
      ? "was not available, and is now checked"
      : "is no longer available, so it is not checked";
    return { loses: !was, gains: !is, description, isComparable: false };
  }
  const standIn = (key: string): CodeSet => ({ codes: {}, includes: [`the value set ${urlOf(key)}`] });
  const [first, second] = [was ?? standIn(old), is ?? standIn(now)];
  const [lost, gained] = [onlyIn(first, second), onlyIn(second, first)];
  const parts = [
    ...(lost.length > 0 ? [`loses ${listed(lost)}`] : []),
    ...(gained.length > 0 ? [`gains ${listed(gained)}`] : []),
  ];
  if (parts.length === 0) return undefined;
  return {
    loses: lost.length > 0,
    gains: gained.length > 0,
    description: parts.join(", and "),
    isComparable: Boolean(was && is),
  };
}
