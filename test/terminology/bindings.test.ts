import { describe, expect, it } from "vitest";
import { concept, guardOf, observation, SYSTEM } from "../guards/support.js";
import { CANONICAL, CORE, profile, valueSet } from "../support/definitions.js";

const OTHER = "http://example.org/endless";
const setUrl = (name: string) => `${CANONICAL}/ValueSet/${name}`;
const listed = (...codes: string[]) => ({ system: SYSTEM, concept: codes.map((code) => ({ code })) });
const filtered = (op: string, value: string, property = "concept") => ({
  include: [{ system: SYSTEM, filter: [{ property, op, value }] }],
});

const CODES = ["test", "animal", "dog", "puppy", "cat"];
const codeSystem = {
  ...{ resourceType: "CodeSystem", url: SYSTEM, status: "active", content: "complete", caseSensitive: true },
  concept: [
    { code: "test" },
    { code: "animal", concept: [{ code: "dog", concept: [{ code: "puppy" }] }] },
    {
      code: "cat",
      property: [
        { code: "parent", valueCode: "animal" },
        { code: "purrs", valueBoolean: true },
      ],
    },
  ],
};
const pets = valueSet("Pets", { include: [listed("dog", "cat")] });

const bound = (binding: object, ...definitions: object[]) =>
  guardOf(
    profile("Bound", "Observation", { method: { binding: { strength: "required", ...binding } } }),
    codeSystem,
    ...definitions,
  );
const by = (method: object) => observation({ method });

describe("a value set", () => {
  it.each([
    ["a whole system, with its nested concepts", { include: [{ system: SYSTEM }] }, CODES],
    ["is-a", filtered("is-a", "animal"), ["animal", "dog", "puppy", "cat"]],
    ["descendent-of", filtered("descendent-of", "dog"), ["puppy"]],
    ["is-not-a", filtered("is-not-a", "dog"), ["test", "animal", "cat"]],
    ["generalizes", filtered("generalizes", "dog"), ["animal", "dog"]],
    ["a regex", filtered("regex", "..t", "code"), ["cat"]],
    ["a property", filtered("=", "true", "purrs"), ["cat"]],
    ["an exclude", { ...filtered("is-a", "dog"), exclude: [listed("dog")] }, ["puppy"]],
    [
      "another value set",
      { include: [{ valueSet: [setUrl("Pets")] }, listed("test")] },
      ["test", "dog", "cat"],
    ],
    [
      "what two have in common",
      { include: [{ ...listed("dog", "puppy"), valueSet: [setUrl("Pets")] }] },
      ["dog"],
    ],
  ])("expands %s", async (_, compose, members) => {
    const { errors } = await bound({ valueSet: setUrl("It") }, valueSet("It", compose), pets);
    expect(CODES.filter((code) => errors(by(concept(code))).length === 0)).toEqual(members);
  });

  it.each([
    [1, ["binding Observation.method"]],
    [2, []],
  ])(
    "uses a stored expansion of one code only if its total, %i, says that it is whole",
    async (total, expected) => {
      const expansion = { timestamp: "2020", total, contains: [{ system: OTHER, code: "a" }] };
      const { errors } = await bound(
        { valueSet: setUrl("It") },
        { ...valueSet("It", { include: [{ system: OTHER }] }), expansion },
      );
      expect(errors(by({ coding: [{ system: OTHER, code: "a" }] }))).toEqual([]);
      expect(errors(by({ coding: [{ system: OTHER, code: "b" }] }))).toEqual(expected);
    },
  );

  it("is found by URL and version", async () => {
    const versions = ["dog", "cat"].map((code, at) => ({
      ...valueSet("It", { include: [listed(code)] }),
      version: `${at + 1}.0.0`,
    }));
    const { errors } = await bound({ valueSet: `${setUrl("It")}|1.0.0` }, ...versions);
    expect(errors(by(concept("dog")))).toEqual([]);
    expect(errors(by(concept("cat")))).toEqual(["binding Observation.method"]);
  });

  it("that includes itself is not-checked", async () => {
    const { unchecked } = await bound(
      { valueSet: setUrl("It") },
      valueSet("It", { include: [{ valueSet: [setUrl("It")] }] }),
    );
    expect(unchecked(by(concept("dog")))).toEqual(["Observation.method"]);
  });
});

