import { array, code, identifier, join, json, type Code } from "../../code/code.js";
import { describePosition } from "../../model/queries.js";
import type { Condition } from "../../model/types.js";
import { isFinite } from "../../terminology/expansion.js";
import { isObject } from "../../runtime/values.js";
import { runtime } from "../links.js";
import { parameters } from "./functions.js";
import type { GuardModule } from "./guard-module.js";
import { read } from "./subject.js";

/** Whether a condition always comes out true or false. */
export function isDecidable(condition: Condition): boolean {
  if ("conditions" in condition) return condition.conditions.every(isDecidable);
  if (condition.kind === "binding") return isFinite(condition.valueSet.expansion);
  if (condition.kind === "child" || condition.kind === "extension" || condition.kind === "not")
    return isDecidable(condition.condition);
  return ["fixed", "pattern", "resourceType", "position"].includes(condition.kind);
}

/** Whether its code has the type `boolean`, so that `&&` and `||` will do. */
function isBoolean(condition: Condition): boolean {
  if ("conditions" in condition) return condition.conditions.every(isBoolean);
  if (condition.kind === "child")
    return isPresence(condition.condition) || (!condition.isList && isBoolean(condition.condition));
  return ["fixed", "pattern", "resourceType", "not"].includes(condition.kind);
}

function isPresence(condition: Condition): boolean {
  return condition.kind === "all" && condition.conditions.length === 0;
}

/** Whether a condition on a primitive looks at its `_name` half. */
function readsHalf(condition: Condition): boolean {
  if ("conditions" in condition) return condition.conditions.some(readsHalf);
  if (condition.kind === "not") return readsHalf(condition.condition);
  if (condition.kind === "profile") return condition.profile.kind === "primitive";
  return "ofPrimitive" in condition && condition.ofPrimitive;
}

/** A condition as `[key, value]`, if it is only that one property has one primitive value. */
export function simpleCondition(condition: Condition): Code | undefined {
  if (condition.kind === "pattern" && isObject(condition.value)) {
    const [only, ...others] = Object.entries(condition.value);
    return only && others.length === 0 && typeof only[1] !== "object" ? json(only) : undefined;
  }
  if (condition.kind !== "child" || condition.isList || !("value" in condition.condition)) return undefined;
  const { value } = condition.condition;
  return typeof value === "object" ? undefined : json([condition.key, value]);
}

export interface Test {
  readonly module: GuardModule;
  /** What constants are named after. */
  readonly name: string;
  readonly id: string;
  /** Code that applies the slice's own rules. */
  readonly rules: Code | undefined;
}

