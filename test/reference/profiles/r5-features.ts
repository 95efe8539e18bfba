// What a profile of Observation can say only in R5.
import { CORE, profile, urlOf } from "../../support/differentials.js";
import type { Random } from "../random.js";
import {
  CODE_SYSTEM,
  concept,
  LETTERS,
  listOf,
  maybe,
  setOf,
  type Elements,
  type Feature,
} from "./feature.js";

const ABSENT = { url: `${CORE}/data-absent-reason`, valueCode: "unknown" };
const AS_TEXT = { url: `${CORE}/originalText`, valueString: "a" };

/** An integer64 or a CodeableReference. Observation has neither, so it is the value of a modifier extension. */
export function r5Values(random: Random, name: string): Feature {
  const set = setOf(name, "a");
  const isNumber = random.chance(0.4);
  const rules = isNumber
    ? { type: [{ code: "integer64" }], [random.pick(["minValueInteger64", "maxValueInteger64"])]: "5" }
    : {
        type: [{ code: "CodeableReference", ...maybe(random, { targetProfile: [`${CORE}/Patient`] }, 0.7) }],
        ...maybe(random, { binding: { strength: "required", valueSet: set.url } }, 0.7),
      };
  const url = urlOf(name);
  const elements = {
    "": { isModifier: true, isModifierReason: "a" },
    extension: { max: "0" },
    url: { fixedUri: url },
    "value[x]": rules,
  };
  const context = [{ type: "element", expression: "Observation" }];
  const value = (random: Random) =>
    isNumber
      ? { valueInteger64: random.pick(["1", "5", "9007199254740993", "9223372036854775808", "1.0", "a", 5]) }
      : {
          valueCodeableReference: {
            ...maybe(random, { concept: random.pick([concept("a"), concept("b"), { text: "a" }]) }, 0.7),
            ...maybe(random, { reference: { reference: random.pick(["Patient/1", "Group/1"]) } }, 0.7),
          },
        };
  return {
    elements: {
      "modifierExtension:a": { min: random.below(2), type: [{ code: "Extension", profile: [url] }] },
    },
    definitions: [CODE_SYSTEM, set, profile(name, "Extension", elements, { context })],
    sample: (random) => maybe(random, { modifierExtension: [{ url, ...value(random) }] }, 0.9),
  };
}

/** `mustHaveValue` or `valueAlternatives`. */
export function presence(random: Random): Feature {
  const issued = "2020-01-01T00:00:00Z";
  return {
    elements: {
      issued: {
        min: random.below(2),
        ...random.pick([{ mustHaveValue: true }, { valueAlternatives: [ABSENT.url] }]),
      },
    },
    sample: (random) => ({
      ...maybe(random, { issued }),
      ...maybe(random, { _issued: { extension: [random.pick([ABSENT, AS_TEXT])] } }, 0.7),
    }),
  };
}

/** Slices by position, of which only the last may vary in number. */
export function positions(random: Random): Feature {
  const slicing = {
    discriminator: [{ type: "position", path: "$this" }],
    rules: random.pick(["open", "closed"]),
  };
  const elements: Elements = { note: { slicing } };
  const letters = LETTERS.slice(0, 1 + random.below(3));
  for (const letter of letters) {
    const isLast = letter === letters.at(-1);
    elements[`note:${letter}`] = isLast
      ? { min: random.below(2), max: random.pick(["1", "*"]) }
      : { min: 1, max: "1" };
    Object.assign(
      elements,
      random.pick([
        { [`note:${letter}.text`]: { fixedMarkdown: letter } },
        { [`note:${letter}.time`]: { min: 1 } },
      ]),
    );
  }
  return {
    elements,
    sample: (random) => listOf(random, "note", (text) => ({ text, ...maybe(random, { time: "2020" }, 0.8) })),
  };
}

export function additionalBinding(random: Random, name: string): Feature {
  const sets = LETTERS.slice(0, 2).map((code) => setOf(name, code));
  const binding = {
    strength: random.pick(["required", "extensible", "preferred"]),
    valueSet: sets[0].url,
    additional: [
      { purpose: random.pick(["required", "maximum", "extensible", "ui"]), valueSet: sets[1].url },
    ],
  };
  return {
    elements: { method: { binding } },
    definitions: [CODE_SYSTEM, ...sets],
    sample: (random) => ({
      method: random.chance(0.15) ? { text: "a" } : concept(...random.some(LETTERS, 1 + random.below(3))),
    }),
  };
}
