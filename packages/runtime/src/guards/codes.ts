import { isObject, itemsOf, type JsonObject } from "../json.js";
import { foldCode } from "../letter-case.js";
import { checkEach } from "./each.js";
import { checkCode } from "./primitives.js";
import type { Run } from "./run.js";

/** What is known offline of a value set's members. */
export interface CodeSet {
  readonly url: string;
  /** The codes that are surely members, by system. */
  readonly codes?: Readonly<Record<string, readonly string[]>>;
  /** The systems in which other codes may be members too; `true` if that goes for any system. */
  readonly open?: readonly string[] | true;
  /** The systems in which letter case does not matter. */
  readonly anyCase?: readonly string[];
  /** Built at first use. */
  index?: CodeIndex;
}

/** A value set in the form that is quick to ask. */
interface CodeIndex {
  readonly url: string;
  /** A value set has few systems, and comparing a long URL with each is cheaper than hashing it. */
  readonly systems: readonly { system: string; anyCase: boolean; codes: Set<string> }[];
  readonly open: CodeSet["open"];
  /** The message for a code that cannot be decided. */
  readonly note: string;
}

function indexOf({ url, codes = {}, open, anyCase: loose = [] }: CodeSet): CodeIndex {
  const systems = Object.entries(codes).map(([system, list]) => {
    const anyCase = loose.includes(system);
    return { system, anyCase, codes: new Set(list.map((code) => foldCode(code, anyCase))) };
  });
  const note = `The value set ${url} cannot be expanded offline.`;
  return { url, systems, open, note };
}

function hasCoding(
  run: Run,
  { system, code }: JsonObject,
  { url, systems, open }: CodeIndex,
): boolean | undefined {
  if (typeof code !== "string" || typeof system !== "string") return false;
  for (const known of systems)
    if (known.system === system && known.codes.has(foldCode(code, known.anyCase))) return true;
  return open === true || open?.includes(system) ? run.options.memberOf?.({ system, code }, url) : false;
}

/** Whether a code, Coding, Quantity or CodeableConcept is in a value set; undefined if that is unknown. */
export function memberOf(run: Run, value: unknown, set: CodeSet): boolean | undefined {
  const index = (set.index ??= indexOf(set));
  if (typeof value === "string") {
    for (const known of index.systems) if (known.codes.has(foldCode(value, known.anyCase))) return true;
    return index.open && value.trim()
      ? run.options.memberOf?.({ system: undefined, code: value }, index.url)
      : false;
  }
  if (!isObject(value)) return false;
  const { coding: codings } = value;
  if (codings === undefined) return hasCoding(run, value, index);
  let result: boolean | undefined = false;
  for (const coding of itemsOf(codings)) {
    const isMember = isObject(coding) && hasCoding(run, coding, index);
    if (isMember) return true;
    if (isMember === undefined) result = undefined;
  }
  return result;
}

const SHOWN = 12;

/** Checks a required binding. */
export function checkBinding(run: Run, value: unknown, set: CodeSet): void {
  const isMember = memberOf(run, value, set);
  if (isMember) return;
  if (isMember === undefined) return run.notChecked((set.index as CodeIndex).note);
  const systems = Object.entries(set.codes ?? {});
  const isShort = !set.open && systems.flatMap(([, codes]) => codes).length <= SHOWN;
  const listed = systems.map(
    ([system, codes]) => codes.join(", ") + (isObject(value) ? ` of the system ${system}` : ""),
  );
  run.error(
    "code-invalid",
    "binding",
    `Expected a code from ${set.url}${isShort ? `: ${listed.join("; ")}` : ""}.`,
  );
}

/** Checks the form and the required binding of a code, where the value set's own codes are known to have that form. */
export function checkBoundCode(run: Run, key: string, value: unknown, set: CodeSet): void {
  if ((set.index ??= indexOf(set)).systems[0]?.codes.has(value as string)) return;
  checkCode(run, key, value);
  checkEach(run, key, value, undefined, checkBinding, set);
}

/** Checks a maximum value set, which binds only the codes that are given. */
export function checkMaximum(run: Run, value: unknown, set: CodeSet): void {
  if (isObject(value) ? (value.coding ?? value.code) !== undefined : value !== undefined)
    checkBinding(run, value, set);
}
