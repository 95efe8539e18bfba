import { isObject } from "../common/json.js";
import { CORE_STRUCTURES } from "../load/core.js";
import { markupFaultsOf } from "../load/formats/markup-faults.js";
import type { Position } from "../load/formats/position.js";
import type { Issue } from "../runtime/values.js";

const RULE = "xml";

/**
 * The faults of the XML that a resource was read from, which no guard can see in its JSON form.
 * A processing instruction is no part of the content, so it does not make the resource invalid.
 */
export function markupIssues(resource: unknown, ignoreRules: readonly string[] = []): [Issue, Position][] {
  if (!isObject(resource) || ignoreRules.includes(RULE)) return [];
  return markupFaultsOf(resource).map(({ kind, reason, line, column }) => [
    {
      severity: kind === "instruction" ? "warning" : "error",
      code: "structure",
      rule: RULE,
      path: String(resource.resourceType),
      message: reason,
      profile: `${CORE_STRUCTURES}Resource`,
    },
    { line, column },
  ]);
}
