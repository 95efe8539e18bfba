import { expect, it } from "vitest";
import { brief, diffOf } from "../diff/support.js";
import { coding, extensions, questionnaire, when } from "./support.js";

const first = { linkId: "first", type: "boolean" };
const pain = { linkId: "pain", text: "Pain?", type: "choice", answerOption: [coding("a"), coding("b")] };
const form = (...item: object[]) => [questionnaire("Form", item)];
const AT = "Questionnaire.item:";

it.each([
  ["nothing", [first, pain], []],
  ["a new optional question", [first, pain, { linkId: "more", type: "date" }], [`minor ${AT}more added`]],
  [
    "a new required question",
    [first, pain, { linkId: "more", type: "date", required: true }],
    [`major ${AT}more added writers`],
  ],
  ["a removed question", [first], [`major ${AT}pain removed writers api`]],
  ["another type", [{ ...first, type: "date" }, pain], [`major ${AT}first type writers readers`]],
  ["a lost option", [first, { ...pain, answerOption: [coding("a")] }], [`major ${AT}pain value-set writers`]],
  [
    "a new option",
    [first, { ...pain, answerOption: ["a", "b", "c"].map(coding) }],
    [`major ${AT}pain value-set readers`],
  ],
  ["new wording", [first, { ...pain, text: "Any pain?" }], [`patch ${AT}pain wording`]],
  [
    "a question that is now required",
    [{ ...first, required: true }, pain],
    [`major ${AT}first cardinality writers`],
  ],
  [
    "a new condition",
    [first, { ...pain, ...when("first", "=", { answerBoolean: true }) }],
    [`major ${AT}pain invariant writers`],
  ],
  [
    "a new limit",
    [first, { ...pain, ...extensions({ minLength: { valueInteger: 2 } }) }],
    [`major ${AT}pain limit writers`],
  ],
  ["another order", [pain, first], [`major ${AT}first slicing writers`]],
])("reports %s", async (_, item, expected) => {
  expect(brief((await diffOf(form(first, pain), form(...item))).changes)).toEqual(expected);
});

it("reports a new questionnaire as minor, and a removed one as major", async () => {
  const both = [...form(first), questionnaire("Other", [first])];
  expect((await diffOf(form(first), both)).bump).toBe("minor");
  expect((await diffOf(both, form(first))).bump).toBe("major");
});
