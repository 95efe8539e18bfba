// Whether a fixed or pattern value is one that an element could hold.
import { isObject } from "../runtime/values.js";
import type { TypedValue } from "./constraints.js";
import type { ElementNode } from "./element.js";
import { fitsType, jsonKind, upperFirst, type IsA, type TypeUse } from "./types.js";

/** Why no value of the element can equal or match the literal, if none can. `variant` is the type of a type slice. */
export function literalProblem(
  literal: TypedValue,
  node: ElementNode,
  variant: string | undefined,
  isA: IsA,
): string | undefined {
  const permitted = node.types.filter(({ code }) => variant === undefined || code === variant);
  const types = node.isChoice && permitted.length > 0 ? permitted : node.declaredTypes;
  const fitting = types.filter(({ code }) => fitsType(literal, code, isA));
  if (fitting.length === 0) {
    return types.some(({ code }) => upperFirst(code) === literal.type)
      ? "does not have the JSON form of its type"
      : `does not fit an element of type ${types.map(({ code }) => code).join(", ")}`;
  }
  const problems = fitting.map((use) => valueProblem(literal.value, node, use, ""));
  return problems.includes(undefined) ? undefined : `is no ${literal.type}: ${problems[0]}`;
}

function valueProblem(value: unknown, node: ElementNode, use: TypeUse, path: string): string | undefined {
  const kind = jsonKind(use.code);
  if (kind !== "object") return typeof value === kind ? undefined : `${path} must be a ${kind}`;
  if (!isObject(value)) return `${path} must be an object`;
  const { children } = node.variant({ ...use, profiles: [] });
  // Nothing is known of the content of a resource, or of a type that is missing.
  if (children.length === 0 || "resourceType" in value) return undefined;
  for (const [key, content] of Object.entries(value)) {
    const place = path ? `${path}.${key}` : key;
    const found = childAt(children, key.replace(/^_/, ""));
    if (!found) return `there is no element ${place}`;
    if (key.startsWith("_")) continue;
    if (found.child.isList !== Array.isArray(content))
      return `${place} must ${found.child.isList ? "" : "not "}be a list`;
    // In a list of primitives, null stands for an item that has extensions alone.
    const items = Array.isArray(content)
      ? content.filter((item) => item !== null || !(`_${key}` in value))
      : [content];
    for (const item of items) {
      const problem = valueProblem(item, found.child, found.use, place);
      if (problem) return problem;
    }
  }
  return undefined;
}

function childAt(
  children: readonly ElementNode[],
  key: string,
): { child: ElementNode; use: TypeUse } | undefined {
  for (const child of children) {
    const use = child.declaredTypes.find(({ code }) => child.name.replace("[x]", upperFirst(code)) === key);
    if (use) return { child, use };
  }
  return undefined;
}
