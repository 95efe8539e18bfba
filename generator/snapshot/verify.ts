import { isDeepStrictEqual } from "node:util";
import type { ElementDefinition } from "fhir/r4.js";
import { InputError } from "../errors.js";
import { typedValue } from "./constraints.js";
import { brokenDefinition, declaresType, type Rules, type Source } from "./differential.js";
import { maxOf, type ElementNode } from "./element.js";
import { findChild } from "./layers.js";
import type { SenselessRule } from "./left-out.js";
import { literalProblem } from "./literals.js";
import type { Snapshots } from "./snapshots.js";
import { narrowedType, statedTypes, type TypeUse } from "./types.js";

/** One statement of the definition, in the element that it ends up in. */
interface Subject {
  readonly statement: ElementDefinition;
  readonly rules: Rules;
  readonly node: ElementNode;
  readonly isSlice: boolean;
  /** Set where the statement is for one type of a choice. */
  readonly variant: string | undefined;
  readonly snapshots: Snapshots;
  readonly warn: (reason: string) => void;
}

/** A rule of a statement that makes no sense. */
type Problem = Omit<SenselessRule, "rules" | "statement">;

export interface Findings {
  readonly senseless: readonly SenselessRule[];
  /** Faults that leave the meaning clear, as many published guides have them. */
  readonly warnings: readonly string[];
}

const CHECKS = [checkCardinality, checkLoosening, checkTypes, checkLiterals, checkRepetition];

/**
 * Finds the rules of a definition that make no sense, at most one an element and none below it: one such rule
 * can make sound ones look wrong. `root` is derived from the rules as they now stand.
 */
export function verifyElements(root: ElementNode, snapshots: Snapshots): Findings {
  const { source } = root;
  const senseless: SenselessRule[] = [];
  const warnings = new Set<string>();
  const warnAt = (rules: Rules, reason: string): void =>
    void warnings.add(brokenDefinition(rules, reason).message);
  const visited = new Set<Rules>();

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
      else if (!senseless.some(({ rules }) => rules === child))
        senseless.push({
          rules: child,
          reason: `${problem}. It has: ${[...(groups[0]?.keys() ?? [])].join(", ")}`,
        });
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
          variant,
          snapshots,
          warn: (reason: string) => warnAt(rules, reason),
        };
        for (const check of CHECKS) {
          const problem = check(subject);
          if (problem) return void senseless.push({ rules, statement, ...problem });
        }
      }
    }
    for (const { rules, variant } of own) {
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

  checkChildren(snapshots.rules(source), [root]);
  return { senseless, warnings: [...warnings] };
}

