// A slice's condition as a sorted list of facts, so that two ways to write the same test read the same.
import { describePosition } from "../model/queries.js";
import type { Condition } from "../model/types.js";
import { isObject } from "../runtime/values.js";

export const BY_RULES = "it meets the slice's rules";
export const UNDECIDABLE = "it cannot be decided offline";

const step = (path: string, name: string): string => (path ? `${path}.${name}` : name);

/** What a fixed value or pattern says, one primitive at a time. */
export function literalFacts(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => literalFacts(item, path));
  if (!isObject(value)) return [`${path || "$this"} = ${JSON.stringify(value)}`];
  return Object.entries(value).flatMap(([key, item]) => literalFacts(item, step(path, key)));
}

export function matchOf(condition: Condition, path = ""): string[] {
  return [...new Set(factsOf(condition, path))].sort();
}

function factsOf(condition: Condition, path: string): string[] {
  const subject = path || "$this";
  switch (condition.kind) {
    case "all":
      return condition.conditions.length === 0
        ? [`${subject} exists`]
        : condition.conditions.flatMap((part) => factsOf(part, path));
    case "any":
      return [
        condition.conditions
          .map((part) => matchOf(part, path).join(" and "))
          .sort()
          .join(" or "),
      ];
    case "not":
      return [`not (${matchOf(condition.condition, path).join(" and ")})`];
    case "child":
      return factsOf(condition.condition, step(path, condition.key));
    case "extension":
      return factsOf(condition.condition, step(path, `extension('${condition.url}')`));
    case "target":
      return factsOf(condition.condition, step(path, "resolve()"));
    case "fixed":
      return [
        ...literalFacts(condition.value, path),
        ...(isObject(condition.value) ? [`${subject} has nothing more`] : []),
      ];
    case "pattern":
      return literalFacts(condition.value, path);
    case "binding":
      return [`${subject} is in ${condition.valueSet.url}`];
    case "resourceType":
      return [`${subject} is ${condition.types.toSorted().join(" or ")}`];
    case "targetType":
      return [`${step(path, "resolve()")} is ${condition.types.toSorted().join(" or ")}`];
    case "profile":
      return [`${subject} conforms to ${condition.profile.url}`];
    case "position":
      return [describePosition(condition)];
    case "rules":
      return [BY_RULES];
    case "unknown":
      return [UNDECIDABLE];
  }
}
