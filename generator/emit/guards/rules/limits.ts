import { code, json, Ref, regex, type Code } from "../../../code/code.js";
import type { TypedValue } from "../../../model/types.js";
import { own, readRegex } from "../../../runtime/values.js";
import { jsonKind } from "../../../snapshot/types.js";
import { runtime, RUNTIME } from "../../links.js";
import { isNew, type Subject } from "../subject.js";
import { cannotCheck } from "./unchecked.js";

const TEMPORAL = ["date", "dateTime", "instant", "time"];

/** `maxLength`, `minValue`, `maxValue`, and the limits that extensions state. */
export function limitsRule(subject: Subject): (Code | undefined)[] {
  const { value, variable } = subject;
  const isText = value.kind === "primitive" && jsonKind(value.type) === "string";
  return [
    isText && isNew(value, ({ maxLength }) => maxLength)
      ? code`${runtime("checkMaxLength")}(run, ${variable}, ${value.maxLength});`
      : undefined,
    value.kind === "primitive" && isNew(value, ({ regex }) => regex)
      ? regexRule(subject, value.regex ?? "")
      : undefined,
    value.minValue && isNew(value, ({ minValue }) => minValue)
      ? limitRule(subject, "min", value.minValue)
      : undefined,
    value.maxValue && isNew(value, ({ maxValue }) => maxValue)
      ? limitRule(subject, "max", value.maxValue)
      : undefined,
    ...PLAIN_LIMITS.filter(([name]) => isNew(value, (each) => each[name])).map(
      ([name, check]) => code`${runtime(check)}(run, ${variable}, ${json(value[name])});`,
    ),
  ];
}

/** The limits that are a plain value, with the runtime's check of each. */
const PLAIN_LIMITS = [
  ["minLength", "checkMinLength"],
  ["maxDecimalPlaces", "checkDecimalPlaces"],
  ["digits", "checkDigits"],
  ["maxSize", "checkMaxSize"],
  ["mimeTypes", "checkMimeType"],
  ["versioning", "checkVersioning"],
] as const;

function regexRule({ module, name, value, variable }: Subject, pattern: string): Code {
  const read = readRegex(pattern, "whole");
  if (typeof read === "string")
    return cannotCheck(module, `the regular expression ${pattern}, as it ${read}`);
  const check = runtime(value.type === "decimal" ? "checkDecimalRegex" : "checkRegex");
  return code`${check}(run, ${variable}, ${module.constant(`${name}Regex`, undefined, regex(read))});`;
}

function limitRule(subject: Subject, side: "min" | "max", { value: limit }: TypedValue): Code | undefined {
  const { module, value, variable, name } = subject;
  const check = (actual: Code, bound: unknown, compare: Ref): Code =>
    code`${runtime("checkLimit")}(run, ${actual}, ${side}, ${module.literal(`${name}Limit`, bound)}, ${compare});`;
  const isQuantity = module.links.models.snapshots.isA(value.type, "Quantity");
  const amount = typeof limit === "number" ? limit : own(limit, "value");

  if (isQuantity && typeof limit === "object")
    return check(variable, limit, new Ref("compareQuantities", `${RUNTIME}/fhirpath`));
  if (isQuantity && typeof amount === "number")
    return check(code`${variable}.value`, amount, runtime("compareNumbers"));
  if (jsonKind(value.type) === "number" && typeof amount === "number")
    return check(variable, amount, runtime("compareNumbers"));
  const whole = String(amount ?? limit);
  if (value.type === "integer64" && /^[-+]?\d+$/.test(whole))
    return check(variable, whole, runtime("compareInteger64"));
  if (!TEMPORAL.includes(value.type)) return undefined;
  if (typeof limit === "string")
    return check(variable, limit, new Ref("compareTemporal", `${RUNTIME}/fhirpath`));
  return typeof limit === "object"
    ? cannotCheck(module, `the ${side}Value of ${subject.focus.focus.path}, which depends on today's date`)
    : undefined;
}