/** Throws if what a definition says of itself is malformed, or does not fit its parent. */
export function checkHeader(source: Source, snapshots: Snapshots): void {
  const { type, kind, version, context = [], contextInvariant = [] } = source.resource;
  const expect = (holds: boolean, element: string, form: string): void => {
    if (!holds) throw new InputError(`it must be ${form}`, { file: source.file, element });
  };
  expect(typeof version !== "object", "version", "a string");
  expect(Array.isArray(context) && context.every(Boolean), "context", "a list of { type, expression }");
  expect(
    Array.isArray(contextInvariant) && contextInvariant.every((item) => typeof item === "string"),
    "contextInvariant",
    "a list of strings",
  );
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

function checkCardinality(subject: Subject): Problem | undefined {
  const { statement, rules, node, isSlice, warn } = subject;
  if ((statement.min ?? 0) > maxOf(statement)) {
    // The max of a declaration also says whether JSON holds a list.
    const remains = rules === node.declaration ? { min: undefined } : { min: undefined, max: undefined };
    return { reason: `min ${statement.min} is above max ${text(maxOf(statement))}`, remains };
  }
  const all = [...inherited(subject), statement].filter(
    (other) => !isSlice || !node.declaration.statements.includes(other),
  );
  const min = Math.max(...all.map((other) => other.min ?? 0));
  const max = Math.min(...all.map(maxOf));
  const reason = `with what its parents say, min ${min} is above max ${text(max)}`;
  if ((statement.min ?? 0) > max) return { reason, remains: { min: undefined } };
  if (min > maxOf(statement)) return { reason, remains: { max: undefined } };
  // Such a clash with a slicing or a type's profile is one that publishing tools let through.
  if (node.min > node.max)
    warn(
      `with the other rules for it, min ${node.min} is above max ${text(node.max)}, so nothing can meet them`,
    );
  return undefined;
}

function checkLoosening(subject: Subject): Problem | undefined {
  const { statement, rules, node, isSlice, snapshots, warn } = subject;
  const loosens = (parent: ElementDefinition): Problem | undefined => {
    if (statement.max !== undefined && maxOf(statement) > maxOf(parent))
      return {
        reason: `max ${statement.max} is above the parent's ${parent.max}`,
        remains: { max: undefined },
      };
    if (statement.min === undefined || statement.min >= (parent.min ?? 0)) return undefined;
    return {
      reason: `min ${statement.min} is below the parent's ${parent.min}`,
      remains: { min: undefined },
    };
  };
  for (const parent of inherited(subject)) {
    const isDeclaration = node.declaration.statements.includes(parent);
    const problem = isDeclaration && isSlice ? undefined : loosens(parent);
    if (problem === undefined) continue;
    // A published snapshot has the quirks of the tool that wrote it, which no author can mend.
    if (isDeclaration && !snapshots.standsOnSnapshot(rules.source))
      return { ...problem, reason: `${problem.reason}: a profile can only narrow ${node.declaration.id}` };
    warn(`${problem.reason}, which goes on holding`);
    break;
  }
  return undefined;
}

function checkTypes({ statement, rules, node, snapshots, warn }: Subject): Problem | undefined {
  // Every release and tool has its own way to write the type of a primitive's value.
  if (node.name === "value" && node.declaration.source.resource.kind === "primitive-type") return undefined;
  const { type: stated = [] } = statement;
  const withTypes = (reason: string, types: typeof stated = []): Problem => {
    if (statement === node.declaration.statements[0]) throw brokenDefinition(rules, reason);
    return { reason, remains: { type: types.length > 0 ? types : undefined } };
  };
  for (const type of stated) {
    const { code, profiles } = statedTypes({ ...statement, type: [type] }, rules)[0] as TypeUse;
    if (!code.includes(":") && code !== "Base" && !snapshots.type(code)) {
      const reason = `"${code}" is not a FHIR ${snapshots.library.core.fhirVersion.name} type`;
      // A declaration keeps a type by a name that nothing has, and its values are then not checked.
      const isDeclaration = statement === node.declaration.statements[0];
      const unknown = stated.map((other) => (other === type ? { code: `unknown:${code}` } : other));
      return isDeclaration && !node.isChoice ? { reason, remains: { type: unknown } } : withTypes(reason);
    }
    // No value can have this type anyway, so the other types still say what is permitted.
    if (!narrowedType(code, node.declaredTypes, snapshots.isA)) {
      const reason = `the type ${code} is not among those of ${node.declaration.id}: ${codesOf(node)}`;
      return withTypes(
        reason,
        stated.filter((other) => other !== type),
      );
    }
    for (const profile of profiles.filter((item) => snapshots.isMisplaced(item, code))) {
      const problem = `${profile.url} is a profile on ${snapshots.resolve(profile)?.resource.type}, not on ${code}`;
      if (code === "Reference" || code === "canonical")
        warn(`${problem}, so it is ignored. A target belongs in targetProfile`);
      else {
        const { profile: named, _profile, ...plain } = type;
        return {
          reason: problem,
          remains: { type: stated.map((other) => (other === type ? plain : other)) },
        };
      }
    }
  }
  const isImpossible = node.types.length === 0 && stated.length > 0 && !node.sliceName && node.max > 0;
  return isImpossible ? withTypes("none of its types is permitted by its parent") : undefined;
}

function codesOf(node: ElementNode): string {
  return node.declaredTypes.map(({ code }) => code).join(", ");
}

function checkLiterals(subject: Subject): Problem | undefined {
  const { statement, rules, node, snapshots, warn } = subject;
  for (const prefix of ["fixed", "pattern"]) {
    const stated = typedValue(statement, prefix);
    const problem = stated && literalProblem(stated, node, subject.variant, snapshots.isA);
    if (problem)
      return { reason: `${prefix}${stated.type} ${problem}`, remains: { [prefix + stated.type]: undefined } };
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
  return undefined;
}

/** Two slices of one name come down to one, of which neither the first's value nor the second's can be demanded. */
function checkRepetition({ statement, rules }: Subject): Problem | undefined {
  const others = rules.statements.filter((other) => other !== statement);
  const keys = Object.keys(statement).filter((key) => /^(fixed|pattern)[A-Z]/.test(key));
  const urlsIn = ({ type = [] }: ElementDefinition): string[] => type.flatMap(({ profile = [] }) => profile);
  const differs = (other: ElementDefinition, key: keyof ElementDefinition): boolean =>
    key === "type"
      ? urlsIn(other).length > 0 &&
        urlsIn(statement).length > 0 &&
        !isDeepStrictEqual(urlsIn(other), urlsIn(statement))
      : other[key] !== undefined && !isDeepStrictEqual(other[key], statement[key]);
  const key = ([...keys, "type"] as (keyof ElementDefinition)[]).find((name) =>
    others.some((other) => differs(other, name)),
  );
  return (
    key && {
      reason: `it is stated twice, and its ${key} differs`,
      remains: { [key]: undefined },
      isOfAll: true,
    }
  );
}
