// Reads a Questionnaire of any FHIR version as a form. It takes any JSON, and never throws.
import type { CodeSet } from "../guards/codes.js";
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import {
  ANSWER_KEYS,
  choiceKey,
  choiceValue,
  objectsIn,
  type EnablingExpression,
  type Form,
  type FormItem,
} from "./form.js";

const CORE = "http://hl7.org/fhir/StructureDefinition/";
const SDC = "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-";
/** The forerunner of SDC's `enableWhenExpression`, which the HL7 validator knows too. */
const KANTA_ENABLE_WHEN = "http://phr.kanta.fi/StructureDefinition/fiphr-ext-questionnaire-enablewhen";

/** The extensions that bear on whether a response is valid, and that no guard checks. */
const UNCHECKED =
  /^(questionnaire-(constraint|referenceProfile|referenceFilter|signatureRequired)|targetConstraint|sdc:(answerExpression|answerOptionsToggleExpression|calculatedExpression))$/;

const MAX_NESTING = 64;

export interface FormSources {
  /** A value set by its canonical URL, or by `#id`. */
  valueSet(canonical: string): CodeSet;
  /** Writes out an expression's variables. `holders` are the Questionnaire and the items down to the one that has it. */
  expand?(expression: string, holders: readonly JsonObject[]): string;
}

/** Why no response can be checked against a Questionnaire. */
export interface FormProblem {
  /** Such as `Questionnaire.item[2].linkId`. */
  readonly element: string;
  readonly reason: string;
}

export function readForm(questionnaire: JsonObject, sources: FormSources): Form | FormProblem {
  const linkIds = new Set<string>();
  let problem: FormProblem | undefined;
  const refuse = (element: string, reason: string): [] => {
    problem ??= { element, reason };
    return [];
  };

  const readItems = (holders: readonly JsonObject[], path: string): FormItem[] => {
    const list = holders.at(-1)?.item ?? [];
    if (!Array.isArray(list)) return refuse(path, "it must be a list");
    if (holders.length > MAX_NESTING) return refuse(path, `items nest more than ${MAX_NESTING} deep`);
    return list.flatMap((item: unknown, index): FormItem[] => {
      const at = `${path}[${index}]`;
      if (!isObject(item)) return refuse(at, "it must be an object");
      const { linkId, type } = item;
      if (typeof linkId !== "string" || linkId === "") return refuse(at, "it needs a linkId");
      if (linkIds.has(linkId)) return refuse(at, `an earlier item has the linkId ${JSON.stringify(linkId)}`);
      if (typeof type !== "string" || !Object.hasOwn(ANSWER_KEYS, type))
        return refuse(`${at}.type`, "it must be a type of item, such as string or group");
      linkIds.add(linkId);
      const inner = [...holders, item];
      const rules = readRules(item, type, inner, sources);
      const items = unlessEmpty(readItems(inner, `${at}.item`));
      return [{ linkId, text: textOf(item.text), type, ...rules, items }];
    });
  };

  const { url, version, subjectType, effectivePeriod } = questionnaire;
  const items = readItems([questionnaire], "Questionnaire.item");
  return (
    problem ?? {
      url: textOf(url) ?? "",
      version: textOf(version),
      subjectTypes: textsOf(itemsOf(subjectType)),
      effectivePeriod: isObject(effectivePeriod) ? effectivePeriod : undefined,
      unchecked: unlessEmpty(uncheckedIn(questionnaire)),
      items,
    }
  );
}

type Rules = Omit<FormItem, "linkId" | "text" | "type" | "items">;

