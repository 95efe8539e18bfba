// The limits that an item puts on each of its answers.
import { compareQuantities, scaleOf, UCUM } from "../../fhirpath/measures/quantity.js";
import { compareTemporal } from "../../fhirpath/measures/temporal.js";
import { readRegex } from "../../fhirpath/regex.js";
import { memberOf } from "../../guards/codes.js";
import {
  checkDecimalPlaces,
  checkMaxSize,
  checkMimeType,
  checkMinLength,
} from "../../guards/profile-rules/limits.js";
import { isR4Resource } from "../../guards/versions/r4.js";
import { typeOfTarget } from "../../guards/references/target-type.js";
import type { Run } from "../../guards/run.js";
import { checkLimit, checkMaxLength, checkRegex, compareNumbers } from "../../guards/values.js";
import { isObject, type JsonObject } from "../../json.js";
import { labelOf, type Form, type FormItem } from "../form.js";

/** Runs where the answer's value stands. The checks are those of profiles, with the item named in each message. */
export function checkLimits(run: Run, form: Form, item: FormItem, key: string, value: unknown): void {
  const { errors, inDoubt, issues = [] } = run.trial(() => applyLimits(run, form, item, key, value), true);
  if (errors === 0 && !inDoubt) return;
  for (const { severity, code, rule, message } of issues) {
    const named = `${message.slice(0, -1)} (${labelOf(item)}).`;
    if (severity === "error") run.error(code, rule, named);
    else run.notChecked(named);
  }
}

/** Whether `checkLimits` has anything to do. */
export function hasLimits(item: FormItem): boolean {
  const { minLength, maxLength, minValue, maxValue, regex, maxDecimalPlaces, maxSize } = item;
  const limit = minLength ?? maxLength ?? minValue ?? maxValue ?? regex ?? maxDecimalPlaces ?? maxSize;
  return (
    (limit ?? item.mimeTypes ?? item.units ?? item.unitValueSet) !== undefined || item.type === "reference"
  );
}

function applyLimits(run: Run, form: Form, item: FormItem, key: string, value: unknown): void {
  const { minLength, maxLength, regex, maxDecimalPlaces, maxSize, mimeTypes } = item;
  if (minLength !== undefined) checkMinLength(run, value, minLength);
  if (maxLength !== undefined)
    checkMaxLength(run, typeof value === "number" ? String(value) : value, maxLength);
  if (regex !== undefined && !isObject(value)) checkPattern(run, form, regex, value);
  if (maxDecimalPlaces !== undefined) checkDecimalPlaces(run, value, maxDecimalPlaces);
  checkBound(run, key, value, "min", item.minValue);
  checkBound(run, key, value, "max", item.maxValue);
  if (!isObject(value)) return;
  if (key === "valueQuantity") checkUnit(run, item, value);
  else if (key === "valueReference") checkTarget(run, item, value);
  else if (key === "valueAttachment") {
    if (maxSize !== undefined) checkMaxSize(run, value, maxSize);
    if (!mimeTypes) return;
    if (value.contentType !== undefined) checkMimeType(run, value, mimeTypes);
    else run.error("required", "mime-type", `Expected the content type ${mimeTypes.join(" or ")}.`);
  }
}

function checkPattern(run: Run, form: Form, pattern: string, value: unknown): void {
  const regexes = run.memo<string, RegExp | string>(checkPattern);
  const regex = regexes.get(pattern) ?? readRegex(pattern, "whole");
  regexes.set(pattern, regex);
  if (typeof regex === "string") run.notChecked(`The regular expression ${regex}.`);
  else if (form.isEmbedded && stepsFor(pattern, String(value).length) > MAX_STEPS)
    run.notChecked("The regular expression came with the data, and could take too long to match.");
  else checkRegex(run, value, regex);
}

const MAX_STEPS = 1e6;

