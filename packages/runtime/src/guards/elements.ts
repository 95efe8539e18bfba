// The JSON form of elements: https://hl7.org/fhir/R4/json.html
import { isObject, type JsonObject } from "../json.js";
import type { Check, Format, Rule } from "./definition.js";
import type { Run } from "./run.js";

export function describe(value: unknown): string {
  if (value === null || value === undefined) return "null";
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

export function wrongType(run: Run, expected: string, value: unknown, key?: string, index?: number): void {
  run.error("structure", "json-type", `Expected ${expected}, but found ${describe(value)}.`, key, index);
}

function hasContent(node: JsonObject): boolean {
  for (const key in node) if (key !== "id" && key !== "_id" && node[key] !== undefined) return true;
  return false;
}

function reportEmpty(run: Run, key?: string, index?: number): void {
  run.error(
    "invariant",
    "ele-1",
    "An element needs a value or children. Leave it out if it has neither.",
    key,
    index,
  );
}

/** Checks an element that holds one object: by the `check` of its type, and then by a rule of the element's own. */
export function checkOne<Argument>(
  run: Run,
  key: string,
  value: unknown,
  check: Check,
  rule?: Rule<Argument, JsonObject>,
  argument?: Argument,
  index: number = -1,
): void {
  if (!isObject(value)) return wrongType(run, "an object", value, key, index);
  const parent = run.frame;
  run.enter(parent, key, index, value);
  if (!run.stopped) {
    if (!hasContent(value)) reportEmpty(run);
    check(value, run);
    rule?.(run, value, argument as Argument);
  }
  run.frame = parent;
}

function isList(run: Run, key: string, value: unknown): value is readonly unknown[] {
  if (!Array.isArray(value)) wrongType(run, "an array", value, key);
  else if (value.length === 0)
    run.error("structure", "empty", "An array cannot be empty. Leave it out.", key);
  else return true;
  return false;
}

/** Checks an element that holds a list of objects. */
export function checkList<Argument>(
  run: Run,
  key: string,
  value: unknown,
  check: Check,
  rule?: Rule<Argument, JsonObject>,
  argument?: Argument,
): void {
  if (!isList(run, key, value)) return;
  for (let index = 0; index < value.length && !run.stopped; index++)
    checkOne(run, key, value[index], check, rule, argument, index);
}

/** Checks a list of primitives. A null keeps the place of an item that has extensions only. */
export function checkPrimitives(
  run: Run,
  key: string,
  value: unknown,
  format: Format,
  elements: unknown,
): void {
  if (!isList(run, key, value)) return;
  for (let index = 0; index < value.length && !run.stopped; index++) {
    const item = value[index];
    if (item !== null || !Array.isArray(elements) || !isObject(elements[index]))
      format(run, key, item, index);
  }
}

/**
 * Checks a property that is no element: either the `_name` that holds a primitive's id and extensions,
 * or a mistake. `primitives` gives each primitive's type, with `[]` for a list and then `!` where a
 * required binding demands a value.
 */
export function checkOther(
  run: Run,
  key: string,
  node: JsonObject,
  checkElement: Check,
  primitives: Readonly<Record<string, string>> = {},
): void {
  const name = key.slice(1);
  const form = key[0] === "_" && Object.hasOwn(primitives, name) ? primitives[name] : undefined;
  if (form === undefined) {
    // The name goes into the path, so it must not carry text of the instance's own.
    const shown = /^[A-Za-z_]\w{0,63}$/.test(key) ? key : undefined;
    return run.error(
      "structure",
      "unknown-property",
      "This property is not defined here. Check its spelling, or use an extension.",
      shown,
    );
  }
  const checkItem = (element: unknown, value: unknown, index: number): void => {
    if (!isObject(element)) return wrongType(run, "an object", element, key, index);
    const isAbsent = value === undefined || value === null;
    if (!hasContent(element) && (isAbsent || element.id === undefined)) reportEmpty(run, name, index);
    if (isAbsent && name === "id" && run.frame === run.top && run.place.resource === node)
      run.error("required", "value-required", "An id is required: no extension can stand in for it.", name);
    if (isAbsent && form.endsWith("!")) {
      run.error(
        "code-invalid",
        "binding",
        "A code is required: no extension can stand in for it.",
        name,
        index,
      );
    }
    const parent = run.frame;
    run.enter(parent, name, index, element);
    run.frame.type = form.replace(/\W+$/, "");
    if (!run.stopped) checkElement(element, run);
    run.frame = parent;
  };

  const elements = node[key];
  const values = node[name];
  if (!form.includes("[]")) return checkItem(elements, values, -1);
  if (!isList(run, key, elements)) return;
  if (Array.isArray(values) && values.length !== elements.length) {
    run.error(
      "structure",
      "alignment",
      `${name} and ${key} must be as long as each other. Fill the gaps with null.`,
      key,
    );
  }
  for (let index = 0; index < elements.length && !run.stopped; index++) {
    const value: unknown = Array.isArray(values) ? values[index] : undefined;
    if (elements[index] !== null || value === undefined) checkItem(elements[index], value, index);
  }
}

/** Stands for a type whose definition was not available. */
export function skipUnknownType(run: Run, key: string, type: string): void {
  run.notChecked(`The type ${type} is not available, so this content is not checked.`, key);
}
