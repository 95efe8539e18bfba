import { createValidator } from "../../generator/index.js";
import { guideFiles } from "./differentials.js";
import { CORES } from "./fhir-packages.js";
import { folderWith } from "./project.js";

export * from "./differentials.js";

/** The same in another FHIR version. It needs `hasFhirPackages`. */
export function validatorIn(fhirVersion: "R4B" | "R5", ...definitions: any[]) {
  const files = guideFiles(
    definitions.map(({ fhirVersion, ...rest }) => rest),
    { fhirVersions: undefined },
  );
  const sources = definitions.length > 0 ? ["guide"] : [];
  return createValidator({
    sources,
    cwd: folderWith(files),
    fhirVersion,
    packagesDirs: CORES,
    offline: true,
  });
}

export function validatorFor(...definitions: any[]) {
  return createValidator({ sources: ["guide"], cwd: folderWith(guideFiles(definitions)), offline: true });
}

/** The errors of a result, as `rule path`. */
export function errorsOf({
  issues,
}: {
  issues: readonly { severity: string; rule: string; path: string }[];
}): string[] {
  return issues.filter(({ severity }) => severity === "error").map(({ rule, path }) => `${rule} ${path}`);
}
