// Assembles what a package exports for a Questionnaire.
import { copy } from "../builder/copy.js";
import type { ValidateOptions } from "../issue.js";
import { isObject, itemsOf, type JsonObject } from "../json.js";
import { defineProfile, type Profile } from "../profile.js";
import { answersOf } from "./answers.js";
import { answerFor, Draft, type Node } from "./draft.js";
import { ANSWER_KEYS, labelOf, outlineOf, type Entry, type Form } from "./form.js";
import type { QuestionnaireDefinition } from "./lookup.js";
import { SETTABLE } from "./types.js";

/** A builder's calls, the latest first. Builders share their past, so none changes when another goes on from it. */
interface Step {
  readonly apply: (draft: Draft) => void;
  readonly previous: Step | undefined;
}

/** Where `example()` finds the form of an export, and what its responses call it. */
export const FORM: unique symbol = /* @__PURE__ */ Symbol.for("igsmith.form");

export interface WithForm {
  readonly [FORM]: { readonly form: Form; readonly canonical: string };
}

/** `canonical` is what its responses call it. The generated annotation gives the value its type. */
export function defineQuestionnaire<Typed extends Profile<unknown>>(
  definition: QuestionnaireDefinition,
  canonical: string = definition.url,
): Typed {
  const { form, type } = definition;
  const profile = defineProfile<Profile<unknown>>(definition);

  const entryOf = (linkId: string): Entry => {
    const entry = outlineOf(form).entries.get(linkId);
    if (!entry) throw new TypeError(`${form.url} has no item with the link id ${JSON.stringify(linkId)}.`);
    return entry;
  };

  const builderFrom = (start: JsonObject, last: Step | undefined): unknown => {
    const then = (apply: Step["apply"]): unknown => builderFrom(start, { apply, previous: last });
    const draft = (): JsonObject => {
      const steps: Step[] = [];
      for (let step = last; step; step = step.previous) steps.push(step);
      const written = new Draft(outlineOf(form), copy(start) as Node);
      for (const step of steps.reverse()) step.apply(written);
      const { item, ...rest } = written.finish();
      return { ...rest, ...(item !== undefined && { item }) };
    };
    const setters = [...SETTABLE, "status"].map((key) => [
      `set${key.charAt(0).toUpperCase()}${key.slice(1)}`,
      (value: unknown) => {
        const given = copy(value);
        return then(({ response }) => (response[key] = given));
      },
    ]);
    return {
      ...Object.fromEntries(setters),
      answer(linkId: string, value: unknown) {
        const entry = entryOf(linkId);
        const { item } = entry;
        if (!ANSWER_KEYS[item.type]) throw new TypeError(`The ${labelOf(item)} takes no answer.`);
        if (Array.isArray(value) && !item.repeats)
          throw new TypeError(`The ${labelOf(item)} takes one answer.`);
        const answers = itemsOf(value).map((each) => answerFor(item, copy(each)));
        return then((written) => answers.forEach((answer) => written.answer(entry, answer)));
      },
      next(linkId: string) {
        const entry = entryOf(linkId);
        const { item } = entry;
        if (item.type !== "group" || !item.repeats)
          throw new TypeError(`The ${labelOf(item)} is no group that repeats.`);
        return then((written) => written.next(entry));
      },
      remove(linkId: string) {
        const entry = entryOf(linkId);
        return then((written) => written.remove(entry));
      },
      draft,
      build: (options?: ValidateOptions) => profile.parse(draft(), options),
    };
  };

  const questionnaire: Profile<unknown> & WithForm & JsonObject = {
    ...profile,
    builder(from: unknown = {}) {
      if (!isObject(from)) throw new TypeError("A builder starts from an object.");
      const given = (copy(from) ?? {}) as JsonObject;
      const start = { resourceType: type, ...given, questionnaire: given.questionnaire ?? canonical };
      return builderFrom(start, undefined);
    },
    answers: (response: unknown) => answersOf(form, response),
    [FORM]: { form, canonical },
  };
  return questionnaire as Profile<unknown> as Typed;
}
