import { code, Code, identifier, join, type Fragment, type Ref } from "../../code/code.js";
import { guardType, runtime } from "../links.js";
import type { Subject } from "./subject.js";

/** `rule(run, value, argument);`. One that stands alone needs no callback around it. */
export class RuleCall extends Code {
  readonly rule: Ref;

  constructor(
    name: string,
    variable: Code,
    readonly argument: Fragment,
    /** Whether the rule takes a primitive's `_name` half as well. */
    takesElement = false,
  ) {
    super(
      code`${runtime(name)}(run, ${variable}, ${argument}${takesElement ? code`, element` : undefined});`
        .parts,
    );
    this.rule = runtime(name);
  }
}

/** Whether code mentions a variable outside its string literals and property names. */
function mentions(body: Code, name: string): boolean {
  const text = body.print(() => "").replace(/"(?:[^"\\]|\\.)*"/g, "");
  return new RegExp(`(?<![.\\w])${name}\\b`).test(text);
}

/** A parameter list without the unused ones at its end, and with the other unused ones marked. */
export function parameters(names: readonly string[], body: Code, types?: readonly (Code | Ref)[]): Code {
  const used = names.map((name) => mentions(body, name));
  const kept = names.slice(0, used.lastIndexOf(true) + 1);
  return join(
    kept.map(
      (name, index) =>
        code`${identifier(used[index] ? name : `_${name}`)}${types && code`: ${types[index]}`}`,
    ),
  );
}

function namesFor(isPrimitive: boolean): string[] {
  return isPrimitive ? ["value", "run", "element"] : ["node", "run"];
}

/** An arrow function with the parameters of a check. */
export function arrow(isPrimitive: boolean, body: Code): Code {
  return code`(${parameters(namesFor(isPrimitive), body)}) => ${body}`;
}

/** The same for statements. One that only hands its arguments on to a check is that check. */
export function callback(isPrimitive: boolean, statements: readonly Code[]): Code | Ref {
  const [only] = statements;
  const [callee, rest] = only?.parts ?? [];
  if (
    statements.length === 1 &&
    only?.parts.length === 2 &&
    typeof callee === "object" &&
    rest === "(node, run);"
  )
    return callee;
  return arrow(isPrimitive, code`{\n${statements}\n}`);
}

/** The same as a constant of the module, since a function that is made afresh for each value is slow to call. */
export function namedCallback(
  { module, name }: Subject,
  isPrimitive: boolean,
  statements: readonly Code[],
): Ref {
  const check = callback(isPrimitive, statements);
  return check instanceof Code
    ? module.constant(`check${name}Value`, guardType(isPrimitive ? "PrimitiveCheck" : "Check"), check)
    : check;
}

function loneCall([only, ...others]: readonly Code[]): RuleCall | undefined {
  return only instanceof RuleCall && others.length === 0 ? only : undefined;
}

/** A rule and its argument, if the statements are one call of that rule. */
export function loneRule(statements: readonly Code[]): Code | undefined {
  const call = loneCall(statements);
  return call && code`${call.rule}, ${call.argument}`;
}

/** The argument of a rule, if the statements are one call of that very rule. */
export function argumentOf(statements: readonly Code[], rule: string): Code | undefined {
  const call = loneCall(statements);
  return call?.rule.name === rule ? code`${call.argument}` : undefined;
}

/** The statement that applies rules to each value of an element. `element` is the `_name` half of a primitive. */
export function eachValue(
  subject: Subject,
  statements: readonly Code[],
  key: Code,
  value: Code,
  element: Code,
): Code {
  const isPrimitive = subject.value.kind === "primitive";
  const rule = loneRule(statements);
  const visit = isPrimitive ? (rule ? "checkEach" : "eachPrimitive") : rule ? "checkObjects" : "eachObject";
  const values = isPrimitive ? code`${value}, ${element}` : value;
  return code`${runtime(visit)}(run, ${key}, ${values}, ${rule ?? namedCallback(subject, isPrimitive, statements)});`;
}

/** A function declaration with the parameters of a check. */
export function checkFunction(ref: Ref, isPrimitive: boolean, statements: readonly Code[]): Code {
  const body = code`{\n${statements}\n}`;
  const types = isPrimitive
    ? [code`unknown`, guardType("Run"), code`unknown`]
    : [guardType("JsonObject"), guardType("Run")];
  const names = namesFor(isPrimitive);
  // Callers pass `node` and `run` by position, so those two stay even when they are not used.
  const list = isPrimitive
    ? parameters(names, body, types)
    : join(
        names.map(
          (name, index) => code`${identifier(mentions(body, name) ? name : `_${name}`)}: ${types[index]}`,
        ),
      );
  return code`function ${ref}(${list}): void ${body}`;
}
