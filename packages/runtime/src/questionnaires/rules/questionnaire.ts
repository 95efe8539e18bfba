// The rules for a Questionnaire itself that FHIR states in prose.
import { eachObject } from "../../guards/each.js";
import type { Run } from "../../guards/run.js";
import { itemsOf, own, type JsonObject } from "../../json.js";
import { labelOf, objectsIn, outlineOf, type Form, type FormItem } from "../form.js";
import { extensionsNamed, readOption } from "../read-form.js";
import { choicesOf, identityOf } from "./options.js";

/** Calls `visit` where each item stands, and what it returns once the items below have been visited. */
function eachItem(run: Run, holder: JsonObject, visit: (item: JsonObject) => (() => void) | void): void {
  eachObject(run, "item", holder.item, (item) => {
    const after = visit(item);
    eachItem(run, item, visit);
    after?.();
  });
}

/** An `enableWhen` must name another item, which does not lie within the one that it enables. */
export function checkConditions(run: Run, questionnaire: JsonObject): void {
  const starts = new Map<unknown, number>();
  const spans = new Map<JsonObject, readonly [start: number, end: number]>();
  let position = 0;
  eachItem(run, questionnaire, (item) => {
    const start = position++;
    if (!starts.has(item.linkId)) starts.set(item.linkId, start);
    return () => spans.set(item, [start, position]);
  });
  eachItem(run, questionnaire, (item) => {
    const [start = 0, end = 0] = spans.get(item) ?? [];
    eachObject(run, "enableWhen", item.enableWhen, ({ question }) => {
      if (typeof question !== "string") return;
      const target = starts.get(question);
      const report = (severity: "error" | "warn", message: string): void =>
        run[severity]("business-rule", "enable-when", message, "question");
      if (target === undefined) report("error", "The Questionnaire has no item with this link id.");
      else if (target >= end) report("warn", "This question comes after the item that it enables.");
      else if (target >= start) report("error", "An item cannot depend on itself, or on an item within it.");
    });
  });
}

/** A Questionnaire that extends another, or complies with it, may not allow what that one refuses. */
export function checkDerivation(
  run: Run,
  questionnaire: JsonObject,
  find: (canonical: string) => Form | undefined,
): void {
  itemsOf(questionnaire.derivedFrom).forEach((canonical, index) => {
    const [extension] = extensionsNamed(
      itemsOf(questionnaire._derivedFrom)[index],
      "questionnaire-derivationType",
    );
    const mode = own(extension?.valueCoding, "code");
    if (typeof canonical !== "string" || (mode !== "extends" && mode !== "compliesWith")) return;
    const base = find(canonical);
    if (!base) return run.notFollowed("The Questionnaire that this one is derived from is not loaded.");
    eachItem(run, questionnaire, (item) => {
      const original = outlineOf(base).entries.get(item.linkId as string)?.item;
      const report = (message: string): void =>
        run.error("business-rule", "questionnaire-derivation", message);
      if (!original && mode === "compliesWith") report(`${base.url} has no item with this link id.`);
      for (const demand of original ? unmetDemands(item, original) : [])
        report(`As in ${base.url}, the ${labelOf(original as FormItem)} must ${demand}.`);
    });
  });
}

function unmetDemands(item: JsonObject, original: FormItem): string[] {
  const { type, repeats, required, maxLength, options, valueSet } = original;
  const offered = objectsIn(item.answerOption).flatMap(readOption);
  const isKnown = (option: JsonObject): boolean => choicesOf(original).options.has(identityOf(option));
  const isShort = typeof item.maxLength === "number" && item.maxLength <= (maxLength ?? 0);
  return [
    item.type !== type && `have the type ${type}`,
    !repeats && item.repeats === true && "not repeat",
    required && item.required === false && "be required",
    maxLength !== undefined && !isShort && `have a maxLength of at most ${maxLength}`,
    options && !(offered.length > 0 && offered.every(isKnown)) && "list options, and no new ones",
    valueSet && offered.length > 0 && "take its answers from a value set",
  ].filter((demand) => typeof demand === "string");
}
