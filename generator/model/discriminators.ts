import { equalsFixed, isObject, itemsOf, own } from "../runtime/values.js";
import { CODEABLE_REFERENCE } from "../snapshot/codeable-reference.js";
import type { Source } from "../snapshot/differential.js";
import type { ElementNode } from "../snapshot/element.js";
import { isFinite } from "../terminology/expansion.js";
import { parseDiscriminatorPath, type Step } from "./discriminator-path.js";
import { extensionUrl, fieldNamed, literalOf, slicesOf } from "./queries.js";
import type { Condition, Field, ProfileUse, Slicing, Structure, Value } from "./types.js";
import { requiredValueSet } from "./value-sets.js";

type StructureOf = (source: Source) => Structure | undefined;

export const ALWAYS: Condition = { kind: "all", conditions: [] };

/**
 * What puts an item in a slice. A discriminator on which the slice says nothing is passed over, as the HL7
 * validator does, provided that it says something on another.
 */
export function conditionOf(
  value: Value,
  common: Value,
  discriminators: Slicing["discriminators"],
  position: Condition,
  structureOf: StructureOf,
): Condition {
  if (discriminators.length === 0) return { kind: "rules" };
  const conditions = discriminators.map(({ type, path }): Condition | undefined => {
    if (type === "position") return position;
    const steps = parseDiscriminatorPath(path);
    if (!steps) return { kind: "unknown", reason: `the discriminator ${type}:${path} is not supported` };
    return new Walk(type, common, structureOf).from(value, steps);
  });
  const paths = discriminators.map(({ path }) => path).join(", ");
  return combine("all", conditions) ?? { kind: "unknown", reason: `the slice gives no value for ${paths}` };
}

/** Where a slice's items stand, if it goes by position: right after those of the slices before it. */
export function positionOf(slices: readonly ElementNode[], index: number): Condition {
  const { max, sliceName = "" } = slices[index] as ElementNode;
  if (sliceName.includes("/")) return { kind: "unknown", reason: "a reslice cannot go by position" };
  if (slices.slice(0, Math.min(index + 1, slices.length - 1)).some((slice) => slice.min !== slice.max))
    return { kind: "unknown", reason: "it goes by position, but a slice before the last has no fixed size" };
  const from = slices.slice(0, index).reduce((sum, { min }) => sum + min, 0);
  return { kind: "position", from, to: from + max };
}

function combine(kind: "all" | "any", candidates: readonly (Condition | undefined)[]): Condition | undefined {
  const conditions = candidates.filter((condition) => condition !== undefined);
  return conditions.length > 1 ? { kind, conditions } : conditions[0];
}

function child(
  owner: Value,
  { isList }: Field,
  key: string,
  condition: Condition | undefined,
): Condition | undefined {
  return condition && { kind: "child", key, isList, ofPrimitive: owner.kind === "primitive", condition };
}

function exists(owner: Value, field: Field, variants: readonly Value[]): Condition {
  const keys = variants.flatMap(({ key, kind }) => (kind === "primitive" ? [key, `_${key}`] : [key]));
  return {
    kind: "any",
    conditions: keys.flatMap((key) => child(owner, field, key, ALWAYS) ?? []),
  };
}

/** Follows one discriminator's path through a slice, to what the slice says there. */
class Walk {
  readonly #isByValue: boolean;

  constructor(
    readonly type: string,
    readonly common: Value,
    readonly structureOf: StructureOf,
  ) {
    this.#isByValue = type === "value" || type === "pattern";
  }

