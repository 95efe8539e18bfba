// Lets an expression see a decimal as it was written. Only an expression that looks at digits pays for it.
import { type Code, code, Ref } from "../code/code.js";
import { ENV } from "./locals.js";
import { run } from "./logic.js";
import type { Value } from "./value.js";

function mayHaveDigits({ types, constants }: Value): boolean {
  return !constants && (types?.some(({ system }) => system === "Decimal" || system === "Quantity") ?? true);
}

/** The items of a value, for a function whose result depends on a decimal's trailing zeros. */
export function writtenItems(value: Value): Code {
  return mayHaveDigits(value) ? run("asWritten", ENV, value.items()) : value.items();
}

/** A compiled invariant, made to allow for lost trailing zeros if it looks at any. */
export function allowingForDigits(test: Code): Code {
  const looks = test.parts.some((part) => part instanceof Ref && part.name === "asWritten");
  return looks ? code`/* @__PURE__ */ ${run("dependsOnDigits", test)}` : test;
}
