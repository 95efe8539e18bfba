import { isVariant } from "../fhirpath/nodes.js";
import { isObject, itemsOf, type JsonObject } from "../json.js";
import type { Run } from "./run.js";

/** Reports an element that must be there and is not. */
export function missing(run: Run, key: string): void {
  run.error("required", "required", `${key} is required. Add it.`, key);
}

/** Reports an element that must not be there. */
export function prohibited(run: Run, key: string): void {
  run.error("structure", "prohibited", `${key} is not allowed here. Remove it.`, key);
}

export function checkCount(run: Run, key: string, value: unknown, min: number, max: number): void {
  const count = itemsOf(value).length;
  if (value === undefined && min > 0) missing(run, key);
  else if (count < min)
    run.error("required", "min", `Expected at least ${min} of ${key}, but found ${count}.`, key);
  else if (count > max)
    run.error("structure", "max", `Expected at most ${max} of ${key}, but found ${count}.`, key);
}

/** Where the profile forbids absence, extensions alone do not make a value. */
export function checkHasValue(run: Run, value: unknown): void {
  const isContent = (key: string): boolean =>
    key !== "id" && key !== "extension" && (value as JsonObject)[key] !== undefined;
  if (isObject(value) ? Object.keys(value).some(isContent) : value !== undefined) return;
  run.error("required", "value-required", "A value is required: no extension can stand in for it.");
}

export interface Choice {
  readonly name: string;
  readonly required?: boolean;
  /** The variants that a profile has left, where it has removed some. */
  readonly allowed?: readonly string[];
  /** Other elements whose names start like a variant's. */
  readonly except?: readonly string[];
}

/** Checks that a choice has one variant at most. Objects have few keys and choices many variants, so it scans the keys. */
export function checkChoice(run: Run, node: JsonObject, { name, required, allowed, except }: Choice): void {
  let found: string | undefined;
  for (const property in node) {
    const key = property[0] === "_" ? property.slice(1) : property;
    if (!isVariant(key, name, 0) || key === found || node[property] === undefined || except?.includes(key))
      continue;
    const shown = /^\w{1,64}$/.test(key) ? key : undefined;
    if (allowed && !allowed.includes(key)) {
      const advice = allowed.length > 0 ? `Use ${allowed.join(" or ")}.` : "Remove it.";
      run.error(
        "structure",
        allowed.length > 0 ? "choice-type" : "prohibited",
        `This type of ${name}[x] is not allowed here. ${advice}`,
        shown,
      );
    }
    if (found !== undefined)
      run.error("structure", "choice", `${name}[x] can have one type only. Remove the others.`, shown);
    found = key;
  }
  if (required && found === undefined) missing(run, `${name}[x]`);
}
