// Type tests, and the functions that FHIR adds to FHIRPath.
import { code, type Code } from "../../code/code.js";
import { ENV } from "../locals.js";
import { run, same, TRUE } from "../logic.js";
import { navigate } from "../navigation.js";
import { isPrimitiveType, SYSTEM } from "../schema.js";
import { withVariables } from "../scope.js";
import { combine } from "../sets.js";
import { type Expression, reject, THIS } from "../syntax.js";
import { isType, narrow, specifiedTypes } from "../type-tests.js";
import {
  definite,
  EMPTY,
  isEmpty,
  list,
  nodeValue,
  onlyType,
  overItems,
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

function isAsLoose({ scope }: Invocation): boolean {
  return scope.lenient && scope.context.schema.dialect.isAsLoose;
}

function ofType(call: Invocation, input: Value = call.input): Value {
  return narrow(
    input,
    specifiedTypes(argumentSyntax(call, 0), call.scope, isAsLoose(call)),
    true,
    call.scope,
  );
}

/** R4's own invariants apply `as` to collections, so before R5 it filters them in an invariant. */
function as(call: Invocation): Value {
  const { input } = call;
  return ofType(
    call,
    input.single || isAsLoose(call) ? input : partOf(input, () => singleItems(input), true),
  );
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

/** https://hl7.org/fhir/R5/fhirpath.html#functions */
function slice(call: Invocation): Value {
  const { input, scope } = call;
  const [url, name] = [0, 1].map((index) => scalarArgument(call, index, "string").constant);
  const { context } = scope;
  if (url !== context.url || typeof name !== "string")
    reject("slice() knows only the named slices of %profile");
  const element = input.label ?? context.focus.path.split(".").at(-1);
  const [found, ...others] =
    context.slices?.(name).filter((candidate) => candidate.element === element) ?? [];
  if (!found || others.length > 0) reject(`it is not clear which slice ${name} is`);
  const isIn = (item: Value): Code => same(run("conformsTo", ENV, soleOf(item), found.test()), TRUE);
  return partOf(input, () => overItems(input, code`filter`, isIn));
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
  slice: [2, 2, slice],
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
