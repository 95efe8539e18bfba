// The TypeScript type of a value: the table under "Types" in docs/builders.md.
import { array, code, Code, join, json, propertyName, Ref } from "../../code/code.js";
import type { FhirPackage } from "../../load/library.js";
import { hasPresets } from "../../model/presets.js";
import { fieldNamed, literalOf } from "../../model/queries.js";
import type { Field, Shape, Structure, Value, ValueSet } from "../../model/types.js";
import { conceptsOf, hasUnion, requiredValueSet } from "../../model/value-sets.js";
import { isObject } from "../../runtime/values.js";
import { jsonKind } from "../../snapshot/types.js";
import { isDecidable } from "../guards/conditions.js";
import { fhirType, runtimeType, type Links } from "../links.js";
import { moduleId } from "../module.js";

/** `read`: as a guard promises it. `init`: as a builder takes it, without what the builder fills in. */
export type Mode = "read" | "init";

export function union(types: readonly (Code | Ref | string)[]): Code {
  const distinct = new Map(
    types.map((type) => [code`${type}`.print((ref) => `${ref.module} ${ref.name}`), type]),
  );
  return distinct.size === 0
    ? code`never`
    : distinct.size === 1
      ? code`${types[0]}`
      : code`(${join([...distinct.values()], " | ")})`;
}

function intersection(types: readonly (Code | Ref | undefined)[]): Code {
  const present = types.filter((type) => type !== undefined);
  return present.length === 1 ? code`${present[0]}` : code`(${join(present, " & ")})`;
}

/** Whether a shape has an `…Init` type of its own. */
export function hasInit(shape: Shape): boolean {
  return hasPresets(shape) && !(shape === shape.owner.shapes[0] && shape.owner.kind === "resource");
}

/** Writes the types of one package. */
export class Types {
  /** The value sets that this package has to export: another package's is emitted again by each that binds it. */
  readonly valueSets = new Map<string, ValueSet>();

  constructor(
    readonly links: Links,
    readonly fhirPackage: FhirPackage,
  ) {}

  shape(shape: Shape, suffix: string = ""): Ref {
    return this.links.type(shape.owner, shape.name + suffix);
  }

  /** The union of a value set's codes. `isFromCore` says that an element of the core itself binds it. */
  valueSet(valueSet: ValueSet, isFromCore: boolean = false): Ref {
    const { models } = this.links;
    const owner = isFromCore ? models.library.core : this.fhirPackage;
    const name = models.names(owner).valueSet(valueSet);
    if (owner === this.fhirPackage && !this.valueSets.has(name)) this.valueSets.set(name, valueSet);
    const module =
      owner === models.library.core
        ? moduleId(this.links.coreName, "value-sets")
        : moduleId(this.links.packageName(owner), name);
    return new Ref(name, module, true);
  }

  /** The type of a property: one value, or a list of them. */
  property(field: Field, value: Value, mode: Mode): Code {
    const item = this.item(value, mode);
    if (!field.isList) return item;
    if (field.max === 1) return code`[${item}]`;
    return field.min > 0 ? code`${runtimeType("NonEmpty")}<${item}>` : code`${item}[]`;
  }

  /** An item of a closed slicing is one of the slices. */
  item(value: Value, mode: Mode): Code {
    const slices = value.slicing?.rules === "closed" ? value.slicing.slices.filter(({ max }) => max > 0) : [];
    if (slices.length === 0 || !slices.every(({ condition }) => isDecidable(condition)))
      return this.value(value, mode);
    return union(slices.map((slice) => this.value(slice.value, "read")));
  }

  value(value: Value, mode: Mode): Code {
    if (value.kind === "unknown") return code`unknown`;
    if (value.kind === "resource") return this.#resource(value);
    if (value.kind === "primitive") return this.#primitive(value);
    const literal = literalOf(value);
    const { shape, targets } = value;
    const to = targets?.types && code`${runtimeType("To")}<${union(targets.types)}>`;
    if (mode === "read" || !shape || (!isObject(literal) && !hasInit(shape))) {
      const pattern = isObject(literal)
        ? this.#literal(literal, value, value.fixed !== undefined)
        : undefined;
      const bindings = this.#bindings(value);
      const lists = [
        ...(bindings.length > 0 ? ["coding"] : []),
        ...Object.keys(isObject(literal) ? literal : {}),
      ];
      return intersection([this.#object(value), to, ...bindings, pattern, ...this.#leading(shape, lists)]);
    }
    const init = hasInit(shape) ? this.shape(shape, "Init") : this.#object(value);
    const keys = Object.keys(isObject(literal) ? literal : {});
    const needed = keys.filter((key) =>
      shape.fields.some(({ min, variants }) => min > 0 && variants.some((variant) => variant.key === key)),
    );
    const plain = Object.entries(isObject(literal) ? literal : {}).filter(
      ([, item]) => typeof item !== "object",
    );
    return intersection([
      needed.length > 0 ? code`${runtimeType("Preset")}<${init}, ${union(needed)}>` : init,
      to,
      ...(literal === undefined ? this.#boundCodes(value) : []),
      plain.length > 0
        ? code`{ ${join(
            plain.map(([key, item]) => code`${propertyName(key)}?: ${json(item)}`),
            "; ",
          )} }`
        : undefined,
    ]);
  }

  /** A value as the argument of a builder's method, where it need not be assignable to `@types/fhir`. */
  argument(value: Value): Code {
    const isPlain =
      value.type === "CodeableConcept" && value.shape?.base === value.shape && literalOf(value) === undefined;
    const bindings = isPlain ? this.#bindings(value, "ConceptFrom") : [];
    return bindings.length > 0 ? intersection(bindings) : this.value(value, "init");
  }

  structure(structure: Structure): Ref {
    return this.links.type(structure, structure.name);
  }

  #object({ shape, profiles }: Value): Code | Ref {
    if (!shape) return code`object`;
    const choices = profiles.flatMap(({ structure }) => structure ?? []);
    if (shape.base === shape && profiles.length > 1 && choices.length === profiles.length) {
      return union(choices.map((structure) => this.structure(structure)));
    }
    // Any extension will do, so one that is typed by @types/fhir must.
    return shape.base === shape && shape.type === "Extension" && this.links.isCore(shape.owner)
      ? fhirType("Extension")
      : this.shape(shape);
  }

  #resource({ shape, resources }: Value): Code {
    const { models } = this.links;
    if (shape && shape.base !== shape && resources.length === 1) return code`${this.shape(shape)}`;
    return union(
      resources.flatMap(({ type, profiles }) => {
        const source = models.snapshots.type(type, this.fhirPackage);
        const base =
          source && !source.resource.abstract
            ? this.structure(models.structure(source))
            : runtimeType("AnyResource");
        return profiles.length === 0
          ? [base]
          : profiles.map(({ structure }) => (structure ? this.structure(structure) : base));
      }),
    );
  }

  #primitive(value: Value): Code {
    const literal = literalOf(value);
    const kind = jsonKind(value.type);
    const bound = this.#requiredSets(value);
    if (typeof literal !== kind)
      return bound.length > 0 ? intersection(bound.map(({ codes }) => codes)) : new Code([kind]);
    // A profile can fix a code that its base forbids. Nothing conforms to it then, and the type says so.
    const excluding = bound.filter(
      ({ valueSet }) => !conceptsOf(valueSet).some((concept) => concept.code === literal),
    );
    return intersection([json(literal), ...excluding.map(({ codes }) => codes)]);
  }

