// A primitive and its `_name` half are one element.
import { ABSENT, invariant, observation, patient, slicedBy } from "../guards/support.js";
import { profile, urlOf } from "../support/definitions.js";
import { casesFor, simpleExtension, standard, uses, withExtension, type Topic } from "./cases.js";

const role = (valueCode: string) => withExtension("Role", { valueCode });
const ROLE = `extension('${urlOf("Role")}')`;
const hasRole = (id: string, fixedCode?: string) => ({
  [`${id}.extension:role`]: uses("Role", { min: 1, max: "1" }),
  ...(fixedCode && { [`${id}.extension:role.value[x]`]: { fixedCode } }),
});
const on = (type: string, ...expressions: string[]) => ({
  context: expressions.map((expression) => ({ type, expression })),
});
const mark = (name: string) => withExtension(name, { valueString: "a" });
const named = (name: object) => patient({ name: [name] });
const form = (item: object) => ({
  resourceType: "Questionnaire",
  status: "draft",
  item: [{ linkId: "a", ...item }],
});
const NO_NAME = "slice-min Patient.name";
const NO_GIVEN = "slice-min Patient.name[0].given";
const ON_ITEM = "extension-context Questionnaire.item[0].extension[0]";

export const primitives: Topic = {
  definitions: [
    simpleExtension("Role", "code"),
    profile("ByOwnExtension", "Patient", {
      "name.given": slicedBy("value", `${ROLE}.value`),
      "name.given:called": { min: 1, max: "1", maxLength: 4 },
      ...hasRole("name.given:called", "called"),
    }),
    profile("ByPresence", "Patient", {
      "name.given": slicedBy("exists", ROLE, { rules: "closed" }),
      "name.given:marked": { max: "1" },
      ...hasRole("name.given:marked"),
      "name.given:plain": { min: 1 },
      "name.given:plain.extension:role": uses("Role", { max: "0" }),
    }),
    profile("ByExtensionUrl", "Patient", {
      "name.given": slicedBy("value", "extension.url"),
      "name.given:marked": { min: 1 },
      ...hasRole("name.given:marked"),
    }),
    profile("BySingleChild", "Patient", {
      name: slicedBy("value", `family.${ROLE}.value`),
      "name:own": { min: 1 },
      ...hasRole("name:own.family", "own"),
    }),
    profile("ByRepeatingChild", "Patient", {
      name: slicedBy("value", `given.${ROLE}.value.ofType(code)`),
      "name:own": { min: 1 },
      ...hasRole("name:own.given", "own"),
    }),
    profile("ByChildId", "Patient", {
      name: slicedBy("value", "family.id"),
      "name:own": { min: 1 },
      "name:own.family.id": { fixedString: "own" },
    }),
    profile("ByPatternHalf", "Patient", {
      name: slicedBy("value", `family.${ROLE}.value`),
      "name:own": { min: 1, patternHumanName: { _family: role("own") } },
    }),
    profile("ByChoice", "Observation", {
      component: slicedBy("value", `value.ofType(string).${ROLE}.value`),
      "component:own": { min: 1 },
      "component:own.value[x]": { type: [{ code: "string" }] },
      ...hasRole("component:own.value[x]", "own"),
    }),
    profile("StringWithRole", "string", { "extension:role": uses("Role", { min: 1 }) }),
    profile("ByStringProfile", "Patient", {
      name: slicedBy("profile", "given"),
      "name:own": { min: 1 },
      "name:own.given": { type: [{ code: "string", profile: [urlOf("StringWithRole")] }] },
    }),
    profile("FixedParts", "Patient", {
      active: { fixedBoolean: false },
      gender: { fixedCode: "other", ...invariant("fix-1", "hasValue()") },
      "name.given": { fixedString: "A" },
      "name.family": { patternString: "B" },
      "name.text.value": { fixedString: "C" },
      "address.city": { fixedString: "D", _fixedString: role("own") },
      "address.state": { patternString: "E", _patternString: role("own") },
    }),
    simpleExtension("OnFirstGiven", "string", on("fhirpath", "Patient.name.given.first()")),
    simpleExtension("OnOfficial", "string", on("fhirpath", "name.where(use = 'official').family")),
    simpleExtension("OnOldDate", "string", {
      ...on("element", "Patient.birthDate"),
      contextInvariant: ["$this is date and $this < @2000-01-01"],
    }),
    simpleExtension("OnShortText", "string", {
      ...on("element", "HumanName.given", "Patient.gender"),
      contextInvariant: ["hasValue() implies length() <= %extension.value.length()"],
    }),
    simpleExtension("OnAbsent", "string", {
      contextInvariant: ["hasValue().not() and extension.count() = 1"],
    }),
  ],
  cases: [
    ...casesFor(
      "ByOwnExtension",
      ["the second item", named({ given: ["Alexandra", "Al"], _given: [null, role("called")] })],
      ["an item with no value", named({ _given: [role("called")] })],
      ["another role", named({ given: ["Al"], _given: [role("birth")] }), NO_GIVEN],
      [
        "the slice's rules",
        named({ given: ["Al", "Alexandra"], _given: [null, role("called")] }),
        "max-length Patient.name[0].given[1]",
      ],
    ),
    ...casesFor(
      "ByPresence",
      ["one of each", named({ given: ["A", "B"], _given: [role("a"), null] })],
      ["none without", named({ given: ["A"], _given: [role("a")] }), NO_GIVEN],
    ),
    ...casesFor(
      "ByExtensionUrl",
      ["there", named({ given: ["A"], _given: [role("a")] })],
      ["not there", named({ given: ["A"] }), NO_GIVEN],
    ),
    ...["BySingleChild", "ByPatternHalf"].flatMap((name) =>
      casesFor(
        name,
        ["there", named({ family: "A", _family: role("own") })],
        ["with no value", named({ _family: role("own") })],
        ["on the name itself", named({ family: "A", ...role("own") }), NO_NAME],
      ),
    ),
    ...casesFor(
      "ByRepeatingChild",
      ["there", named({ given: ["A"], _given: [role("own")] })],
      ["another role", named({ given: ["A"], _given: [role("other")] }), NO_NAME],
    ),
    ...casesFor(
      "ByChildId",
      ["there", named({ family: "A", _family: { id: "own" } })],
      ["not there", named({ family: "A" }), NO_NAME],
    ),
    ...casesFor(
      "ByChoice",
      [
        "there",
        observation({ component: [{ code: { text: "a" }, valueString: "A", _valueString: role("own") }] }),
      ],
      [
        "not there",
        observation({ component: [{ code: { text: "a" }, valueString: "A" }] }),
        "slice-min Observation.component",
      ],
    ),
    ...casesFor(
      "ByStringProfile",
      ["met", named({ given: ["A"], _given: [role("a")] })],
      ["not met", named({ given: ["A"] }), NO_NAME],
    ),
    ...casesFor(
      "FixedParts",
      ["an id is no content", patient({ active: false, _active: { id: "a" } })],
      [
        "an extension",
        patient({ active: false, _active: role("a") }),
        "fixed Patient.active",
        "no extension",
      ],
      ["beside another rule", patient({ gender: "other", _gender: role("a") }), "fixed Patient.gender"],
      [
        "in a list",
        named({ given: ["A", "A"], _given: [null, role("a")] }),
        "fixed Patient.name[0].given[1]",
      ],
      ["a pattern allows one", named({ family: "B", _family: role("a") })],
      ["so does a fixed value child", named({ text: "C", _text: role("a") })],
      ["the extensions that are fixed", patient({ address: [{ city: "D", _city: role("own") }] })],
      ["without them", patient({ address: [{ city: "D" }] }), "fixed Patient.address[0].city"],
      [
        "a pattern's, and more",
        patient({
          address: [
            { state: "E", _state: { extension: [...role("a").extension, ...role("own").extension] } },
          ],
        }),
      ],
      [
        "not a pattern's",
        patient({ address: [{ state: "E", _state: role("a") }] }),
        "pattern Patient.address[0].state",
      ],
    ),
    ...casesFor(
      undefined,
      ["a path to an item", named({ given: ["A", "A"], _given: [mark("OnFirstGiven"), null] })],
      [
        "an equal item beside it",
        named({ given: ["A", "A"], _given: [null, mark("OnFirstGiven")] }),
        "extension-context Patient.name[0].given[1].extension[0]",
      ],
      ["a path to a primitive with no value", named({ use: "official", _family: mark("OnOfficial") })],
      [
        "a path that leads elsewhere",
        named({ use: "old", family: "A", _family: mark("OnOfficial") }),
        "extension-context Patient.name[0].family.extension[0]",
      ],
      ["an invariant on a date", patient({ birthDate: "1980-01-01", _birthDate: mark("OnOldDate") })],
      [
        "one that fails",
        patient({ birthDate: "2010-01-01", _birthDate: mark("OnOldDate") }),
        "extension-context Patient.birthDate.extension[0]",
      ],
      ["%extension and an item", named({ given: ["Bo", "A"], _given: [null, mark("OnShortText")] })],
      [
        "%extension and another",
        named({ given: ["Bo", "A"], _given: [mark("OnShortText"), null] }),
        "extension-context Patient.name[0].given[0].extension[0]",
      ],
      ["an invariant on absence", patient({ _active: mark("OnAbsent") })],
      [
        "false is a value",
        patient({ active: false, _active: mark("OnAbsent") }),
        "extension-context Patient.active.extension[0]",
      ],
      [
        "a display category",
        form({
          type: "display",
          ...standard("questionnaire-displayCategory", { valueCodeableConcept: { text: "a" } }),
        }),
      ],
      [
        "minOccurs where required",
        form({ type: "string", required: true, ...standard("questionnaire-minOccurs", { valueInteger: 2 }) }),
      ],
      [
        "minOccurs of 0",
        form({
          type: "string",
          required: false,
          ...standard("questionnaire-minOccurs", { valueInteger: 0 }),
        }),
      ],
      [
        "minOccurs where required is open",
        form({
          type: "string",
          _required: ABSENT,
          ...standard("questionnaire-minOccurs", { valueInteger: 2 }),
        }),
      ],
      [
        "minOccurs where optional",
        form({
          type: "string",
          required: false,
          ...standard("questionnaire-minOccurs", { valueInteger: 2 }),
        }),
        ON_ITEM,
      ],
      [
        "a slider on text",
        form({ type: "string", ...standard("questionnaire-sliderStepValue", { valueInteger: 2 }) }),
        ON_ITEM,
      ],
      [
        "a slider on an element's definition",
        profile("Slid", "Patient", {
          "multipleBirth[x]": {
            type: [{ code: "integer" }],
            ...standard("questionnaire-sliderStepValue", { valueInteger: 2 }),
          },
        }),
      ],
    ),
  ],
};
