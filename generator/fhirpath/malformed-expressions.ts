// Invariants and regular expressions that cannot be read. The emitters report these as not checked by themselves.
import { CORE_STRUCTURES } from "../load/core.js";
import { readRegex } from "../runtime/values.js";
import { extensionsOf } from "../snapshot/constraints.js";
import type { Fault } from "../snapshot/faults.js";
import { ruleFault } from "../snapshot/left-out.js";
import type { Rules } from "../snapshot/rules.js";
import { parseExpression } from "./parse.js";
import { CompileError } from "./syntax.js";

/** The faults of an element and of all below it. */
export function malformedExpressionsIn(rules: Rules): Fault[] {
  const own = rules.statements.flatMap((statement) => {
    const fault = (property: string, reason: string): Fault =>
      ruleFault({ rules, statement, reason, remains: { [property]: undefined } });
    const invariants = (statement.constraint ?? []).flatMap(({ key, expression }) => {
      const problem = expression && syntaxProblem(expression);
      return problem ? [fault("constraint", `the invariant ${key} cannot be read, as ${problem}`)] : [];
    });
    const patterns = [statement, ...(statement.type ?? [])].flatMap((holder) => {
      const pattern = extensionsOf(holder, `${CORE_STRUCTURES}regex`)[0]?.valueString;
      const read = typeof pattern === "string" ? readRegex(pattern, "whole") : undefined;
      const property = holder === statement ? "extension" : "type";
      return typeof read === "string" ? [fault(property, `the regular expression ${pattern} ${read}`)] : [];
    });
    return [...invariants, ...patterns];
  });
  return [...own, ...[...rules.children.values(), ...rules.slices.values()].flatMap(malformedExpressionsIn)];
}

function syntaxProblem(expression: string): string | undefined {
  try {
    parseExpression(expression, true);
    return undefined;
  } catch (error) {
    return error instanceof CompileError ? error.message : "it is nested too deeply";
  }
}
