import { type Code, code, identifier } from "../../code/code.js";
import { writtenItems } from "../decimals.js";
import { run, same, TRUE } from "../logic.js";
import { regexLiteral } from "../regex.js";
import { isPrimitiveType, SYSTEM, type SystemType } from "../schema.js";
import { reject } from "../syntax.js";
import {
  access,
  EMPTY,
  isEmpty,
  list,
  partOf,
  rawOf,
  read,
  scalar,
  type Scalar,
  soleOf,
  testOf,
  type Value,
  whenGiven,
} from "../value.js";
import { first } from "./collections.js";
import {
  argument,
  type FunctionDefinition,
  type Functions,
  type Invocation,
  optionalArgument,
  scalarArgument,
} from "./definition.js";

/** FHIRPath refuses several items. In an invariant, the HL7 validator takes the first for these functions. */
const OF_THE_FIRST = ["startsWith", "indexOf", "replaceMatches"];
/** It gives nothing for these. */
const OF_NONE = ["contains"];
/** It refuses them too for these, and takes them for an item that has no value for the rest. */
const OF_ONE = ["replace"];

function inputOf({ name, input, scope }: Invocation): Value {
  if (input.single || !scope.lenient) return input;
  if (OF_THE_FIRST.includes(name)) return first(input);
  return OF_NONE.includes(name) ? partOf(input, () => run("alone", input.items()), true) : input;
}

/** A function of one string, which is empty if its input or an argument that it needs is always empty. */
function ofText(
  fewest: number,
  most: number,
  compile: (text: Scalar, call: Invocation) => Value,
): FunctionDefinition {
  return [
    fewest,
    most,
    (call) => {
      const { name, args, scope } = call;
      const input = inputOf(call);
      if (isEmpty(input) || args.slice(0, fewest).some((_, index) => isEmpty(argument(call, index))))
        return EMPTY;
      if (!scope.lenient && input.types && !input.types.some(isPrimitiveType))
        reject(`${name}() needs a string`);
      const raw = scope.lenient && !OF_ONE.includes(name) ? soleOf : rawOf;
      return compile(read(input, "string", raw), { ...call, input });
    },
  ];
}

/** A test of a string against another. As in the HL7 validator, an item that has no value fails it. */
function predicate(
  test: (text: Scalar, other: Code, constant: string | undefined) => Code,
): FunctionDefinition {
  return ofText(1, 1, (text, call) => {
    const other = scalarArgument(call, 0, "string");
    const known = typeof other.constant === "string" ? other.constant : undefined;
    if (!other.optional) return testOf(call.input, test(text, other.code, known));
    const whenText = (part: Code): Code =>
      whenGiven(text, "text", (present) => test({ code: present, optional: false }, part, known));
    return scalar("Boolean", whenGiven(other, "part", whenText), true);
  });
}

function search(method: string): FunctionDefinition {
  return predicate((text, other) => {
    const found = access(text, code`${identifier(method)}(${other})`);
    return text.optional ? same(found, TRUE) : found;
  });
}

function matcher(mode: "find" | "whole"): FunctionDefinition {
  return predicate((text, pattern, known) => {
    if (known !== undefined) return run("matches", text.code, regexLiteral(known, mode));
    return run("matches", text.code, run("regex", pattern, mode));
  });
}

function accessor(system: SystemType, member: Code): FunctionDefinition {
  return ofText(0, 0, (text) => scalar(system, access(text, member), text.optional));
}

/** Gives `build` the first argument, as a string that is not empty. */
function withArgument(call: Invocation, name: string, build: (present: Code) => Code): Code {
  return whenGiven(scalarArgument(call, 0, "string"), name, build);
}

function coder(name: "encode" | "decode" | "escapeText" | "unescapeText"): FunctionDefinition {
  return ofText(1, 1, (text, call) =>
    scalar(
      "String",
      withArgument(call, "format", (format) => run(name, text.code, format)),
      true,
    ),
  );
}

function replacer(
  build: (text: Scalar, pattern: Code, substitute: Code, call: Invocation) => Code,
): FunctionDefinition {
  return ofText(2, 2, (text, call) => {
    const replaced = withArgument(call, "pattern", (pattern) =>
      whenGiven(scalarArgument(call, 1, "string"), "substitute", (substitute) =>
        build(text, pattern, substitute, call),
      ),
    );
    return scalar("String", replaced, true);
  });
}

function replaceMatches(text: Scalar, pattern: Code, substitute: Code, call: Invocation): Code {
  const known = scalarArgument(call, 0, "string").constant;
  if (known === "") return run("asString", text.code);
  const regex = typeof known === "string" ? regexLiteral(known, "replace") : run("regex", pattern, "replace");
  const written = scalarArgument(call, 1, "string").constant;
  // Java writes the whole match as $0 and a named group as ${name}.
  const replacement =
    typeof written === "string"
      ? code`${written.replaceAll("$0", "$$&").replace(/\$\{(\w+)\}/g, "$$<$1>")}`
      : substitute;
  return access(text, code`replace(${regex}, ${replacement})`);
}

function pieces(array: Code): Value {
  return list([SYSTEM.String], () => run("itemsOf", array, SYSTEM.String.name));
}

function narrativeCheck(name: "htmlMarkup" | "htmlContent"): FunctionDefinition {
  return ofText(0, 0, (text, { input }) => testOf(input, run(name, text.code)));
}

export const strings: Functions = {
  startsWith: search("startsWith"),
  endsWith: search("endsWith"),
  contains: search("includes"),
  matches: matcher("find"),
  matchesFull: matcher("whole"),
  length: accessor("Integer", code`length`),
  upper: accessor("String", code`toUpperCase()`),
  lower: accessor("String", code`toLowerCase()`),
  trim: accessor("String", code`trim()`),
  ...Object.fromEntries(
    ["indexOf", "lastIndexOf"].map((method) => [
      method,
      ofText(1, 1, (text, call) => {
        const part = scalarArgument(call, 0, "string");
        const index = whenGiven(part, "part", (present) =>
          access(text, code`${identifier(method)}(${present})`),
        );
        return scalar("Integer", index, text.optional || part.optional);
      }),
    ]),
  ),
  substring: ofText(1, 2, (text, call) => {
    const bounds = [0, 1].map((index) => optionalArgument(call, index, "number")?.code);
    return scalar("String", run("substring", text.code, ...bounds), true);
  }),
  replace: replacer((text, pattern, substitute) => run("replace", text.code, pattern, substitute)),
  replaceMatches: replacer(replaceMatches),
  toChars: ofText(0, 0, (text) => pieces(run("toChars", text.code))),
  split: ofText(1, 1, (text, call) =>
    pieces(withArgument(call, "separator", (separator) => access(text, code`split(${separator})`))),
  ),
  join: [
    0,
    1,
    (call) =>
      scalar(
        "String",
        run("joinText", writtenItems(call.input), optionalArgument(call, 0, "string")?.code),
        true,
      ),
  ],
  encode: coder("encode"),
  decode: coder("decode"),
  escape: coder("escapeText"),
  unescape: coder("unescapeText"),
  htmlChecks: ofText(0, 0, (text, { input }) =>
    input.types?.every(({ name }) => name === "xhtml")
      ? testOf(input, run("htmlChecks", text.code))
      : scalar("Boolean", run("htmlFragmentChecks", text.code), true),
  ),
  htmlMarkup: narrativeCheck("htmlMarkup"),
  htmlContent: narrativeCheck("htmlContent"),
};
