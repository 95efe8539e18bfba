import { Code, code } from "../code/code.js";
import { compile } from "./compile.js";
import { allowingForDigits } from "./decimals.js";
import { arrow, bind, ELEMENT, ENV, Local, NODE } from "./locals.js";
import { and, conditional, run, TRUE, UNDEFINED } from "./logic.js";
import { asNumbers } from "./longs.js";
import { parseExpression } from "./parse.js";
import { isPrimitiveType, type Schema, type Type, typesAt } from "./schema.js";
import type { CompileContext, Scope } from "./scope.js";
import { CompileError, type Expression } from "./syntax.js";
import { conditionOf, constant, EMPTY, nodeValue, onlyType, type Value } from "./value.js";

export { createSchema, type Schema, type Type, typesAt } from "./schema.js";
export type { CompileContext } from "./scope.js";

export type Compiled =
  { readonly ok: true; readonly code: Code } | { readonly ok: false; readonly reason: string };

/** The focus as an object, which it is once `isObject(node)` has been tested. */
const NODE_OBJECT = new Local("node");

function focusType({ schema, focus }: CompileContext): Type | undefined {
  const declared = typesAt(schema.type(focus.definition), focus.path);
  const named = focus.type === undefined ? undefined : schema.type(focus.type);
  // `BackboneElement` says less than the element's own definition does.
  const type = named && !(named.isAbstract && onlyType(declared)) ? named : onlyType(declared);
  // Any element may be a primitive or an object, so `Element` says nothing.
  return type?.name === "Element" ? undefined : type;
}

function startingVariables(context: CompileContext): Map<string, Value> {
  const { schema, focus, resourceType } = context;
  const type = focusType(context);
  const isComplex = type !== undefined && !isPrimitiveType(type);
  const node = isComplex
    ? { value: NODE.code, object: NODE_OBJECT.code }
    : { value: asNumbers(NODE.code, type), element: ELEMENT.code };
  const plain = nodeValue(type, node, true);
  const self =
    type?.name === "decimal"
      ? { ...plain, items: () => run("decimalFocus", ENV, NODE, ELEMENT) }
      : !type && context.hasExtension
        ? { ...plain, items: () => run("holderOfExtension", ENV, NODE, ELEMENT) }
        : plain;
  const owner = schema.type(resourceType ?? focus.definition);
  const isWhole = owner?.isResource || resourceType !== undefined || focus.definition.includes(":");
  const anyResource = schema.type("Resource");
  return new Map([
    ["$this", self],
    ["%context", self],
    ...(context.hasExtension
      ? [
          [
            "%extension",
            nodeValue(schema.type("Extension"), { value: run("extensionOf", ENV) }, true),
          ] as const,
        ]
      : []),
    ...(context.url === undefined ? [] : [["%profile", constant("String", context.url)] as const]),
    ["%resource", nodeValue(isWhole ? owner : anyResource, { value: run("resourceOf", ENV) })],
    ["%rootResource", nodeValue(anyResource, { value: run("rootResourceOf", ENV) })],
  ]);
}

/** The function body, with the declarations that it uses, directly or through one another. */
function withDeclarations(
  result: Code,
  declarations: ReadonlyMap<Local, Code>,
  guard: Code | undefined,
): Code | undefined {
  let statements = code`return ${result};\n`;
  const used: Local[] = [];
  for (const [local, value] of [...declarations].reverse()) {
    if (!local.isUsedIn(statements)) continue;
    statements = code`const ${local} = ${value};\n${statements}`;
    used.push(local);
  }
  return used.length > 0
    ? used.reduce((block, local) => bind(local, block), code`{\n${guard}${statements}}`)
    : undefined;
}

function startingScope(root: Expression, context: CompileContext, lenient: boolean): Scope {
  const variables = startingVariables(context);
  return { context, lenient, root, variables, inLoop: false, declarations: new Map(), compile };
}

function compileFunction(expression: string, context: CompileContext, isInvariant: boolean): Compiled {
  try {
    const root = parseExpression(expression, isInvariant);
    const scope = startingScope(root, context, isInvariant);
    const { declarations } = scope;
    const value = compile(root, scope);
    const result = isInvariant ? conditionOf(value, true).isTrue : value.items();

    const isObject = run("isObject", NODE);
    const otherwise = isInvariant ? code`false` : EMPTY.items();
    const needsObject = [result, ...declarations.values()].some((part) => NODE_OBJECT.isUsedIn(part));
    const guarded = isInvariant ? and(isObject, result) : conditional(isObject, result, otherwise);
    const guard = needsObject ? code`if (!${isObject}) return ${otherwise};\n` : undefined;
    const body = withDeclarations(result, declarations, guard) ?? (needsObject ? guarded : result);
    const parts = body.parts.map((part) => (part === NODE_OBJECT ? NODE : part));
    const compiled = arrow([NODE, ENV, ELEMENT], new Code(parts));
    return { ok: true, code: isInvariant ? allowingForDigits(compiled) : compiled };
  } catch (error) {
    if (error instanceof CompileError) return { ok: false, reason: error.message };
    if (error instanceof RangeError) return { ok: false, reason: "it is nested too deeply" };
    throw error;
  }
}

/** The expression to compile for an invariant: its own, unless it is one that the specification got wrong. */
export function correctedExpression(key: string, expression: string, { dialect }: Schema): string {
  const found = dialect.corrections.find((entry) => entry.published === expression && entry.key.test(key));
  return found?.corrected ?? expression;
}

/** Compiles an invariant to an arrow function of the runtime's type `Test`. */
export function compileInvariant(expression: string, context: CompileContext): Compiled {
  return compileFunction(expression, context, true);
}

/**
 * When an invariant can fail: never, at any time, or only where the focus has the complex element that is named.
 * The compiler folds constants, so it is asked what is left of the expression without each such element.
 */
export function premiseOf(
  expression: string,
  place: Omit<CompileContext, "valueSet" | "profile">,
): string | boolean {
  const context = { ...place, valueSet: () => UNDEFINED, profile: () => UNDEFINED };
  try {
    const root = parseExpression(expression, true);
    const without = (absent?: string): Code =>
      conditionOf(compile(root, { ...startingScope(root, context, true), absent }), true).isTrue;
    const whole = without();
    if (whole === TRUE) return false;
    // Several items where one is expected break an invariant, whatever the rest of it says.
    if (whole.parts.some((part) => typeof part === "object" && part.name === "single")) return true;
    const words = new Set(expression.match(/\w+/g));
    const candidates = [...(focusType(context)?.members().values() ?? [])].filter(
      (member) =>
        words.has(member.name) && !member.isChoice && member.types()?.some(isPrimitiveType) === false,
    );
    return candidates.find(({ name }) => without(name) === TRUE)?.name ?? true;
  } catch (error) {
    if (error instanceof CompileError || error instanceof RangeError) return true;
    throw error;
  }
}

/**
 * Compiles an expression to an arrow function of the runtime's type `Query`. Unlike an invariant, it is
 * held to the letter of FHIRPath: an unknown element, for one, is an error.
 */
export function compileExpression(expression: string, context: CompileContext): Compiled {
  return compileFunction(expression, context, false);
}
