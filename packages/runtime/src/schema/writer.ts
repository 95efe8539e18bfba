import { own } from "../json.js";
import { isPrimitiveType, jsonTypeOf, type Types } from "../type-table.js";
import {
  andAlso,
  anyOf,
  codingSchema,
  type JsonSchema,
  matchSchema,
  objectWith,
  patternSchema,
  primitiveSchema,
} from "./keywords.js";
import type { FieldRules, SchemaRules, ShapeRules, SliceRules, ValueRules } from "./rules.js";

/** An element with all that the table of types and the rules say of it. */
interface Field {
  readonly rules: FieldRules;
  readonly isList: boolean;
  readonly variants: {
    readonly key: string;
    readonly type: string | undefined;
    readonly rules: ValueRules;
  }[];
}

function primitiveTypeOf(rules: ValueRules, type: string | undefined): string | undefined {
  return rules.type ?? (type !== undefined && isPrimitiveType(type) ? type : undefined);
}

function needsValue({ needsValue: isStated, fixed, pattern, codes }: ValueRules): boolean {
  return (isStated ?? fixed ?? pattern ?? codes) !== undefined;
}

function withSlices(list: JsonSchema, slices: readonly SliceRules[]): JsonSchema {
  const counted = slices.filter(({ min, max }) => min !== undefined || max !== undefined);
  return andAlso(
    list,
    counted.map(({ match, min = 0, max }) => ({
      contains: matchSchema(match),
      minContains: min,
      ...(max !== undefined && { maxContains: max }),
    })),
  );
}

/** Writes one schema, and collects the definitions that it refers to. */
export class SchemaWriter {
  readonly definitions: Map<string, JsonSchema> = new Map();
  private readonly types: Types;
  private readonly core: SchemaRules;
  private readonly guide: SchemaRules;
  private readonly at: string;

  constructor(types: Types, core: SchemaRules, guide: SchemaRules, at: string) {
    this.types = types;
    this.core = core;
    this.guide = guide;
    this.at = at;
  }

  /** The schema of a profile's value, with its outermost object written out in place. */
  root(rules: SchemaRules["profiles"][string]): JsonSchema {
    const { name, type, shape = name } = rules;
    if (type !== undefined) return this.primitive(rules, type);
    return andAlso(this.object(shape), this.demands(rules, this.typeOf(shape)));
  }

  private shape(key: string): ShapeRules {
    return (own((key[0] === "#" ? this.guide : this.core).shapes, key) ?? {}) as ShapeRules;
  }

  private codes(key: string): SchemaRules["codes"][string] {
    return (key[0] === "#" ? this.guide : this.core).codes[key] ?? {};
  }

  /** The key of the shape that declares a shape's properties. */
  private typeOf(key: string): string {
    const { base } = this.shape(key);
    return base === undefined ? key : this.typeOf(base);
  }

  private fieldRules(key: string): Record<string, FieldRules> {
    const { base, fields } = this.shape(key);
    return { ...(base !== undefined && this.fieldRules(base)), ...fields };
  }

  private fields(key: string): Field[] {
    const stated = this.fieldRules(key);
    const type = this.typeOf(key);
    if (!this.types.has(type)) {
      return Object.entries(stated).map(([name, rules]) => ({
        rules,
        isList: rules.isList ?? false,
        variants: Object.entries(rules.variants ?? { [name]: rules }).map(([key, rules]) => ({
          key,
          type: undefined,
          rules,
        })),
      }));
    }
    const fields = new Map<string, Field>();
    for (const [key, { element, repeats, type: valueType }] of this.types.propertiesOf(type)) {
      const rules = (own(stated, element) ?? {}) as FieldRules;
      const field = fields.get(element) ?? { rules, isList: repeats, variants: [] };
      const variant = rules.variants ? rules.variants[key] : key === element ? rules : {};
      if (variant) field.variants.push({ key, type: valueType, rules: variant });
      fields.set(element, field);
    }
    return [...fields.values()];
  }

  private reference(key: string): JsonSchema {
    const plain = key.replace("#", "");
    const isTaken = plain !== key && (this.types.has(plain) || Object.hasOwn(this.core.shapes, plain));
    const name = isTaken ? `${plain}-profile` : plain;
    if (!this.definitions.has(name)) {
      // A type may hold itself.
      this.definitions.set(name, {});
      this.definitions.set(name, { ...this.object(key), minProperties: 1 });
    }
    return { $ref: `${this.at}/$defs/${name}` };
  }