  from(value: Value, steps: readonly Step[]): Condition | undefined {
    const [step, ...rest] = steps;
    // A path may stop at a CodeableReference, and mean the child that has its binding or its targets.
    if (value.type === CODEABLE_REFERENCE && (!step || step.kind === "resolve")) {
      const name = !step && this.#isByValue ? "concept" : "reference";
      const ownCondition = step ? undefined : this.#atEnd(value);
      return ownCondition ?? this.#throughField(value, { kind: "name", name }, steps);
    }
    if (!step) return this.#atEnd(value);
    if (value.kind === "primitive" && step.kind === "name" && step.name === "value")
      return this.from(value, rest);
    if (step.kind === "resolve") return this.#throughReference(value, rest);
    const projected = this.#isByValue ? project(value.fixed ?? value.pattern, steps) : undefined;
    const ofLiteral: Condition | undefined =
      projected === undefined ? undefined : { kind: "pattern", value: projected };
    // What the sliced element says is the same in all its slices, and so cannot tell them apart.
    const isCommon = equalsFixed(value.fixed ?? value.pattern, this.common.fixed ?? this.common.pattern);
    // What the slice says at the discriminator's own element goes before what it says of the whole.
    const atElement = ofLiteral && literalAt(value, steps);
    const isStated = atElement !== undefined && !equalsFixed(atElement, literalAt(this.common, steps));
    if (ofLiteral && !isCommon && !isStated) return ofLiteral;
    const below =
      step.kind === "extension"
        ? this.#throughExtension(value, step.url, rest)
        : this.#throughField(value, step, rest);
    if (ofLiteral ?? below) return isStated && below ? below : combine("all", [ofLiteral, below]);
    if (value.profiles.length > 1) {
      return combine(
        "any",
        value.profiles.map((use) =>
          use.structure ? this.from(use.structure.root, steps) : unavailable(use),
        ),
      );
    }
    const [profile] = value.profiles;
    if (profile && !profile.structure) return unavailable(profile);
    // Slices that go by `system` or `code` often bind the whole Coding instead.
    const valueSet =
      this.#isByValue &&
      step.kind === "name" &&
      /^(system|code|coding)$/.test(step.name) &&
      requiredValueSet(value);
    return valueSet ? { kind: "binding", valueSet } : undefined;
  }

  #throughField(value: Value, step: Step & { kind: "name" }, rest: readonly Step[]): Condition | undefined {
    const field = value.shape?.fields.find(
      ({ name, variants }) => name === step.name || variants.some(({ key }) => key === step.name),
    );
    if (!field || !value.shape) return undefined;
    const wanted = ({ key, type }: Value): boolean =>
      (field.name === step.name || key === step.name) &&
      (!step.type || !field.isChoice || type.toLowerCase() === step.type.toLowerCase());
    const variants = field.variants.filter(wanted);
    if (field.max === 0) {
      return {
        kind: "not",
        condition: exists(
          value,
          field,
          (fieldNamed(value.shape.base, field.name) ?? field).variants.filter(wanted),
        ),
      };
    }
    if (rest.length === 0 && this.type === "exists")
      return field.min > 0 ? exists(value, field, variants) : undefined;
    if (rest.length === 0 && this.type === "type" && field.isChoice) return exists(value, field, variants);
    const inVariant = (variant: Value): Condition | undefined =>
      child(value, field, variant.key, this.from(variant, rest)) ??
      combine(
        "all",
        slicesOf(variant)
          .filter(({ min }) => min > 0)
          .map((slice) => child(value, field, variant.key, this.from(slice.value, rest))),
      );
    return combine("any", variants.map(inVariant));
  }

  #throughExtension(value: Value, url: string, rest: readonly Step[]): Condition | undefined {
    const list = value.shape && fieldNamed(value.shape, "extension")?.variants[0];
    const slice = list && slicesOf(list).find((candidate) => extensionUrl(candidate.value) === url);
    if (!slice) return undefined;
    const ofPrimitive = value.kind === "primitive";
    const present: Condition = { kind: "extension", url, ofPrimitive, condition: ALWAYS };
    if (slice.max === 0) return { kind: "not", condition: present };
    if (rest.length === 0 && this.type === "exists") return slice.min > 0 ? present : undefined;
    const condition = this.from(slice.value, rest);
    return condition && { kind: "extension", url, ofPrimitive, condition };
  }

  #throughReference({ targets }: Value, rest: readonly Step[]): Condition | undefined {
    if (!targets) return undefined;
    const ofType: Condition | undefined = targets.types && { kind: "targetType", types: targets.types };
    if (rest.length === 0 && this.type === "type") return ofType;
    const options = targets.profiles.map(({ url, source }): Condition | undefined => {
      const structure = source && this.structureOf(source);
      if (!structure) return unavailable({ url, structure });
      const condition =
        rest.length === 0
          ? ({ kind: "profile", profile: structure } as const)
          : this.from(structure.root, rest);
      return condition && { kind: "target", condition };
    });
    const plain =
      targets.types?.filter((type) => targets.profiles.every((profile) => (profile.type ?? type) !== type)) ??
      [];
    if (plain.length > 0 && rest.length === 0) options.push({ kind: "targetType", types: plain });
    const target = combine("any", options);
    return target && combine("all", [targets.profiles.length > 0 ? ofType : undefined, target]);
  }

  #atEnd(value: Value): Condition | undefined {
    if (this.#isByValue) return valueCondition(value, true);
    if (this.type === "exists") return undefined;
    if (value.type === "Reference" && value.profiles.length === 0) return this.#throughReference(value, []);
    const meets = (uses: readonly ProfileUse[]): Condition | undefined =>
      combine(
        "any",
        uses.map((use) => (use.structure ? { kind: "profile", profile: use.structure } : unavailable(use))),
      );
    if (value.kind !== "resource") return this.type === "profile" ? meets(value.profiles) : undefined;
    const options = value.resources.map(({ type, profiles }) => {
      const isAny = type === "Resource" || type === "DomainResource";
      const ofType: Condition | undefined = isAny ? undefined : { kind: "resourceType", types: [type] };
      return (
        combine("all", [ofType, this.type === "profile" || isAny ? meets(profiles) : undefined]) ?? ALWAYS
      );
    });
    return combine("any", options);
  }
}

