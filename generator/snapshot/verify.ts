import { isDeepStrictEqual } from "node:util";
import type { ElementDefinition } from "fhir/r4.js";
import { InputError } from "../errors.js";
import { typedValue } from "./constraints.js";
import { brokenDefinition, declaresType, type Rules, type Source } from "./differential.js";
import { maxOf, type ElementNode } from "./element.js";
import { findChild } from "./layers.js";
import type { Snapshots } from "./snapshots.js";
import { fitsType, narrowedType, statedTypes, upperFirst } from "./types.js";

/** One statement of the definition, in the element that it ends up in. */
interface Subject {
  readonly statement: ElementDefinition;
  readonly rules: Rules;
  readonly node: ElementNode;
  readonly isSlice: boolean;
  readonly snapshots: Snapshots;
  readonly warn: (reason: string) => void;
}

/**
 * Finds what makes a definition unusable, and throws it. Faults that leave its meaning clear, as many
 * published guides have them, are returned as warnings. To loosen the base type is an error, unless tolerated.
 */
export function verifyDefinition(
  source: Source,
  snapshots: Snapshots,
  toleratesLoosening: boolean = false,
): string[] {
  checkHeader(source, snapshots);
  const warnings = new Set<string>();
  const warnAt = (rules: Rules, reason: string): void =>
    void warnings.add(brokenDefinition(rules, reason).message);
  const visited = new Set<Rules>();
  // A published snapshot has the quirks of the tool that wrote it, which no author can mend.
  const isLenient = toleratesLoosening || snapshots.standsOnSnapshot(source);

  function checkChildren(parent: Rules, variants: readonly ElementNode[]): void {
    const groups = variants.map((variant) => variant.childLayers);
    // The children of a type that is missing cannot be told from mistakes.
    if (groups.length === 0 || groups.some((group) => group.size === 0)) return;
    for (const [name, child] of parent.children) {
      if (groups.some((group) => findChild(group, name))) continue;
      const problem = `${parent.id} has no element "${name}"`;
      if (declaresType(source))
        warnAt(child, `${problem}, and a model cannot add one to a datatype: it is left out`);
      else if (variants.some((variant) => isOfUnknownType(variant, snapshots)))
        warnAt(child, `it is not checked, as the type of ${parent.id} is not known`);
      else throw brokenDefinition(child, `${problem}. It has: ${[...(groups[0]?.keys() ?? [])].join(", ")}`);
    }
    for (const child of variants.flatMap((variant) => variant.children)) checkElement(child);
  }

  function checkElement(node: ElementNode): void {
    const own = [...node.layers, ...node.typeSlices].filter(
      ({ role, rules }) => role === "own" && rules.source === source && !visited.has(rules),
    );
    for (const { rules } of own) visited.add(rules);
    for (const { rules, variant } of own) {
      const isSlice = variant !== undefined || node.sliceName !== undefined;
      for (const statement of rules.statements) {
        const subject = {
          statement,
          rules,
          node,
          isSlice,
          snapshots,
          warn: (reason: string) => warnAt(rules, reason),
        };
        checkCardinality(subject);
        checkLoosening(subject, isLenient);
        checkTypes(subject);
        checkLiterals(subject);
      }
      if (rules.children.size === 0) continue;
      const types = node.types.filter(({ code }) => variant === undefined || code === variant);
      checkChildren(
        rules,
        types.map((use) => node.variant(use)),
      );
    }
    if (own.length === 0) return;
    const resliced = node.types.flatMap(({ code }) => node.reslicedType(code) ?? []);
    for (const slice of [node, ...resliced].flatMap(({ slices }) => slices)) checkElement(slice);
  }

  checkChildren(snapshots.rules(source), [snapshots.root(source)]);
  return [...warnings];
}

function checkHeader(source: Source, snapshots: Snapshots): void {
  const { type, kind } = source.resource;
  const declared = snapshots.declaringType(source).resource;
  const rootName = snapshots.rules(source).id;
  if (declaresType(source)) {
    if (!["logical", "resource", "complex-type", "primitive-type"].includes(kind))
      throw new InputError("a new type must say of what kind it is", { file: source.file, element: "kind" });
    if (kind !== "logical" && typeof type !== "string")
      throw new InputError("it must name a type", { file: source.file, element: "type" });
  } else if (
    declared.kind !== "logical" &&
    [type ?? declared.type, rootName].some((name) => name !== declared.type)
  ) {
    const reason = `it constrains ${type === declared.type ? rootName : type}, but its parent defines ${declared.type}`;
    throw new InputError(reason, { file: source.file, element: rootName });
  }
}

/** Any resource, of which only profiles that are missing, or are several, tell more. */
function isOfUnknownType({ only }: ElementNode, snapshots: Snapshots): boolean {
  if (!only || only.profiles.length === 0 || !snapshots.isA("DomainResource", only.code)) return false;
  return snapshots.profileRoots(only).length === 0;
}