  private object(key: string): JsonSchema {
    const type = this.typeOf(key);
    const { isOpen } = this.shape(type);
    const properties = new Map<string, JsonSchema>();
    const required: string[] = [];
    const others: JsonSchema[] = [];
    if (isOpen || this.types.isResource(type)) {
      properties.set("resourceType", { type: "string", ...(!isOpen && { const: type }) });
      required.push("resourceType");
    }
    for (const field of this.fields(key)) {
      if (field.rules.max === 0) continue;
      // For each variant, the properties of which one makes it present.
      const forms = field.variants.map((variant) => {
        properties.set(variant.key, this.property(field, variant));
        if (!primitiveTypeOf(variant.rules, variant.type)) return [variant.key];
        const element = this.reference(variant.rules.shape ?? "Element");
        const sibling = field.isList
          ? { type: "array" as const, items: anyOf([element, { type: "null" }]) }
          : element;
        properties.set(`_${variant.key}`, sibling);
        return needsValue(variant.rules) ? [variant.key] : [variant.key, `_${variant.key}`];
      });
      const present = forms.map((keys) => anyOf(keys.map((key) => objectWith({ [key]: {} }))));
      if (present.length > 1)
        others.push({ oneOf: field.rules.min ? present : [...present, { not: anyOf(present) }] });
      else if (field.rules.min && forms[0]?.length === 1) required.push(...forms[0]);
      else if (field.rules.min) others.push(...present);
    }
    const schema: JsonSchema = {
      type: "object",
      properties: Object.fromEntries(properties),
      ...(required.length > 0 && { required }),
      ...(!isOpen && { additionalProperties: false }),
    };
    return andAlso(schema, others);
  }

  private property({ rules: field, isList }: Field, { type, rules }: Field["variants"][number]): JsonSchema {
    const { description, min = 1, max } = field;
    const described = description === undefined ? {} : { description };
    const value = this.value(rules, type);
    if (!isList) return { ...described, ...value };
    const { slices = [], isClosed } = rules;
    const item = andAlso(value, [
      ...slices.flatMap(({ match, value }) =>
        value ? { if: matchSchema(match), then: this.value(value, type) } : [],
      ),
      ...(isClosed ? [anyOf(slices.map(({ match }) => matchSchema(match)))] : []),
    ]);
    // A null keeps the place of a primitive that has only extensions.
    const items = primitiveTypeOf(rules, type) && !needsValue(rules) ? anyOf([item, { type: "null" }]) : item;
    return withSlices(
      { ...described, type: "array", items, minItems: min, ...(max !== undefined && { maxItems: max }) },
      slices,
    );
  }

  private value(rules: ValueRules, type: string | undefined): JsonSchema {
    const primitive = primitiveTypeOf(rules, type);
    if (primitive) return this.primitive(rules, primitive);
    const key = rules.shape ?? type;
    const form = rules.resources
      ? anyOf(rules.resources.map((resource) => this.reference(resource)))
      : key === undefined
        ? {}
        : this.reference(key);
    return andAlso(form, this.demands(rules, key && this.typeOf(key)));
  }

  private primitive(
    { fixed, pattern, codes, minLength, maxLength, minimum, maximum }: ValueRules,
    type: string,
  ): JsonSchema {
    const literal = fixed ?? pattern;
    if (literal !== undefined) return { type: jsonTypeOf(type), const: literal };
    if (codes !== undefined)
      return { type: "string", enum: [...new Set(Object.values(this.codes(codes)).flat())] };
    return {
      ...primitiveSchema(type),
      ...(minLength !== undefined && { minLength }),
      ...(maxLength !== undefined && { maxLength }),
      ...(minimum !== undefined && { minimum }),
      ...(maximum !== undefined && { maximum }),
    };
  }

  /** What an object must meet besides its shape. */
  private demands({ fixed, pattern, codes }: ValueRules, type: string | undefined): JsonSchema[] {
    const demands: JsonSchema[] = [];
    if (fixed !== undefined) demands.push({ const: fixed });
    if (pattern !== undefined) demands.push(patternSchema(pattern));
    if (codes !== undefined) {
      const coding = codingSchema(this.codes(codes));
      demands.push(type === "Coding" ? coding : objectWith({ coding: { type: "array", contains: coding } }));
    }
    return demands;
  }
}
