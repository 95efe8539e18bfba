// Type tests, and the functions that FHIR adds to FHIRPath.
import { ENV } from "../locals.js";
import { run } from "../logic.js";
import { navigate } from "../navigation.js";
import { isPrimitiveType, SYSTEM } from "../schema.js";
import { withVariables } from "../scope.js";
import { combine } from "../sets.js";
import { type Expression, THIS } from "../syntax.js";
import { isType, narrow, specifiedTypes } from "../type-tests.js";
import {
  definite,
  EMPTY,
  isEmpty,
  list,
  nodeValue,
  onlyType,
  partOf,
  scalar,
  singleItems,
  soleOf,
  type Value,
} from "../value.js";
import {
  argument,
  argumentSyntax,
  type FunctionDefinition,
  type Functions,
  type Invocation,
  optionalArgument,
  scalarArgument,
} from "./definition.js";
import { where } from "./iteration.js";

function ofType(call: Invocation, input: Value = call.input): Value {
  return narrow(input, specifiedTypes(argumentSyntax(call, 0), call.scope), true, call.scope);
}

/** R4's own invariants apply `as` to collections, so in an invariant it filters them. */
function as(call: Invocation): Value {
  const { input, scope } = call;
  return ofType(call, input.single || scope.lenient ? input : partOf(input, () => singleItems(input), true));
}

const URL_VARIABLE = "%extension url";
const HAS_URL: Expression = {
  kind: "binary",
  operator: "=",
  left: { kind: "member", input: THIS, name: "url" },
  right: { kind: "variable", name: URL_VARIABLE },
};

function extension(call: Invocation): Value {
  const plain = navigate(call.input, "extension", call.scope);
  // The HL7 validator looks among modifier extensions too.
  const modifiers = call.scope.lenient ? navigate(call.input, "modifierExtension", call.scope) : EMPTY;
  const input = combine(plain, modifiers);
  return where({
    ...call,
    input,
    args: [HAS_URL],
    scope: withVariables(call.scope, [[URL_VARIABLE, argument(call, 0)]]),
  });
}

function resolve({ input, scope }: Invocation): Value {
  if (isEmpty(input)) return EMPTY;
  const type = scope.context.schema.type("Resource");
  const targets = (one: "targetOf" | "typedTarget", many: "resolve" | "typedTargets"): Value => ({
    ...(input.raw
      ? nodeValue(type, { value: run(one, ENV, input.raw) })
      : list(type && [type], () => run(many, ENV, input.items()), input.single)),
    label: "target",
  });
  return { ...targets("targetOf", "resolve"), byType: targets("typedTarget", "typedTargets") };
}

function question(name: "memberOf" | "conformsTo", subject: "valueSet" | "profile"): FunctionDefinition {
  return [
    1,
    1,
    (call) => {
      const url = scalarArgument(call, 0, "string").constant;
      const target = typeof url === "string" ? call.scope.context[subject](url) : undefined;
      const noun = subject === "valueSet" ? "value set" : "profile";
      const reason =
        url === undefined ? `the ${noun} is named by the data` : `the ${noun} ${url} is not available`;
      const value = soleOf(call.input);
      return scalar(
        "Boolean",
        target ? run(name, ENV, value, target) : run("unanswered", ENV, value, reason),
        true,
      );
    },
  ];
}

function getValue({ input, scope }: Invocation): Value {
  const type = onlyType(input.types);
  if (type && !isPrimitiveType(type)) return EMPTY;
  if (type?.name === "decimal") return navigate(input, "value", scope);
  if (type?.system) return nodeValue(SYSTEM[type.system], { value: soleOf(input) });
  return partOf(input, () => run("primitiveItems", input.items()), true);
}

export const fhir: Functions = {
  is: [1, 1, (call) => isType(call.input, specifiedTypes(argumentSyntax(call, 0), call.scope), call.scope)],
  as: [1, 1, as],
  ofType: [1, 1, (call) => ofType(call)],
  type: [0, 0, ({ input }) => list(undefined, () => run("typeInfo", ENV, input.items()), input.single)],
  extension: [1, 1, extension],
  hasValue: [0, 0, ({ input }) => definite(run("isPrimitive", soleOf(input)))],
  getValue: [0, 0, getValue],
  resolve: [0, 0, resolve],
  memberOf: question("memberOf", "valueSet"),
  conformsTo: question("conformsTo", "profile"),
  isContained: [0, 0, () => definite(run("isContained", ENV))],
  repeats: [
    0,
    1,
    (call) => {
      const levels = optionalArgument(call, 0, "number")?.code;
      return list(undefined, () => run("repeatsOf", ENV, levels));
    },
  ],
  includesElement: [
    1,
    1,
    (call) => definite(run("includesElement", call.input.items(), argument(call, 0).items())),
  ],
  linksAllContained: [0, 0, ({ input }) => definite(run("linksAllContained", ENV, soleOf(input)))],
  resolvesIfLocal: [0, 0, ({ input }) => definite(run("resolvesIfLocal", ENV, soleOf(input)))],
};
