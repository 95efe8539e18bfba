import type { Condition } from "../../model/types.js";
import type { Match } from "../../runtime/schema.js";

export interface Approximation {
  /** A test that every item which meets the condition passes. */
  readonly match: Match;
  /** Whether no other item passes it. */
  readonly isExact: boolean;
}

const ANYTHING: Approximation = { match: { all: [] }, isExact: false };

export function isAnything(match: Match): boolean {
  return "all" in match && match.all.length === 0;
}

function ofTypes(types: readonly string[]): Match {
  return { key: "resourceType", match: { any: types.map((fixed) => ({ fixed })) } };
}

/** A discriminator as far as JSON Schema can state it: values at paths, and types of resource. */
export function approximate(condition: Condition): Approximation {
  switch (condition.kind) {
    case "fixed":
    case "pattern": {
      const { kind, value } = condition;
      return {
        match: kind === "fixed" && typeof value !== "object" ? { fixed: value } : { pattern: value },
        isExact: true,
      };
    }
    case "resourceType":
      return { match: ofTypes(condition.types), isExact: true };
    case "profile": {
      const { kind, type, base } = condition.profile;
      return kind === "resource" && !base.isAbstract ? { match: ofTypes([type]), isExact: false } : ANYTHING;
    }
    case "child": {
      const { key, isList } = condition;
      const { match, isExact } = approximate(condition.condition);
      // An inner condition that is not stated may hold even where the property is absent.
      return isAnything(match) || condition.ofPrimitive
        ? ANYTHING
        : { match: { key, ...(isList && { isList }), match }, isExact };
    }
    case "all":
    case "any": {
      const parts = condition.conditions.map(approximate);
      const matches = parts.map(({ match }) => match).filter((match) => !isAnything(match));
      const isAll = condition.kind === "all";
      if (matches.length === 0 || (!isAll && matches.length < parts.length)) return ANYTHING;
      const match =
        matches.length === 1 ? (matches[0] as Match) : isAll ? { all: matches } : { any: matches };
      return { match, isExact: parts.every(({ isExact }) => isExact) };
    }
    default:
      return ANYTHING;
  }
}