const text = (max: number): string => (max === Infinity ? "*" : String(max));

/** What the parents of the definition say of the very same element. */
function inherited({ node, rules, snapshots }: Subject): ElementDefinition[] {
  const lineage = snapshots.lineage(rules.source).slice(0, -1);
  const place = ({ id }: Rules): string => id.slice(id.indexOf("."));
  return [...node.layers, ...node.typeSlices]
    .filter(
      ({ role, rules: other }) =>
        role === "own" &&
        (other === node.declaration || (lineage.includes(other.source) && place(other) === place(rules))),
    )
    .flatMap((layer) => (layer.rules === rules ? [] : layer.rules.statements));
}

function checkCardinality(subject: Subject): void {
  const { statement, rules, node, isSlice, warn } = subject;
  if ((statement.min ?? 0) > maxOf(statement))
    throw brokenDefinition(rules, `min ${statement.min} is above max ${text(maxOf(statement))}`);
  const all = [...inherited(subject), statement].filter(
    (other) => !isSlice || !node.declaration.statements.includes(other),
  );
  const min = Math.max(...all.map((other) => other.min ?? 0));
  const max = Math.min(...all.map(maxOf));
  if (min > max)
    throw brokenDefinition(rules, `with what its parents say, min ${min} is above max ${text(max)}`);
  // Such a clash with a slicing or a type's profile is one that publishing tools let through.
  if (node.min > node.max)
    warn(
      `with the other rules for it, min ${node.min} is above max ${text(node.max)}, so nothing can meet them`,
    );
}

function checkLoosening(subject: Subject, isLenient: boolean): void {
  const { statement, rules, node, isSlice, warn } = subject;
  const loosens = (parent: ElementDefinition): string | undefined => {
    if (statement.max !== undefined && maxOf(statement) > maxOf(parent))
      return `max ${statement.max} is above the parent's ${parent.max}`;
    const isBelow = statement.min !== undefined && statement.min < (parent.min ?? 0);
    return isBelow ? `min ${statement.min} is below the parent's ${parent.min}` : undefined;
  };
  for (const parent of inherited(subject)) {
    const isDeclaration = node.declaration.statements.includes(parent);
    const problem = isDeclaration && isSlice ? undefined : loosens(parent);
    if (problem === undefined) continue;
    if (isDeclaration && !isLenient)
      throw brokenDefinition(rules, `${problem}: a profile can only narrow ${node.declaration.id}`);
    return warn(`${problem}, which goes on holding`);
  }
}

function checkTypes({ statement, rules, node, snapshots, warn }: Subject): void {
  // Every release and tool has its own way to write the type of a primitive's value.
  if (node.name === "value" && node.declaration.source.resource.kind === "primitive-type") return;
  const declared = node.declaredTypes;
  for (const { code, profiles } of statedTypes(statement, rules)) {
    if (!code.includes(":") && code !== "Base" && !snapshots.type(code))
      throw brokenDefinition(rules, `"${code}" is not a FHIR R4 type`);
    if (!narrowedType(code, declared, snapshots.isA))
      throw brokenDefinition(
        rules,
        `the type ${code} is not among those of ${node.declaration.id}: ${codesOf(node)}`,
      );
    for (const profile of profiles.filter((item) => snapshots.isMisplaced(item, code))) {
      const problem = `${profile.url} is a profile on ${snapshots.resolve(profile)?.resource.type}, not on ${code}`;
      if (code !== "Reference" && code !== "canonical") throw brokenDefinition(rules, problem);
      warn(`${problem}, so it is ignored. A target belongs in targetProfile`);
    }
  }
  if (node.types.length === 0 && statement.type && !node.sliceName && node.max > 0)
    throw brokenDefinition(rules, "none of its types is permitted by its parent");
}

function codesOf(node: ElementNode): string {
  return node.declaredTypes.map(({ code }) => code).join(", ");
}

function checkLiterals(subject: Subject): void {
  const { statement, rules, node, snapshots, warn } = subject;
  for (const prefix of ["fixed", "pattern"]) {
    const stated = typedValue(statement, prefix);
    if (!stated || node.declaredTypes.some(({ code }) => fitsType(stated, code, snapshots.isA))) continue;
    const isOfType = node.declaredTypes.some(({ code }) => upperFirst(code) === stated.type);
    const problem = isOfType
      ? "does not have the JSON form of its type"
      : `does not fit an element of type ${codesOf(node)}`;
    throw brokenDefinition(rules, `${prefix}${stated.type} ${problem}`);
  }
  const fixed = typedValue(statement, "fixed");
  const earlier =
    fixed &&
    inherited(subject)
      .flatMap((parent) => typedValue(parent, "fixed") ?? [])
      .at(-1);
  // An extension that derives from another has a URL of its own.
  if (earlier && rules.id !== "Extension.url" && !isDeepStrictEqual(earlier.value, fixed.value))
    warn("it fixes another value than its parent does, so nothing can meet both profiles");
}
