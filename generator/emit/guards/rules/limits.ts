import { code, Ref, type Code } from "../../../code/code.js";
import type { TypedValue } from "../../../model/types.js";
import { own } from "../../../runtime/values.js";
import { jsonKind } from "../../../snapshot/types.js";
import { runtime, RUNTIME } from "../../links.js";
import { isNew, type Subject } from "../subject.js";

const TEMPORAL = ["date", "dateTime", "instant", "time"];

/** `maxLength`, `minValue`, `maxValue` and the regex extension. */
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
  ];
}

function cannotCheck({ module }: Subject, subject: string): Code {
  module.gaps.push({ kind: "rule", subject });
  return code`run.notChecked(${`This is not checked: ${subject}.`});`;
}

function regexRule(subject: Subject, regex: string): Code {
  const source = `^(?:${regex})$`;
  const flags = ["u", ""].find((candidate) => {
    try {
      return Boolean(new RegExp(source, candidate));
    } catch {
      return false;
    }
  });
  if (flags === undefined)
    return cannotCheck(subject, `the regular expression ${regex}, which JavaScript does not accept`);
  const pattern = subject.module.constant(
    `${subject.name}Regex`,
    undefined,
    code`/* @__PURE__ */ new RegExp(${source}, ${flags})`,
  );
  return code`${runtime("checkRegex")}(run, ${subject.variable}, ${pattern});`;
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
  if (!TEMPORAL.includes(value.type)) return undefined;
  if (typeof limit === "string")
    return check(variable, limit, new Ref("compareTemporal", `${RUNTIME}/fhirpath`));
  return typeof limit === "object"
    ? cannotCheck(subject, `the ${side}Value of ${subject.focus.focus.path}, which depends on today's date`)
    : undefined;
}