function readRules(
  item: JsonObject,
  type: string,
  holders: readonly JsonObject[],
  sources: FormSources,
): Rules {
  const unchecked = uncheckedIn(item);
  /** The values of an extension, but for those that an expression works out. */
  const all = (name: string): unknown[] =>
    extensionsNamed(item, name).flatMap((extension) => {
      const value = choiceValue(extension);
      if (value !== undefined && !isComputed(choiceValue(extension, "_value")) && !isComputed(value))
        return [value];
      unchecked.push(`its computed ${name.replace("sdc:", "")}`);
      return [];
    });
  const stated = (key: string): unknown => {
    if (!isComputed(item[`_${key}`])) return item[key];
    unchecked.push(`its computed ${key}`);
    return key === "repeats" || undefined;
  };
  const count = (name: string, value: unknown = all(name)[0]): number | undefined => {
    if (value === undefined || typeof value === "number") return value;
    unchecked.push(`its ${name}, which is no number,`);
    return undefined;
  };
  const valueSet = (canonical: unknown): CodeSet | undefined =>
    typeof canonical === "string" ? sources.valueSet(canonical) : undefined;
  const { enableBehavior, answerConstraint } = item;
  const [unitOpen = "optionsOnly"] = all("sdc:unitOpen");

  return {
    required: stated("required") === true || undefined,
    repeats: stated("repeats") === true || undefined,
    enableWhen: unlessEmpty(
      objectsIn(item.enableWhen).map((condition) => ({
        question: textOf(condition.question) ?? "",
        operator: textOf(condition.operator) ?? "",
        answer: choiceValue(condition, "answer"),
      })),
    ),
    enableBehavior: enableBehavior === "all" || enableBehavior === "any" ? enableBehavior : undefined,
    enableWhenExpression: readExpression(item, holders, sources),
    options: unlessEmpty(objectsIn(item.answerOption).flatMap(readOption)),
    valueSet: valueSet(item.answerValueSet),
    open:
      type === "open-choice" || answerConstraint === "optionsOrString"
        ? "string"
        : answerConstraint === "optionsOrType"
          ? "type"
          : undefined,
    minOccurs: count("questionnaire-minOccurs"),
    maxOccurs: count("questionnaire-maxOccurs"),
    minLength: count("minLength"),
    maxLength: count("maxLength", stated("maxLength")),
    minValue: all("sdc:minQuantity")[0] ?? all("minValue")[0],
    maxValue: all("sdc:maxQuantity")[0] ?? all("maxValue")[0],
    regex: textOf(all("regex")[0]),
    maxDecimalPlaces: count("maxDecimalPlaces"),
    units: unlessEmpty(objectsIn(all("questionnaire-unitOption")).map(withoutExtensions)),
    unitValueSet: valueSet(all("questionnaire-unitValueSet")[0]),
    openUnits: unitOpen !== "optionsOnly" || undefined,
    maxSize: count("maxSize"),
    mimeTypes: textsOf(all("mimeType")),
    referenceTypes: textsOf(all("questionnaire-referenceResource")),
    isPlaceholder: extensionsNamed(item, "sdc:subQuestionnaire").length > 0 || undefined,
    unchecked: unlessEmpty(unchecked),
  };
}

export function readOption(option: JsonObject): JsonObject[] {
  const key = choiceKey(option);
  if (!key) return [];
  const value = option[key];
  const isExclusive = extensionsNamed(option, "questionnaire-optionExclusive")[0]?.valueBoolean === true;
  return [{ [key]: isObject(value) ? withoutExtensions(value) : value, exclusive: isExclusive || undefined }];
}

function readExpression(
  item: JsonObject,
  holders: readonly JsonObject[],
  { expand }: FormSources,
): EnablingExpression | undefined {
  const [extension] = ["sdc:enableWhenExpression", KANTA_ENABLE_WHEN].flatMap((name) =>
    extensionsNamed(item, name),
  );
  if (!extension) return undefined;
  const { valueString, valueExpression } = extension;
  const expression = textOf(valueString ?? own(valueExpression, "expression")) ?? "";
  if (!expression || !(valueString || own(valueExpression, "language") === "text/fhirpath"))
    return { expression, holds: "it is not written in FHIRPath" };
  return { expression: expand?.(expression, holders) ?? expression };
}

/** The URL of an extension, without the start that FHIR's or SDC's have in common. */
function nameOf({ url }: JsonObject): string {
  return textOf(url)?.replace(CORE, "").replace(SDC, "sdc:") ?? "";
}

export function extensionsNamed(holder: unknown, name: string): JsonObject[] {
  return objectsIn(own(holder, "extension")).filter((extension) => nameOf(extension) === name);
}

function isComputed(element: unknown): boolean {
  return ["cqf-expression", "cqf-calculatedValue"].some((name) => extensionsNamed(element, name).length > 0);
}

function uncheckedIn({ extension, modifierExtension }: JsonObject): string[] {
  const names = objectsIn(extension)
    .map(nameOf)
    .filter((name) => UNCHECKED.test(name));
  return [
    ...new Set(names.map((name) => `its ${name.replace(/^(sdc:|questionnaire-)/, "")}`)),
    ...objectsIn(modifierExtension).map((modifier) => `its modifier extension ${nameOf(modifier)}`),
  ];
}

function withoutExtensions(value: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(value).filter(([key]) => !/^(_|id$|extension$)/.test(key)));
}

function textOf(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

function textsOf(values: readonly unknown[]): string[] | undefined {
  return unlessEmpty(values.filter((value) => typeof value === "string"));
}

function unlessEmpty<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}
