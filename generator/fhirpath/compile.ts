import { CORE_STRUCTURES } from "../load/core.js";
import { collections } from "./functions/collections.js";
import { conversions } from "./functions/conversions.js";
import { fhir } from "./functions/fhir.js";
import { iteration } from "./functions/iteration.js";
import { math, numberLiteral } from "./functions/math.js";
import { strings } from "./functions/strings.js";
import { hoisting } from "./hoist.js";
import { run, TRUE } from "./logic.js";
import { navigate } from "./navigation.js";
import { operate } from "./operators.js";
import { SYSTEM } from "./schema.js";
import { type Scope, withVariables } from "./scope.js";
import { type Call, type Expression, reject, THIS } from "./syntax.js";
import { narrow, specifiedTypes } from "./type-tests.js";
import {
  constant,
  EMPTY,
  isEmpty,
  isOf,
  list,
  partOf,
  singleItems,
  type Value,
  writtenItem,
} from "./value.js";

const FUNCTIONS = new Map(
  [collections, conversions, fhir, iteration, math, strings].flatMap((group) => Object.entries(group)),
);

const CONSTANTS: ReadonlyMap<string, string> = new Map([
  ["%ucum", "http://unitsofmeasure.org"],
  ["%sct", "http://snomed.info/sct"],
  ["%loinc", "http://loinc.org"],
  ["%us-zip", "[0-9]{5}(-[0-9]{4}){0,1}"],
]);
const URL_PREFIXES = {
  "%vs-": "http://hl7.org/fhir/ValueSet/",
  "%cs-": "http://hl7.org/fhir/",
  "%ext-": CORE_STRUCTURES,
};

function variable(name: string, scope: Scope): Value {
  const [prefix, start] =
    Object.entries(URL_PREFIXES).find(([candidate]) => name.startsWith(candidate)) ?? [];
  const text = prefix ? start + name.slice(prefix.length) : CONSTANTS.get(name);
  return (
    scope.variables.get(name) ??
    (text ? constant("String", text) : reject(`the variable ${name} is not defined`))
  );
}

/** A path may start with the type of its focus, as in `Patient.name`. */
function startOfPath(
  focus: Value,
  expression: Expression & { readonly name: string },
  scope: Scope,
): Value | undefined {
  const { name } = expression;
  if (!/^[A-Z]/.test(name) || focus.types?.some((type) => type.members().has(name))) return undefined;
  if (focus.types?.some((type) => type.name === name)) return focus;
  if (!scope.context.schema.type(name)) return undefined;
  const narrowed = narrow(focus, specifiedTypes(expression, scope), false, scope);
  return isEmpty(narrowed) ? undefined : narrowed;
}

function invoke({ name, args }: Call, input: Value, scope: Scope): Value {
  const [fewest, most, compileCall] =
    FUNCTIONS.get(name) ?? reject(`the function ${name}() is not supported`);
  if (args.length < fewest || args.length > most) reject(`${name}() does not take ${args.length} arguments`);
  return compileCall({
    name,
    input,
    args,
    scope: input.variables ? withVariables(scope, input.variables) : scope,
  });
}

/**
 * A relative reference means something only where it stands, which its text does not know. So
 * `a.reference.resolve()` resolves `a` itself where `reference` is that text, and is as it was where it is a Reference.
 */
function holdersOf(references: Expression): Expression {
  if (references.kind !== "member" || references.name !== "reference") return references;
  const call = (input: Expression, name: string, ...args: Expression[]): Call => ({
    kind: "call",
    input,
    name,
    args,
  });
  const own: Expression = { ...references, input: THIS };
  return call(references.input, "select", call(THIS, "iif", call(call(own, "first"), "hasValue"), THIS, own));
}

/** The two sides of an operator, as it takes them. */
function operandsOf(
  { left, operator, right }: Expression & { kind: "binary" },
  scope: Scope,
): [Value, Value] {
  const [a, b] = [compile(left, scope), compile(right, scope)];
  const one = (side: Value): Value => (side.single ? side : partOf(side, () => singleItems(side), true));
  if (operator === "in") return [one(a), b];
  if (operator === "contains") return [a, scope.lenient ? b : one(b)];
  const movesTime = (operator === "+" || operator === "-") && isOf(a, "Date", "DateTime", "Time");
  return movesTime && scope.context.schema.dialect.addsFractionsOfSeconds
    ? [a, partOf(b, () => run("withExactSeconds", b.items()))]
    : [a, b];
}

function translate(expression: Expression, scope: Scope): Value {
  switch (expression.kind) {
    case "empty":
      return EMPTY;
    case "literal": {
      const { type, text } = expression;
      if (type === "Integer" || type === "Decimal") return numberLiteral(text);
      return constant(type, type === "Boolean" ? text === "true" : text);
    }
    case "quantity": {
      const raw = run("quantity", Number(expression.text), expression.unit);
      return {
        ...list([SYSTEM.Quantity], () => writtenItem(raw, SYSTEM.Quantity, expression.text), true),
        raw,
        exists: TRUE,
      };
    }
    case "variable":
      return variable(expression.name, scope);
    case "binary": {
      const [left, right] = operandsOf(expression, scope);
      return operate(left, expression.operator, right);
    }
    default: {
      const { input: source, name } = expression;
      if (name === "-" && source.kind === "literal" && /Integer|Decimal/.test(source.type))
        return numberLiteral(`-${source.text}`);
      const input = compile(
        expression.kind === "call" && name === "resolve" ? holdersOf(source) : source,
        scope,
      );
      const result =
        expression.kind === "call"
          ? invoke(expression, input, scope)
          : ((source === THIS ? startOfPath(input, expression, scope) : undefined) ??
            navigate(input, name, scope));
      // What an argument defines ends with that argument.
      return name === "defineVariable" || result.variables === input.variables
        ? result
        : { ...result, variables: input.variables };
    }
  }
}

export function compile(expression: Expression, scope: Scope): Value {
  return hoisting(expression, scope, (inner) => translate(expression, inner));
}
