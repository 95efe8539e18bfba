import coerce from "semver/functions/coerce.js";
import satisfies from "semver/functions/satisfies.js";
import { compareText } from "../../common/json.js";

/** A package that is asked for. `version` may be exact, a range such as `1.2.x`, `latest` or `current`. */
export interface Requirement {
  readonly id: string;
  readonly version: string;
  /** Declared under another name, so that it can sit beside another version of itself. */
  readonly aliased?: boolean;
}

export function labelOf({ id, version }: Requirement): string {
  return `${id}@${version}`;
}

/** The id in `id@version`. */
export function idIn(label: string): string {
  return label.replace(/@[^@]*$/, "");
}

/** Package ids ignore letter case. They are kept as written, since a lock's hashes cover them. */
export function isSameId(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** The same for every spelling of one package and version. */
export function keyOf({ id, version }: Requirement): string {
  return labelOf({ id: id.toLowerCase(), version });
}

/** HL7 publishes some guides as `id`, and again for a FHIR version, as in `id.r4`. Both give `id`, in lower case. */
export function withoutRelease(id: string, suffix: string = "r\\d+b?"): string {
  return id.toLowerCase().replace(new RegExp(`\\.${suffix}$`), "");
}

/** Whether an id and version are safe to put in a URL or to name a folder after. */
export function isWellFormed({ id, version }: Requirement): boolean {
  return /^(@[\w-][\w.-]*\/)?\w[\w.-]*$/.test(id) && /^\w[\w.+$-]*$/.test(version);
}

/** Whether the version means a guide's latest build from source, and not a release. */
export function isBuild(version: string): boolean {
  return /^(current(\$.+)?|dev)$/.test(version);
}

/** A ballot, a snapshot or the like. */
export function isPrerelease(version: string): boolean {
  return /^[^+]*-/.test(version);
}

/** `1.2` is an exact version where one exists, and else stands for `1.2.x`. */
function isRange(version: string): boolean {
  return /^\d+\.\d+$|^(\d+\.){0,2}[xX*](\.[xX*])*$|^[~^<>]/.test(version);
}

/** Whether the version may mean another release tomorrow. */
export function isFloating(version: string): boolean {
  return version === "latest" || isBuild(version) || isRange(version);
}

/** Oldest first. Versions of definitions need not be semver: those sort with their numbers by value. */
export function compareVersions(a: string, b: string): number {
  if (a === b) return 0;
  const [first, second] = [a, b].map((version) => coerce(version, { includePrerelease: true, loose: true }));
  const padded = (version: string): string => version.replace(/\d+/g, (digits) => digits.padStart(16, "0"));
  const order = first && second ? first.compare(second) : Number(first !== null) - Number(second !== null);
  return order || compareText(padded(a), padded(b)) || compareText(a, b);
}

/** The highest version that meets the wanted one: a release if there is one. A build matches only itself. */
export function bestMatch(wanted: string, versions: readonly string[]): string | undefined {
  if (versions.includes(wanted)) return wanted;
  if (wanted !== "latest" && !isRange(wanted)) return undefined;
  const matches = versions
    .filter((version) => wanted === "latest" || satisfies(version, wanted, { includePrerelease: true }))
    .sort(compareVersions);
  return matches.findLast((version) => !isPrerelease(version)) ?? matches.at(-1);
}

/** The closest version with the same major and minor numbers: a release if there is one. */
export function nearestPatch(wanted: string, versions: readonly string[]): string | undefined {
  const line = /^\d+\.\d+\.(?=\d)/.exec(wanted)?.[0];
  const patches = versions.filter((version) => line && version !== wanted && version.startsWith(line));
  const releases = patches.filter((version) => !isPrerelease(version));
  return nearestVersion(wanted, releases.length > 0 ? releases : patches);
}

/** The best stand-in: closest by major, then minor, then patch, and the newer of two as close. */
export function nearestVersion(wanted: string, versions: readonly string[]): string | undefined {
  const newestFirst = versions.toSorted(compareVersions).reverse();
  const target = coerce(wanted);
  if (!target) return newestFirst[0];
  const goal = [target.major, target.minor, target.patch];
  const distance = (version: string): number => {
    const found = coerce(version);
    if (!found) return Number.MAX_SAFE_INTEGER;
    const gaps = [found.major, found.minor, found.patch].map((part, index) => part - (goal[index] ?? 0));
    return Math.abs(gaps.reduce((sum, gap) => sum * 10_000 + gap));
  };
  return newestFirst.sort((a, b) => distance(a) - distance(b))[0];
}
