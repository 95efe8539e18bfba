import { join } from "node:path";
import { InputError } from "../errors.js";
import type { Models } from "../model/models.js";
import type { NameRecord } from "../model/names.js";
import { jsonText, readJsonIfPresent } from "./files.js";
import type { Workspace } from "./workspaces.js";

export const CONSTRAINT_LOCK = "constraints.lock.json";

/** What a workspace remembers of the release that it was generated from. */
export interface ConstraintLock {
  readonly version: 1;
  /** As `id@version`. */
  readonly guide: string;
  readonly names: NameRecord;
}

export function readConstraintLock(directory: string): ConstraintLock | undefined {
  const file = join(directory, CONSTRAINT_LOCK);
  const lock = readJsonIfPresent<ConstraintLock | null>(file);
  if (lock === undefined || lock?.version === 1) return lock;
  const isNewer = typeof lock?.version === "number" && lock.version > 1;
  throw new InputError(
    isNewer
      ? `It has format version ${lock.version}. Upgrade igsmith to read it.`
      : "It is no constraint lock. Restore it, or delete it.",
    { file },
  );
}

/** Call it once the workspace is emitted, when every name has been given. */
export function constraintLockText(models: Models, { package: guide }: Workspace): string {
  const lock: ConstraintLock = {
    version: 1,
    guide: `${guide.id}@${guide.version}`,
    names: models.names(guide).record(),
  };
  return jsonText(lock);
}
