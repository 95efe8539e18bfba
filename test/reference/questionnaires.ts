// Small random Questionnaires, and responses to them. Both draw on the same few values, so that they often meet.
import { CANONICAL, valueSet } from "../support/differentials.js";
import type { Version } from "./cores.js";
import { capital, CODE_SYSTEM, coding, extended, maybe, quantity, SYSTEM, UCUM } from "./profiles/feature.js";
import type { RandomProfile } from "./profiles/index.js";
import type { Random } from "./random.js";
import { written } from "./tree.js";

const SDC = "http://hl7.org/fhir/uv/sdc/StructureDefinition";

/** By the type of an answer, in ascending order where it has one. */
const ANSWERS: Record<string, unknown[]> = {
  boolean: [false, true],
  integer: [1, 5, 10],
  decimal: [1, written("2.50"), 5.125],
  date: ["2019-05-05", "2020-01-01", "2021"],
  dateTime: ["2019-05-05T10:00:00Z", "2020-01-01T00:00:00Z", "2021-05-05"],
  time: ["08:00:00", "12:00:00", "18:30:00"],
  string: ["a", "abc", "abcdef 1"],
  uri: ["http://example.org/a", "urn:oid:2.16.840.1"],
  Coding: [coding("a"), coding("b"), coding("c"), { code: "a" }],
  Quantity: [quantity(500, "g"), quantity(1, "kg"), quantity(5, "kg"), quantity(2, "m"), { value: 2 }],
  Reference: [{ reference: "Patient/1" }, { reference: "Group/1" }, { display: "a" }],
  Attachment: [
    { contentType: "text/plain", data: "YQ==" },
    { contentType: "image/png", data: "YWJjZGVmZ2hp" },
    { url: "http://example.org/a" },
  ],
};

/** The type of the answers to each type of item. */
const ITEMS: Record<string, string> = {
  ...Object.fromEntries(
    ["boolean", "integer", "decimal", "date", "dateTime", "time", "string"].map((type) => [type, type]),
  ),
  text: "string",
  url: "uri",
  choice: "Coding",
  "open-choice": "Coding",
  quantity: "Quantity",
  reference: "Reference",
  attachment: "Attachment",
};

/** What an item may say of its answers. */
function limitsFor(random: Random, type: string, valueSetUrl: string): object[] {
  const key = `value${capital(type)}`;
  const middle = ANSWERS[type]![1];
  const options = {
    answerOption: random.some(ANSWERS[type]!.slice(0, 3), 2).map((value) => ({
      ...maybe(random, extended("questionnaire-optionExclusive", "valueBoolean", true), 0.2),
      [key]: value,
    })),
  };
  const bounds = [extended("minValue", key, middle), extended("maxValue", key, middle)];
  const limits: Record<string, object[]> = {
    integer: [...bounds, options],
    decimal: [...bounds, extended("maxDecimalPlaces", "valueInteger", 1)],
    date: [...bounds, options],
    dateTime: bounds,
    time: [...bounds, options],
    string: [
      { maxLength: 4 },
      extended("minLength", "valueInteger", 2),
      extended("regex", "valueString", "[a-z]+"),
      options,
    ],
    Coding: [options, { answerValueSet: valueSetUrl }],
    Quantity: [
      extended("questionnaire-unitOption", "valueCoding", { system: UCUM, code: "kg", display: "kg" }),
      ...["min", "max"].map((side) => extended(`sdc-questionnaire-${side}Quantity`, key, middle, SDC)),
    ],
    Reference: [extended("questionnaire-referenceResource", "valueCode", "Patient")],
    Attachment: [extended("mimeType", "valueCode", "text/plain"), extended("maxSize", "valueDecimal", 4)],
  };
  return limits[type] ?? [];
}

function condition(random: Random, { linkId, type }: any): object {
  const answer = ITEMS[type]!;
  const isOrdered = /^(integer|decimal|date|dateTime|time)$/.test(answer);
  const operator = random.pick(["exists", "=", "=", "!=", ...(isOrdered ? [">", "<", ">=", "<="] : [])]);
  // The validator throws an exception where it must compare references, or a text with a Coding.
  return operator === "exists" || /^(url|attachment|reference|open-choice)$/.test(type)
    ? { question: linkId, operator: "exists", answerBoolean: random.chance(0.7) }
    : { question: linkId, operator, [`answer${capital(answer)}`]: random.pick(ANSWERS[answer]!.slice(0, 3)) };
}

