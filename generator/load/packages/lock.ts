import { compareText, isObject, textOf } from "../../common/json.js";
import { InputError } from "../../errors.js";
import { readBytes, statOf } from "../files.js";
import { decodeText } from "../formats/decode-text.js";
import { parseJson } from "../formats/parse-json.js";
import { compareVersions } from "./versions.js";

/** The packages that a run used, so that the next one uses the same. */
export interface Lock {
  readonly version: 1;
  readonly packages: readonly LockedPackage[];
}

export interface LockedPackage {
  readonly id: string;
  readonly version: string;
  readonly hash: string;
  /** The ranges and tags, such as `1.2.x` or `current`, that resolved to this version. */
  readonly requested?: readonly string[];
  /** The URL that it was downloaded from, when a source named one. Without credentials or query. */
  readonly url?: string;
  /** It came from the user's own files, which may change freely. */
  readonly local?: boolean;
  /** The FHIR version that it was read as, unless that is R4. */
  readonly fhirVersion?: string | undefined;
}

/** Undefined when there is no such file. */
export function readLock(file: string): Lock | undefined {
  if (!statOf(file)) return undefined;
  const json = parseJson({ text: decodeText(readBytes(file), file), name: file });
  if (isObject(json) && typeof json.version === "number" && json.version > 1) {
    throw new InputError(`The lock has format version ${json.version}. Upgrade igsmith to read it.`, {
      file,
    });
  }
  if (
    !isObject(json) ||
    json.version !== 1 ||
    !Array.isArray(json.packages) ||
    !json.packages.every(isLocked)
  ) {
    throw new InputError("Not an igsmith lock. Restore the file, or delete it to resolve packages afresh.", {
      file,
    });
  }
  return { version: 1, packages: json.packages };
}

export function serializeLock(lock: Lock): string {
  return `${JSON.stringify(lockOf(lock.packages), undefined, 2)}\n`;
}

/** A lock in its one order, with the entries for the same package merged. */
export function lockOf(packages: readonly LockedPackage[]): Lock {
  const merged = new Map<string, LockedPackage>();
  for (const { id, version, hash, ...more } of packages) {
    const key = JSON.stringify([id, version, hash]);
    const earlier = merged.get(key);
    const requested = [...new Set([...(earlier?.requested ?? []), ...(more.requested ?? [])])].sort(
      compareText,
    );
    const url = earlier?.url ?? more.url;
    const local = more.local && (!earlier || earlier.local);
    const fhirVersion = earlier?.fhirVersion ?? more.fhirVersion;
    merged.set(key, {
      id,
      version,
      hash,
      ...(requested.length > 0 && { requested }),
      ...(url && { url }),
      ...(local && { local }),
      ...(fhirVersion && { fhirVersion }),
    });
  }
  const sorted = [...merged.values()].sort(
    (a, b) => compareText(a.id, b.id) || compareVersions(a.version, b.version) || compareText(a.hash, b.hash),
  );
  return { version: 1, packages: sorted };
}

function isLocked(entry: unknown): entry is LockedPackage {
  if (!isObject(entry)) return false;
  const { id, version, hash, requested = [], url, fhirVersion } = entry;
  return (
    Array.isArray(requested) && [id, version, hash, url ?? id, fhirVersion ?? id, ...requested].every(textOf)
  );
}
