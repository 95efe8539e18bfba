// Between an operation's plain input and output and FHIR's Parameters resource.
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import type { CommonOptions } from "./options.js";
import { guarded, isResource } from "./results.js";
import type { ParameterEntry, ParameterTable } from "./table.js";

/** Makes the error for a parameter that breaks its definition. */
export type Fault = (path: string, rule: "cardinality" | "type", message: string) => Error;

/** The entries of `Parameters.parameter`, in the order of the definition. */
export function toParameters(table: ParameterTable, input: unknown, at: string, fault: Fault): JsonObject[] {
  if (!isObject(input)) throw fault(at, "type", "Expected an object with a key for each parameter.");
  const unknown = Object.keys(input).find((name) => input[name] !== undefined && !Object.hasOwn(table, name));
  if (unknown !== undefined) throw fault(`${at}.${unknown}`, "type", "The operation has no such parameter.");
  return Object.entries(table).flatMap(([name, entry]) => {
    const path = `${at}.${name}`;
    return counted(itemsOf(own(input, name)), entry, path, fault).map((value) => {
      if (entry.parts) {
        const part = toParameters(entry.parts, value, path, fault);
        if (part.length === 0) throw fault(path, "cardinality", "Expected at least one part.");
        return { name, part };
      }
      const key = keyOf(entry);
      return { name, ...checked(key ? { [key]: value } : value, entry, path, fault) };
    });
  });
}

/** Parameters that the definition does not have are passed over: a server may add its own. */
export function fromParameters(
  table: ParameterTable,
  parameters: unknown,
  at: string,
  fault: Fault,
  options: CommonOptions,
): JsonObject {
  const isChecked = options.validate !== false;
  const entries = Object.entries(table).flatMap(([name, entry]) => {
    const path = `${at}.${name}`;
    const found = itemsOf(parameters).filter((parameter) => own(parameter, "name") === name) as JsonObject[];
    const values = (isChecked ? counted(found, entry, path, fault) : found).map((parameter) => {
      if (entry.parts) return fromParameters(entry.parts, parameter.part, path, fault, options);
      const content = Object.fromEntries(Object.entries(parameter).filter(([key]) => isContent(key)));
      if (isChecked) checked(content, entry, path, fault);
      const key = keyOf(entry);
      return key ? guarded(content[key], entry.guards ?? [], options) : content;
    });
    return values.length === 0 ? [] : [[name, (entry.max ?? 1) > 1 ? values : values[0]] as const];
  });
  return Object.fromEntries(entries);
}

function keyOf({ type, resource }: ParameterEntry): string | undefined {
  return resource ? "resource" : type;
}

function isContent(key: string): boolean {
  return /^(value[A-Z]\w*|resource|part)$/.test(key);
}

function counted<Item>(
  items: readonly Item[],
  entry: ParameterEntry,
  path: string,
  fault: Fault,
): readonly Item[] {
  const { min = 0, max = 1 } = entry;
  if (items.length >= min && items.length <= max) return items;
  const range = `${min}..${max === Infinity ? "*" : max}`;
  throw fault(path, "cardinality", `Expected ${range} values, but found ${items.length}.`);
}

/** The content of one parameter, like `{ valueString: "a" }`, if the definition permits it. */
function checked(content: unknown, entry: ParameterEntry, path: string, fault: Fault): JsonObject {
  const wanted = keyOf(entry);
  const permitted = wanted ? [wanted] : entry.choice;
  const present = Object.entries(isObject(content) ? content : {}).filter(([, value]) => value !== undefined);
  const [key = "", value] = present[0] ?? [];
  if (present.length !== 1 || !(permitted?.includes(key) ?? isContent(key)) || !fits(key, value))
    throw fault(
      path,
      "type",
      `Expected one valid ${permitted?.join(" or ") ?? "value[x], resource or part"}.`,
    );
  if (entry.resource?.length && !entry.resource.includes(own(value, "resourceType") as string))
    throw fault(path, "type", `Expected a resource of type ${entry.resource.join(" or ")}.`);
  if (entry.codes && !entry.codes.includes(value as string))
    throw fault(path, "type", `Expected one of the codes ${entry.codes.join(", ")}.`);
  return { [key]: value };
}

/** Whether a value has the JSON type that its key calls for. */
function fits(key: string, value: unknown): boolean {
  if (key === "resource") return isResource(value);
  if (key === "part") return Array.isArray(value);
  const type = jsonTypeOf(key);
  // What `decimal()` makes is an object until it is written.
  if (value instanceof Number) return key === "valueDecimal";
  return type === "object" ? isObject(value) : typeof value === type && value !== "" && !Number.isNaN(value);
}

/** The JSON type of a `value[x]` key. */
export function jsonTypeOf(key: string): "boolean" | "number" | "string" | "object" {
  if (key === "valueBoolean") return "boolean";
  if (/^value(Decimal|Integer|PositiveInt|UnsignedInt)$/.test(key)) return "number";
  return /^value(Base64Binary|Canonical|Code|Date|DateTime|Id|Instant|Integer64|Markdown|Oid|String|Time|Uri|Url|Uuid)$/.test(
    key,
  )
    ? "string"
    : "object";
}
