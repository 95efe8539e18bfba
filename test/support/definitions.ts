import { createValidator } from "../../generator/index.js";
import { guideFiles } from "./differentials.js";
import { folderWith } from "./project.js";

export * from "./differentials.js";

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
