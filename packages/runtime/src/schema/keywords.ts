// The parts of a schema that need no other definition.
import { isObject } from "../json.js";
import { jsonTypeOf } from "../type-table.js";
import type { Match, SchemaRules } from "./rules.js";

type JsonType = "object" | "array" | "string" | "number" | "integer" | "boolean" | "null";

/** A JSON Schema of draft 2020-12, with the keywords that igsmith writes. */
export type JsonSchema = {
  $schema?: string;
  $comment?: string;
  $ref?: string;
  $defs?: Record<string, JsonSchema>;
  title?: string;
  description?: string;
  type?: JsonType;
  const?: unknown;
  enum?: string[];
  pattern?: string;
  minLength?: number;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: boolean;
  minProperties?: number;
  items?: JsonSchema;
  minItems?: number;
  maxItems?: number;
  contains?: JsonSchema;
  minContains?: number;
  maxContains?: number;
  allOf?: JsonSchema[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  not?: JsonSchema;
  if?: JsonSchema;
  then?: JsonSchema;
};

const MAX_INTEGER = 2 ** 31 - 1;

// No pattern is stricter than the guard's own test, which also knows the calendar.
const DATE = "\\d{4}(-\\d\\d(-\\d\\d)?)?";
const TIME = "\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?";
const INSTANT = "\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?(Z|[+-]\\d\\d:\\d\\d)";

function patternOf(type: string): string | undefined {
  if (/^(uri|url|canonical|oid|uuid)$/.test(type)) return "\\S+";
  const patterns: Record<string, string> = {
    code: "\\S+( \\S+)*",
    id: "[A-Za-z0-9.-]{1,64}",
    integer64: "[+-]?\\d+",
    date: DATE,
    dateTime: `(${DATE}|${INSTANT})`,
    instant: INSTANT,
    time: TIME,
  };
  return patterns[type];
}

export function primitiveSchema(type: string): JsonSchema {
  const json = jsonTypeOf(type);
  if (json === "string") {
    const pattern = patternOf(type);
    return pattern ? { type: json, pattern: `^${pattern}$` } : { type: json, minLength: 1 };
  }
  if (json === "boolean" || type === "decimal") return { type: json };
  const minimum = type === "positiveInt" ? 1 : type === "unsignedInt" ? 0 : -MAX_INTEGER - 1;
  return { type: "integer", minimum, maximum: MAX_INTEGER };
}

/** An object that has all of these properties. */
export function objectWith(properties: Record<string, JsonSchema>): JsonSchema {
  return { type: "object", properties, required: Object.keys(properties) };
}

export function anyOf(options: JsonSchema[]): JsonSchema {
  return options.length > 1 ? { anyOf: options } : (options[0] ?? { not: {} });
}

/** A schema with further demands. */
export function andAlso(schema: JsonSchema, others: readonly JsonSchema[]): JsonSchema {
  return others.length > 0 ? { ...schema, allOf: [...(schema.allOf ?? []), ...others] } : schema;
}

export function patternSchema(pattern: unknown): JsonSchema {
  if (Array.isArray(pattern))
    return andAlso(
      { type: "array" },
      pattern.map((item) => ({ contains: patternSchema(item) })),
    );
  if (!isObject(pattern)) return { const: pattern };
  return objectWith(
    Object.fromEntries(Object.entries(pattern).map(([key, item]) => [key, patternSchema(item)])),
  );
}

export function matchSchema(match: Match): JsonSchema {
  if ("fixed" in match) return { const: match.fixed };
  if ("pattern" in match) return patternSchema(match.pattern);
  if ("all" in match) return andAlso({}, match.all.map(matchSchema));
  if ("any" in match) return anyOf(match.any.map(matchSchema));
  const inner = matchSchema(match.match);
  return objectWith({ [match.key]: match.isList ? { type: "array", contains: inner } : inner });
}

/** A Coding that is in a value set. */
export function codingSchema(codes: SchemaRules["codes"][string]): JsonSchema {
  return anyOf(
    Object.entries(codes).map(([system, list]) =>
      objectWith({ system: { const: system }, code: { enum: [...list] } }),
    ),
  );
}