  /** For each of these lists whose items the shape narrows. */
  #leading(shape: Shape | undefined, keys: readonly string[]): Code[] {
    return [...new Set(keys)].flatMap((key) => {
      const field = shape && fieldNamed(shape, key);
      const [item] = field?.isList && field.max > 1 ? field.variants : [];
      if (!shape || !item || fieldNamed(shape.base, key)?.variants.includes(item)) return [];
      return [code`{ ${propertyName(key)}?: ${runtimeType("Leading")}<${this.item(item, "read")}> }`];
    });
  }

  #bindings(value: Value, concept: string = "BoundConcept"): Code[] {
    if (value.type !== "Coding" && value.type !== "CodeableConcept") return [];
    const type = runtimeType(value.type === "Coding" ? "BoundCoding" : concept);
    return this.#requiredSets(value).map(
      ({ valueSet, codes }) => code`${type}<${union([...valueSet.expansion.systems.keys()])}, ${codes}>`,
    );
  }

  /** What is left of a binding where the builder may fill in the system, or the whole coding. */
  #boundCodes(value: Value): Code[] {
    if (value.type !== "Coding" && value.type !== "CodeableConcept") return [];
    return this.#requiredSets(value).map(({ codes }) =>
      value.type === "Coding"
        ? code`{ code?: ${codes} }`
        : code`{ coding?: ${runtimeType("Including")}<{ code?: ${codes} }, unknown> }`,
    );
  }

  /** A value's finite required value set, and its declaration's unless that adds nothing: a subtype needs both. */
  #requiredSets(value: Value): { valueSet: ValueSet; codes: Ref }[] {
    let declared = value;
    while (declared.inherits[0]?.key === value.key) declared = declared.inherits[0];
    const [own, base] = [value, declared]
      .map(requiredValueSet)
      .map((valueSet) => (valueSet && hasUnion(valueSet) ? valueSet : undefined));
    const isFromCore = [...declared.layers].every(({ source }) => this.links.isCore(source));
    const isWithin =
      own &&
      base &&
      conceptsOf(own).every(({ system, code: name }) => base.expansion.systems.get(system)?.has(name));
    return [
      ...(own && own !== base ? [{ valueSet: own, codes: this.valueSet(own) }] : []),
      ...(base && (own === base || !isWithin)
        ? [{ valueSet: base, codes: this.valueSet(base, isFromCore) }]
        : []),
    ];
  }

  /** The literal types of a fixed or pattern value, to be intersected with the type that it has. */
  #literal(literal: unknown, value: Value | undefined, isFixed: boolean): Code {
    if (!isObject(literal)) return json(literal);
    const properties = Object.entries(literal).map(([key, item]) => {
      const child = value?.shape?.base.fields
        .flatMap(({ variants }) => variants)
        .find((variant) => variant.key === key);
      if (!Array.isArray(item)) return code`${propertyName(key)}: ${this.#literal(item, child, isFixed)}`;
      const any =
        child?.kind === "complex"
          ? this.#object(child)
          : child
            ? code`${new Code([jsonKind(child.type)])}`
            : code`unknown`;
      const matches = item.map((one) =>
        isObject(one) ? intersection([any, this.#literal(one, child, isFixed)]) : json(one),
      );
      const list = isFixed
        ? array(matches)
        : matches.length === 1
          ? code`${runtimeType("Including")}<${matches[0]}, ${any}>`
          : code`${runtimeType("NonEmpty")}<${any}>`;
      return code`${propertyName(key)}: ${list}`;
    });
    return code`{ ${join(properties, "; ")} }`;
  }
}
