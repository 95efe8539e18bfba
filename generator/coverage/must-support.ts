// Which elements of a profile are must-support, as a tree that an instance can be walked along.
import type { ElementDefinition } from "fhir/r4.js";
import { fieldNamed, slicesOf } from "../model/queries.js";
import type { Field, Shape, Slice, Structure, Value } from "../model/types.js";
import type { Rules } from "../snapshot/differential.js";

const TYPE_MUST_SUPPORT = "http://hl7.org/fhir/StructureDefinition/elementdefinition-type-must-support";

/** An element, a variant of a choice or a slice that is must-support. */
export interface Target {
  /** An element id that goes on into datatypes and extensions. */
  readonly id: string;
  readonly kind: "element" | "variant" | "slice";
}

export interface FieldPlan {
  readonly field: Field;
  readonly target: Target | undefined;
  readonly variants: readonly ValuePlan[];
}

export interface ValuePlan {
  readonly value: Value;
  readonly target: Target | undefined;
  readonly fields: readonly FieldPlan[];
  /** Where one of several profiles must hold: what each of them asks. */
  readonly options: readonly { readonly profile: Structure; readonly fields: readonly FieldPlan[] }[];
  readonly slices: readonly { readonly slice: Slice; readonly plan: ValuePlan }[];
}

export interface Plan {
  readonly fields: readonly FieldPlan[];
  /** In the order of the profile. */
  readonly targets: readonly Target[];
}

export function planOf(structure: Structure): Plan {
  const targets: Target[] = [];
  /** The shapes that are being planned. One that holds itself counts its nested items as its own. */
  const open = new Map<Shape, FieldPlan[]>();

  function targetIf(isWanted: boolean, id: string, kind: Target["kind"]): Target | undefined {
    return isWanted ? targets[targets.push({ id, kind }) - 1] : undefined;
  }

  /** Leaves out the fields that are the same in `reported`, which has rows of its own. */
  function ofShape(shape: Shape | undefined, id: string, reported?: Shape): FieldPlan[] {
    if (!shape || shape === reported || isPlainType(shape)) return [];
    const outer = open.get(shape);
    if (outer) return outer;
    const plans: FieldPlan[] = [];
    open.set(shape, plans);
    for (const field of shape.fields) {
      if (field.max === 0 || (reported && fieldNamed(reported, field.name) === field)) continue;
      const plan = ofField(field, `${id}.${field.name}${field.isChoice ? "[x]" : ""}`);
      if (plan.target || plan.variants.some(isOfUse)) plans.push(plan);
    }
    open.delete(shape);
    return plans;
  }

  function ofField(field: Field, id: string): FieldPlan {
    const target = targetIf(field.mustSupport, id, "element");
    const variants = field.variants.map((value) => {
      const isApart = field.isChoice && (field.variants.length > 1 || value.typeSlice !== undefined);
      const own = isApart ? `${id}:${value.key}` : id;
      return ofValue(value, own, targetIf(isApart && isMarkedVariant(value), own, "variant"), `${own}:`);
    });
    return { field, target, variants };
  }

  function ofValue(
    value: Value,
    id: string,
    target: Target | undefined,
    sliceId: string,
    common?: Value,
  ): ValuePlan {
    // A nested resource counts for its own profile, unless this one goes on to constrain it.
    const isOwnResource = value.kind === "resource" && !value.shape?.id.includes(".");
    const reported = target && value.shape !== common?.shape ? undefined : common?.shape;
    const fields = isOwnResource ? [] : ofShape(value.shape, id, reported);
    const options = (value.kind === "complex" && value.profiles.length > 1 ? value.profiles : []).flatMap(
      ({ structure: profile }) =>
        profile ? { profile, fields: ofShape(profile.root.shape, `${id}(${profile.name})`) } : [],
    );
    const slices = slicesOf(value)
      .filter((slice) => slice.max > 0)
      .map((slice) => {
        const own = sliceId + (slice.sliceName.split("/").at(-1) ?? "");
        const marked = targetIf(isMarkedSlice(slice, value), own, "slice");
        const inner = slice.value === value ? { ...value, slicing: undefined } : slice.value;
        return { slice, plan: ofValue(inner, own, marked, `${own}/`, value) };
      });
    return {
      value,
      target,
      fields,
      options: options.filter((option) => option.fields.length > 0),
      // A slice that has no rows still settles whether an item could be in another.
      slices: slices.some(({ plan }) => isOfUse(plan)) ? slices : [],
    };
  }

  function isOfUse({ value, target, fields, options, slices }: ValuePlan): boolean {
    const holdsItself = value.shape !== undefined && open.has(value.shape);
    return holdsItself || target !== undefined || fields.length + options.length + slices.length > 0;
  }

  return { fields: ofShape(structure.shapes[0] ?? structure.root.shape, structure.type), targets };
}

/** R4's own types are not entered: they mark nothing as must-support, and refer to one another in circles. */
function isPlainType({ owner, base }: Shape): boolean {
  return owner.base === owner && owner.kind !== "logical" && base.owner === owner;
}

function statementsOf(layers: Iterable<Rules>): ElementDefinition[] {
  return [...layers].flatMap((rules) => rules.statements);
}

/** As in a snapshot, a slice takes the mark of the sliced element only from a parent of the profile that adds it. */
function isMarkedSlice({ value }: Slice, common: Value): boolean {
  const shared = [...common.layers].filter(({ names }) => names.length > 0);
  const own = [...value.layers].filter((rules) => rules.names.length > 0 && !common.layers.has(rules));
  const added = shared.findIndex(({ source }) => source === own[0]?.source);
  return statementsOf([...shared.slice(0, Math.max(0, added)), ...own]).some(
    ({ mustSupport }) => mustSupport,
  );
}

/** A variant is marked by a type slice, or by an extension on its entry in the list of types. */
function isMarkedVariant({ layers, type, typeSlice }: Value): boolean {
  return statementsOf(layers).some(
    ({ mustSupport, sliceName, path, type: types = [] }) =>
      (typeSlice && mustSupport && (sliceName !== undefined || !path.endsWith("[x]"))) ||
      types.some(
        ({ code, extension = [] }) =>
          code === type &&
          extension.some(({ url, valueBoolean }) => url === TYPE_MUST_SUPPORT && valueBoolean),
      ),
  );
}
