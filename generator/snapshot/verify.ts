import type { ElementDefinition } from "fhir/r4.js";
import { InputError } from "../errors.js";
import { typedValue } from "./constraints.js";
import { brokenDefinition, declaresType, type Rules, type Source } from "./differential.js";
import { maxOf, type ElementNode } from "./element.js";
import { findChild } from "./layers.js";
import type { Snapshots } from "./snapshots.js";
import { narrowedType, statedTypes, upperFirst } from "./types.js";

/**
 * Finds what makes a definition unusable, and throws it. What only tries to loosen a parent profile is
 * returned as a warning: the parent's rule goes on holding. To loosen the base type is an error, unless tolerated.
 */
export function verifyDefinition(
  source: Source,
  snapshots: Snapshots,
  toleratesLoosening: boolean = false,
): string[] {
  const { type, kind } = source.resource;
  const declared = snapshots.declaringType(source).resource;
  const rootName = snapshots.rules(source).id;
  if (
    kind !== "logical" &&
    !declaresType(source) &&
    [type ?? declared.type, rootName].some((name) => name !== declared.type)
  ) {
    const reason = `it constrains ${type === declared.type ? rootName : type}, but its parent defines ${declared.type}`;
    throw new InputError(reason, { file: source.file, element: rootName });
  }
  const warnings: string[] = [];
  const isOwn = (rules: Rules): boolean => rules.source === source && !visited.has(rules);
  const visited = new Set<Rules>();

  function checkChildren(parents: readonly Rules[], variants: readonly ElementNode[]): void {
    const groups = variants.map((variant) => variant.childLayers);
    // The children of a type that is missing cannot be told from mistakes.
    if (groups.some((group) => group.size === 0)) return;
    for (const [name, child] of parents.flatMap((rules) => [...rules.children])) {
      if (groups.length > 0 && !groups.some((group) => findChild(group, name))) {
        const known = [...(groups[0]?.keys() ?? [])];
        const owner = child.id.slice(0, child.id.lastIndexOf("."));
        throw brokenDefinition(child, `${owner} has no element "${name}". It has: ${known.join(", ")}`);
      }
    }
    for (const child of variants.flatMap((variant) => variant.children)) checkElement(child);
  }

  function checkElement(node: ElementNode): void {
    const own = [...node.layers, ...node.typeSlices].filter(
      (layer) => layer.role === "own" && isOwn(layer.rules),
    );
    for (const { rules } of own) visited.add(rules);
    for (const { rules, variant } of own) {
      for (const statement of rules.statements) {
        checkCardinality(statement, rules, node, variant !== undefined, warnings, toleratesLoosening);
        checkTypes(statement, rules, node, snapshots, warnings);
      }
      if (rules.children.size === 0) continue;
      const types = node.types.filter(({ code }) => variant === undefined || code === variant);
      checkChildren(
        [rules],
        types.map((use) => node.variant(use)),
      );
    }
    if (own.length > 0) node.slices.forEach(checkElement);
  }

  checkChildren([snapshots.rules(source)], [snapshots.root(source)]);
  return warnings;
}

function checkCardinality(
  statement: ElementDefinition,
  rules: Rules,
  node: ElementNode,
  isTypeSlice: boolean,
  warnings: string[],
  toleratesLoosening: boolean,
): void {
  const max = maxOf(statement);
  const text = (value: number): string => (value === Infinity ? "*" : String(value));
  if ((statement.min ?? 0) > max)
    throw brokenDefinition(rules, `min ${statement.min} is above max ${text(max)}`);
  if (node.min > node.max) {
    throw brokenDefinition(
      rules,
      `with what its parents say, min ${node.min} is above max ${text(node.max)}`,
    );
  }
  const [declared] = node.declaration.statements;
  if (!declared || declared === statement) return;
  const isSlice = isTypeSlice || node.sliceName !== undefined;
  const loosens = (min: number, limit: number): string | undefined => {
    if (statement.max !== undefined && max > limit)
      return `max ${text(max)} is above the parent's ${text(limit)}`;
    if (!isSlice && (statement.min ?? min) < min) return `min ${statement.min} is below the parent's ${min}`;
    return undefined;
  };
  const againstType = isSlice ? undefined : loosens(declared.min ?? 0, maxOf(declared));
  if (againstType && !toleratesLoosening)
    throw brokenDefinition(rules, `${againstType}: a profile can only narrow ${node.declaration.id}`);
  const inSlice = isSlice || rules.id.includes(":");
  const loosened =
    againstType ?? (inSlice || node.typeSlices.length > 0 ? undefined : loosens(node.min, node.max));
  if (loosened) warnings.push(brokenDefinition(rules, `${loosened}, which goes on holding`).message);
}

function checkTypes(
  statement: ElementDefinition,
  rules: Rules,
  node: ElementNode,
  snapshots: Snapshots,
  warnings: string[],
): void {
  const declared = node.declaredTypes;
  const list = declared.map(({ code }) => code).join(", ");
  for (const { code, profiles } of statedTypes(statement, rules)) {
    if (!code.includes(":") && code !== "Base" && !snapshots.type(code)) {
      throw brokenDefinition(rules, `"${code}" is not a FHIR R4 type`);
    }
    if (!narrowedType(code, declared, snapshots.isA)) {
      throw brokenDefinition(rules, `the type ${code} is not among those of ${node.declaration.id}: ${list}`);
    }
    for (const profile of profiles) {
      const source = snapshots.resolve(profile);
      const type = source?.resource.kind === "logical" ? undefined : source?.resource.type;
      if (type && !snapshots.isA(type, code) && !snapshots.isA(code, type)) {
        throw brokenDefinition(rules, `${profile.url} is a profile on ${type}, not on ${code}`);
      }
    }
  }
  if (node.types.length === 0 && statement.type && !node.sliceName && node.max > 0) {
    throw brokenDefinition(rules, "none of its types is permitted by its parent");
  }
  for (const prefix of ["fixed", "pattern"]) {
    const stated = typedValue(statement, prefix);
    if (!stated || declared.some(({ code }) => upperFirst(code) === stated.type)) continue;
    const problem = brokenDefinition(
      rules,
      `${prefix}${stated.type} does not fit an element of type ${list}`,
    );
    // Authors mix up the string types freely, and their JSON is the same.
    if (!declared.some(({ code }) => jsonKind(code) === typeof stated.value)) throw problem;
    if (
      typeof stated.value === "object" &&
      !declared.some(({ code }) => snapshots.isA(code, stated.type) || snapshots.isA(stated.type, code))
    )
      throw problem;
    if (typeof stated.value !== "string") warnings.push(problem.message);
  }
}

/** What `typeof` gives for the JSON form of a type. */
export function jsonKind(code: string): "string" | "number" | "boolean" | "object" {
  if (code === "boolean") return "boolean";
  if (["integer", "decimal", "positiveInt", "unsignedInt"].includes(code)) return "number";
  return /^[a-z]\w*$/.test(code) ? "string" : "object";
}