/** The fixed value or pattern that is stated at the end of a path of names. */
function literalAt(start: Value, steps: readonly Step[]): unknown {
  let value: Value | undefined = start;
  for (const step of steps)
    value =
      step.kind === "name" && value?.shape ? fieldNamed(value.shape, step.name)?.variants[0] : undefined;
  return value && literalOf(value);
}

function unavailable({ url }: ProfileUse): Condition {
  return { kind: "unknown", reason: `the profile ${url} is not available` };
}

/** A value's own fixed value, pattern or binding, or else those that the profile gives its children. */
function valueCondition(
  value: Value,
  isDiscriminator: boolean,
  seen: readonly Value[] = [],
): Condition | undefined {
  if (value.fixed !== undefined) return { kind: "fixed", value: value.fixed };
  if (value.pattern !== undefined) return { kind: "pattern", value: value.pattern };
  const valueSet = isDiscriminator ? requiredValueSet(value) : undefined;
  const bound: Condition | undefined = valueSet && { kind: "binding", valueSet };
  const { shape } = value;
  if (!shape || shape.base === shape || seen.includes(value) || (valueSet && isFinite(valueSet.expansion)))
    return bound;
  const below = shape.fields
    .filter((field) => field.max > 0 && field !== fieldNamed(shape.base, field.name))
    .flatMap((field) =>
      field.variants.flatMap((variant) =>
        [variant, ...slicesOf(variant).flatMap((slice) => (slice.min > 0 ? [slice.value] : []))].map((item) =>
          child(value, field, variant.key, valueCondition(item, false, [...seen, value])),
        ),
      ),
    );
  return combine("all", [...below, bound]);
}

/** The part of a fixed or pattern value that lies on a path, still in its place. */
function project(literal: unknown, steps: readonly Step[]): unknown {
  const [step, ...rest] = steps;
  if (!step || literal === undefined) return literal;
  if (Array.isArray(literal)) {
    const items = literal.map((item) => project(item, steps)).filter((item) => item !== undefined);
    return items.length > 0 ? items : undefined;
  }
  if (!isObject(literal) || step.kind === "resolve") return undefined;
  if (step.kind === "extension") {
    const { url } = step;
    const extension = itemsOf(literal.extension)
      .filter((item) => own(item, "url") === url)
      .flatMap((item) => {
        const below = project(item, rest);
        return isObject(below) ? [{ url, ...below }] : [];
      });
    return extension.length > 0 ? { extension } : undefined;
  }
  const half = rest.length > 0 ? project(own(literal, `_${step.name}`), rest) : undefined;
  if (half !== undefined) return { [`_${step.name}`]: half };
  const key = Object.hasOwn(literal, step.name)
    ? step.name
    : Object.keys(literal).find((name) => /^[A-Z]/.test(name.replace(step.name, "")));
  const below = key === undefined ? undefined : project(literal[key], rest);
  return key === undefined || below === undefined ? undefined : { [key]: below };
}