export function randomQuestionnaire(random: Random, name: string, version: Version): RandomProfile {
  const codes = valueSet(name, { include: [{ system: SYSTEM, concept: [{ code: "a" }, { code: "b" }] }] });
  const questions: any[] = [];
  let serial = 0;

  const itemsAt = (depth: number): any[] =>
    Array.from({ length: 1 + random.below(depth === 0 ? 4 : 2) }, () => {
      const type = random.pick(
        random.chance(depth < 2 ? 0.25 : 0) ? ["group", "group", "group", "display"] : Object.keys(ITEMS),
      );
      const enableWhen = random
        .some(questions, random.pick([0, 0, 0, 1, 1, 2]))
        .map((other) => condition(random, other));
      const item: any = {
        linkId: `q${serial++}`,
        type,
        ...(enableWhen.length > 0 && { enableWhen }),
        ...(enableWhen.length > 1 && { enableBehavior: random.pick(["all", "any"]) }),
      };
      if (type === "display") return item;
      Object.assign(item, maybe(random, { required: true }, 0.3), maybe(random, { repeats: true }, 0.3));
      if (type !== "group") {
        const limits = limitsFor(random, ITEMS[type]!, codes.url).filter(
          (limit) => type !== "text" || !("answerOption" in limit),
        );
        if (item.repeats && item.required)
          limits.push(extended("questionnaire-minOccurs", "valueInteger", 2));
        if (item.repeats) limits.push(extended("questionnaire-maxOccurs", "valueInteger", 2));
        Object.assign(item, maybe(random, random.pick(limits) ?? {}, 0.8));
        questions.push(item);
      }
      if (type === "group" || (depth < 2 && random.chance(0.15))) item.item = itemsAt(depth + 1);
      return item;
    });

  /** R5 has one type for a coded item, and says apart whether it takes text. */
  const inVersion = (item: any): object => ({
    ...item,
    ...(version === "R5" && /choice/.test(item.type) && { type: "coding" }),
    ...(version === "R5" &&
      item.type === "open-choice" &&
      (item.answerOption || item.answerValueSet) && { answerConstraint: "optionsOrString" }),
    ...(item.item && { item: item.item.map(inVersion) }),
  });

  const items = itemsAt(0);
  const url = `${CANONICAL}/Questionnaire/${name}`;
  return {
    definitions: [
      CODE_SYSTEM,
      codes,
      { resourceType: "Questionnaire", id: name, url, name, status: "active", item: items.map(inVersion) },
    ],
    instance: (random) => ({
      resourceType: "QuestionnaireResponse",
      questionnaire: url,
      status: random.pick(["completed", "completed", "amended", "in-progress"]),
      ...structuredClone(responseTo(random, items)),
    }),
  };
}

function responseTo(random: Random, items: any[] = []): object {
  const countFor = ({ repeats }: any) => random.pick(repeats ? [1, 1, 2, 3] : [1, 1, 1, 1, 1, 1, 1, 1, 1, 2]);
  const answerTo = (item: any) => {
    const isText = item.type === "open-choice" && random.chance(0.3);
    const type = random.chance(0.03)
      ? random.pick(Object.keys(ANSWERS))
      : isText
        ? "string"
        : ITEMS[item.type]!;
    return { [`value${capital(type)}`]: random.pick(ANSWERS[type]!), ...responseTo(random, item.item) };
  };
  const given = items
    .filter(({ required }) => random.chance(required ? 0.9 : 0.65))
    .flatMap((item): object[] => {
      const { linkId, type } = item;
      if (type === "group")
        return Array.from({ length: countFor(item) }, () => ({ linkId, ...responseTo(random, item.item) }));
      if (type === "display" || random.chance(0.05)) return [{ linkId }];
      return [{ linkId, answer: Array.from({ length: countFor(item) }, () => answerTo(item)) }];
    });
  return given.length > 0 ? { item: given } : {};
}
