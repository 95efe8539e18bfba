import { join } from "node:path";
import { constraintsOf } from "../../constraints/extract.js";
import type { Constraints } from "../../constraints/records.js";
import type { PackageContent } from "../../emit/package-modules.js";
import { InputError } from "../../errors.js";
import type { Models } from "../../model/models.js";
import type { NameRecord } from "../../model/naming/namespace.js";
import { isObject } from "../../runtime/values.js";
import { readJsonIfPresent } from "../disk/files.js";

export const CONSTRAINT_LOCK = "constraints.lock.json";

/** What a workspace remembers of the release that it was generated from. */
export interface ConstraintLock extends Partial<Constraints> {
  readonly version: 1;
  /** As `id@version`. */
  readonly guide: string;
  readonly names: NameRecord;
}

export function readConstraintLock(directory: string): ConstraintLock | undefined {
  return readLockFile(join(directory, CONSTRAINT_LOCK));
}

export function readLockFile(file: string): ConstraintLock | undefined {
  const lock = readJsonIfPresent<ConstraintLock | null>(file);
  if (lock === undefined || (lock?.version === 1 && isWellFormed(lock))) return lock;
  const isNewer = typeof lock?.version === "number" && lock.version > 1;
  throw new InputError(
    isNewer
      ? `It has format version ${lock.version}. Upgrade igsmith to read it.`
      : "It is no constraint lock. Restore it, or delete it.",
    { file },
  );
}

function isWellFormed({
  guide,
  names,
  definitions = {},
  valueSets = {},
  questionnaires = {},
}: ConstraintLock): boolean {
  const each = (record: unknown, test: (item: unknown) => boolean): boolean =>
    isObject(record) && Object.values(record).every(test);
  return (
    typeof guide === "string" &&
    each(names, isObject) &&
    each(
      definitions,
      (item) => isObject(item) && typeof item.type === "string" && each(item.elements, isObject),
    ) &&
    each(questionnaires, (item) => isObject(item) && each(item.items, isObject)) &&
    each(valueSets, (item) => isObject(item) && each(item.codes, Array.isArray))
  );
}

/** Undefined for a lock that holds names alone. */
export function constraintsIn(lock: ConstraintLock | undefined): Constraints | undefined {
  return (
    lock?.definitions && {
      guide: lock.guide,
      ...(lock.fhirVersion && { fhirVersion: lock.fhirVersion }),
      definitions: lock.definitions,
      valueSets: lock.valueSets ?? {},
      ...(lock.questionnaires && { questionnaires: lock.questionnaires }),
    }
  );
}

/** Call it once the workspace is emitted, when every name has been given. */
export function constraintLockText(models: Models, workspace: PackageContent): string {
  const names = models.names(workspace.package).record();
  const { guide, ...constraints } = constraintsOf(models, workspace, true);
  const lock: ConstraintLock = { version: 1, guide, names, ...constraints };
  return `${layOut(lock, 0)}\n`;
}

/** The depth of an element's rules, and of a code system's codes. */
const ONE_LINE = 4;

/** JSON with one line an element, so that a review shows which elements changed. */
function layOut(value: unknown, depth: number): string {
  const entries =
    isObject(value) && depth < ONE_LINE ? Object.entries(value).filter(([, item]) => item !== undefined) : [];
  if (entries.length === 0) return JSON.stringify(value);
  const indent = "  ".repeat(depth);
  const lines = entries.map(([key, item]) => `${indent}  ${JSON.stringify(key)}: ${layOut(item, depth + 1)}`);
  return `{\n${lines.join(",\n")}\n${indent}}`;
}