/** A bound on the ways in which a pattern can be tried on a text. A repeated group has none worth giving. */
function stepsFor(pattern: string, length: number): number {
  const bare = pattern.replace(/\\.|\[(?:\\.|[^\]\\])*\]/gs, "x").replaceAll("(?", "(");
  if (/\)[*+{]/.test(bare)) return Infinity;
  const choices = bare.match(/[*+?|]|\{\d*,\d*\}/g) ?? [];
  return choices.reduce((steps, choice) => steps * ("?|".includes(choice) ? 2 : length + 1), 1);
}

function checkBound(run: Run, key: string, value: unknown, side: "min" | "max", limit: unknown): void {
  if (limit === undefined || key === "valueCoding") return;
  const amount = key === "valueQuantity" && isObject(value) ? value.value : value;
  if (typeof limit === "number" && typeof amount === "number")
    checkLimit(run, amount, side, limit, compareNumbers);
  else if (typeof limit === "string" && typeof value === "string")
    checkLimit(run, value, side, limit, compareTemporal);
  else if (!isObject(limit) || !isObject(value))
    run.notChecked(`The ${side}imum is of another type than the answer, so the two are not compared.`);
  else if (mayCompare(value, limit)) checkLimit(run, value, side, limit, compareQuantities);
  else {
    const message = `Expected a quantity that can be compared with the ${side}imum ${JSON.stringify(limit)}: both need a system and a code for units of one kind.`;
    run.error("value", `${side}-value`, message);
  }
}

/** As the HL7 validator has it, a quantity that surely cannot be compared with a limit does not meet it. */
function mayCompare(value: JsonObject, limit: JsonObject): boolean {
  if (!value.code || !limit.code || !limit.system || value.system !== limit.system) return false;
  if (limit.system !== UCUM) return value.code === limit.code;
  const [given, wanted] = [scaleOf(value), scaleOf(limit)];
  return !given.known || !wanted.known || given.dimension === wanted.dimension;
}

function checkUnit(run: Run, { units, unitValueSet, openUnits }: FormItem, quantity: JsonObject): void {
  if (!units && !unitValueSet) return;
  const isListed = units?.some(({ system, code, display }) =>
    code === undefined
      ? display === quantity.unit
      : code === quantity.code && (system === undefined || system === quantity.system),
  );
  const isAllowed = isListed || (unitValueSet ? memberOf(run, quantity, unitValueSet) : false);
  if (isAllowed) return;
  const listed = units
    ?.map(({ code, display }) => code ?? display)
    .filter((unit) => typeof unit === "string");
  const expected = unitValueSet ? `a unit from ${unitValueSet.url}` : `the unit ${listed?.join(" or ")}`;
  if (openUnits) run.notChecked(`Whether this may stand in for ${expected} is not checked.`);
  else if (isAllowed === undefined)
    run.notChecked(`The value set ${unitValueSet?.url} cannot be expanded offline.`);
  else run.error("code-invalid", "answer-unit", `Expected ${expected}.`);
}

/** The answer to a question is taken to be a RESTful URL wherever it looks like one. */
const RESTFUL_TYPE = /(?:^|\/)([A-Z][A-Za-z]+)\/[A-Za-z\d.-]{1,64}(?:\/_history\/[^/]+)?$/;

function checkTarget(run: Run, { referenceTypes }: FormItem, node: JsonObject): void {
  const named = typeof node.reference === "string" ? RESTFUL_TYPE.exec(node.reference)?.[1] : undefined;
  const type = typeOfTarget(run, node) ?? named;
  const types = referenceTypes?.includes("Resource") ? undefined : referenceTypes;
  const expected = `a reference to ${types?.join(" or ") ?? "a type of resource that exists"}`;
  if (typeof type !== "string") {
    if (types) run.notChecked(`This must be ${expected}, but it does not tell the type of its target.`);
  } else if (
    types
      ? !types.includes(type)
      : type === named && !(run.scope.entries?.isResourceType ?? isR4Resource)(type)
  )
    run.error("structure", "reference-type", `Expected ${expected}.`);
}
