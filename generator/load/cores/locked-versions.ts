// The lock records which FHIR version each package was read as. An entry that names none was read as R4, as all
// were before igsmith knew other versions.
import { DEFAULT_VERSION, versionNamed, type FhirVersion } from "../../versions/index.js";
import { lockOf, type Lock } from "../packages/lock.js";
import { isSameId, labelOf } from "../packages/versions.js";
import type { LoadedLibrary } from "../session.js";
import type { Statement } from "./choose-version.js";

/** The lock of a run. A guide that also serves one of another FHIR version is recorded under its own. */
export function lockOfAll(libraries: readonly LoadedLibrary[]): Lock {
  const entries = libraries.flatMap((library) =>
    library.lock.packages.map((entry) => {
      const home = libraries.find(({ guides }) => guides.some(({ hash }) => hash === entry.hash)) ?? library;
      const { fhirVersion } = home.core;
      return { ...entry, fhirVersion: fhirVersion === DEFAULT_VERSION ? undefined : fhirVersion.name };
    }),
  );
  return lockOf(entries);
}

/** The version that this release of a guide was read as, or else another release of it. */
export function lockedVersion(lock: Lock | undefined, { id = "", name }: Statement): FhirVersion | undefined {
  const entries = lock?.packages.filter((entry) => isSameId(entry.id, id)) ?? [];
  const entry = entries.find((one) => labelOf(one) === name) ?? entries.at(-1);
  return entry && versionNamed(entry.fhirVersion ?? DEFAULT_VERSION.name);
}
