import { existsSync } from "node:fs";
import { join } from "node:path";
import PINNED from "../../scripts/fhir-packages.json" with { type: "json" };
import { repository } from "./shared.js";

type Id = keyof typeof PINNED;

/** The folder of one of the packages that `npm run fetch-packages` unpacks. It can be one of `packagesDirs`. */
export const fhirPackage = (id: Id): string => join(repository, ".tmp", "packages", id);

/** As `packagesDirs`, these supply the cores of R4B and R5 and nothing else. */
export const CORES = [fhirPackage("hl7.fhir.r4b.core"), fhirPackage("hl7.fhir.r5.core")];

/** A home folder for the command line, in which all tests share one build of each core. */
export const CORES_HOME = join(repository, ".tmp", "home");

/** Suites that read these packages use `describe.skipIf(!hasFhirPackages)`. */
export const hasFhirPackages = (Object.keys(PINNED) as Id[]).every((id) => existsSync(fhirPackage(id)));

if (!hasFhirPackages && process.env.IGSMITH_REQUIRE_PACKAGES) {
  throw new Error("IGSMITH_REQUIRE_PACKAGES is set, but `npm run fetch-packages` has not been run.");
}