/** A condition as an expression of the type `boolean | undefined`. `half` is the `_name` of a primitive subject. */
export function conditionCode(
  test: Test,
  condition: Condition,
  subject: Code,
  isObject: boolean,
  depth = 0,
  half: Code = code`element`,
): Code {
  const { module, name } = test;
  const holder = readsHalf(condition) ? half : subject;
  const property = (key: string): Code =>
    isObject ? read(key, holder) : code`${runtime("own")}(${holder}, ${key})`;
  const each = (inner: Condition, variable: string, isInnerObject: boolean): Code => {
    if (isPresence(inner)) return code`() => true`;
    const item = identifier(depth === 0 ? variable : `${variable}${depth + 1}`);
    if (!readsHalf(inner))
      return code`(${item}) => ${conditionCode(test, inner, item, isInnerObject, depth + 1)}`;
    const itemHalf = identifier(depth === 0 ? "half" : `half${depth + 1}`);
    const body = conditionCode(test, inner, item, false, depth + 1, itemHalf);
    return code`(${parameters([item.print(), itemHalf.print()], body)}) => ${body}`;
  };

  switch (condition.kind) {
    case "all":
    case "any": {
      const parts = condition.conditions.map((part) =>
        conditionCode(test, part, subject, isObject, depth, half),
      );
      const isAll = condition.kind === "all";
      if (parts.length === 0) return code`${isAll}`;
      return isBoolean(condition)
        ? code`(${join(parts, isAll ? " && " : " || ")})`
        : code`${runtime(isAll ? "allOf" : "anyOf")}(${join(parts)})`;
    }
    case "child":
      if (isPresence(condition.condition)) return code`${property(condition.key)} !== undefined`;
      if (!condition.isList && isBoolean(condition.condition))
        return conditionCode(
          test,
          condition.condition,
          property(condition.key),
          false,
          depth,
          property(`_${condition.key}`),
        );
      if (readsHalf(condition.condition))
        return code`${runtime("somePrimitive")}(${property(condition.key)}, ${property(`_${condition.key}`)}, ${each(condition.condition, "item", false)})`;
      return code`${runtime("some")}(${property(condition.key)}, ${each(condition.condition, "item", false)})`;
    case "extension":
      return code`${runtime("some")}(${runtime("extensionsWith")}(${holder}, ${condition.url}), ${each(condition.condition, "extension", false)})`;
    case "target":
      return code`${runtime("targetPasses")}(run, ${subject}, ${each(condition.condition, "target", true)})`;
    case "not":
      return code`!(${conditionCode(test, condition.condition, subject, isObject, depth, half)})`;
    case "fixed":
    case "pattern":
      if (typeof condition.value !== "object") return code`${subject} === ${json(condition.value)}`;
      // As in the HL7 validator, an item with more than a fixed object has is in the slice, which then refuses it.
      return code`${runtime("matchesPattern")}(${subject}, ${module.literal(`${name}Pattern`, condition.value)})`;
    case "binding":
      return code`run.memberOf(${subject}, ${module.codes(condition.valueSet)})`;
    case "resourceType":
      return code`(${join(
        condition.types.map((type) => code`${property("resourceType")} === ${type}`),
        " || ",
      )})`;
    case "targetType":
      return code`${runtime("targetIsOfType")}(run, ${subject}, ${array(condition.types)})`;
    case "profile":
      if (readsHalf(condition))
        return code`${runtime("passes")}(run, () => ${runtime("checkProfile")}(run, ${subject}, ${module.links.definition(condition.profile)}, ${half}))`;
      return code`${runtime("conformsTo")}(run, ${subject}, ${module.links.definition(condition.profile)})`;
    case "position":
      return code`${runtime("isAtPosition")}(run, ${condition.from}, ${condition.to})`;
    case "rules":
      return test.rules ? code`${runtime("passes")}(run, () => ${test.rules})` : code`true`;
    case "unknown":
      module.gaps.push({ kind: "slice", subject: `${test.id}: ${condition.reason}` });
      return code`undefined`;
  }
}

/** A condition in words, for the message of a slice that is missing. */
export function describeCondition(condition: Condition, path: readonly string[] = []): string {
  const subject = path.join(".") || "it";
  switch (condition.kind) {
    case "all":
    case "any":
      return (
        condition.conditions
          .map((part) => describeCondition(part, path))
          .join(condition.kind === "all" ? " and " : " or ") || `${subject} is present`
      );
    case "child":
      return describeCondition(condition.condition, [...path, condition.key]);
    case "extension":
      return describeCondition(condition.condition, [...path, `extension('${condition.url}')`]);
    case "target":
      return describeCondition(condition.condition, [...path, "resolve()"]);
    case "not":
      return `not: ${describeCondition(condition.condition, path)}`;
    case "fixed":
    case "pattern":
      return `${subject} ${typeof condition.value === "object" ? "includes" : "is"} ${JSON.stringify(condition.value)}`;
    case "binding":
      return `${subject} is from ${condition.valueSet.url}`;
    case "resourceType":
      return `${subject} is of type ${condition.types.join(" or ")}`;
    case "targetType":
      return `${subject} points to ${condition.types.join(" or ")}`;
    case "profile":
      return `${subject} meets ${condition.profile.url}`;
    case "position":
      return describePosition(condition);
    case "rules":
      return "it meets the rules of the slice";
    case "unknown":
      return condition.reason;
  }
}