describe("a binding", () => {
  it("is met by one coding of several, and not by text or by a code of another system", async () => {
    const { errors } = await bound({ valueSet: pets.url }, pets);
    expect(errors(by(concept("animal", "dog")))).toEqual([]);
    expect(errors(by({ text: "dog" }))).toEqual(["binding Observation.method"]);
    expect(errors(by({ coding: [{ system: OTHER, code: "dog" }] }))).toEqual(["binding Observation.method"]);
  });

  it("that cannot be expanded is not-checked, unless the caller answers", async () => {
    const endless = valueSet("It", { include: [{ system: OTHER }] });
    const { errors, unchecked } = await bound({ valueSet: endless.url }, endless);
    const value = by({ coding: [{ system: OTHER, code: "a" }] });
    expect(unchecked(value)).toEqual(["Observation.method"]);
    expect(unchecked(value, { ignoreRules: ["not-checked"] })).toEqual([]);
    expect(unchecked(value, { memberOf: () => true })).toEqual([]);
    const asked: unknown[] = [];
    const memberOf = (...question: unknown[]) => !asked.push(question);
    expect(errors(value, { memberOf })).toEqual(["binding Observation.method"]);
    expect(asked).toEqual([[{ system: OTHER, code: "a" }, endless.url]]);
    expect(errors(by(concept("dog")))).toEqual(["binding Observation.method"]);
  });

  it("that is extensible still keeps codes within its maximum value set", async () => {
    const extension = [{ url: `${CORE}/elementdefinition-maxValueSet`, valueCanonical: pets.url }];
    const { errors } = await bound({ strength: "extensible", valueSet: setUrl("Missing"), extension }, pets);
    expect(errors(by({ text: "A bird" }))).toEqual(["binding Observation.method"]);
    expect(errors(by(concept("cat")))).toEqual([]);
    expect(errors(by(concept("animal")))).toEqual(["binding Observation.method"]);
  });

  it("that is preferred lets text stand alone, whatever its maximum value set", async () => {
    const extension = [{ url: `${CORE}/elementdefinition-maxValueSet`, valueCanonical: pets.url }];
    const { errors } = await bound({ strength: "preferred", valueSet: setUrl("Missing"), extension }, pets);
    expect(errors(by({ text: "A bird" }))).toEqual([]);
  });

  it.each([
    ["http://snomed.info/sct?fhir_vs=isa/123", "http://snomed.info/sct"],
    ["http://loinc.org/vs/LL1-9", "http://loinc.org"],
  ])("to the implicit value set %s refuses other systems", async (valueSet, system) => {
    const { errors, unchecked } = await bound({ strength: "required", valueSet });
    expect(errors(by(concept("cat")))).toEqual(["binding Observation.method"]);
    expect(errors(by({ coding: [{ system, code: "1" }] }))).toEqual([]);
    expect(unchecked(by({ coding: [{ system, code: "1" }] }))).toEqual(["Observation.method"]);
  });
});

describe("a Coding", () => {
  it.each([
    [{ system: SYSTEM, code: "puppy" }, []],
    [{ system: SYSTEM, code: "Puppy" }, ["error"]],
    [{ system: SYSTEM, version: "9", code: "bird" }, ["warning"]],
    [{ system: "http://hl7.org/fhir/administrative-gender", code: "bird" }, ["error"]],
    [{ system: "http://terminology.hl7.org/CodeSystem/v2-0203", code: "NEWER" }, ["warning"]],
    [{ system: "http://snomed.info/sct", code: "1" }, []],
    [{ system: pets.url, code: "dog" }, ["error"]],
  ])("%j is held to its code system as far as that is known", async (coding, severities) => {
    const { validate } = await bound({ strength: "example", valueSet: pets.url }, pets);
    const { issues } = validate(by({ coding: [coding] }));
    expect(issues.filter(({ rule }) => rule === "code-system").map(({ severity }) => severity)).toEqual(
      severities,
    );
  });
});
