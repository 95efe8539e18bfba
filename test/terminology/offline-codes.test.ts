import { describe, expect, it, vi } from "vitest";
import { concept, guardOf, observation, patient, SYSTEM } from "../guards/support.js";
import { CANONICAL, profile, valueSet } from "../support/definitions.js";

const UCUM = "http://unitsofmeasure.org";
const bound = (strength: string, name: string) => ({
  binding: { strength, valueSet: `${CANONICAL}/ValueSet/${name}` },
});
const codes = { resourceType: "CodeSystem", url: SYSTEM, status: "active", content: "complete" };
const guard = await guardOf(
  profile("Bound", "Observation", {
    method: bound("extensible", "Pets"),
    bodySite: bound("extensible", "Endless"),
    category: bound("required", "SomeUnits"),
  }),
  {
    ...codes,
    concept: [
      { code: "test" },
      { code: "dog", display: "Domestic dog", designation: [{ language: "de", value: "Hund" }] },
      { code: "wolf", display: "Wolf" },
    ],
  },
  {
    ...{ ...codes, url: `${SYSTEM}-fr`, content: "supplement", supplements: SYSTEM },
    concept: [{ code: "dog", designation: [{ language: "fr", value: "Chien" }] }],
  },
  valueSet("Pets", { include: [{ system: SYSTEM, concept: [{ code: "dog" }] }] }),
  valueSet("Endless", { include: [{ system: "http://snomed.info/sct" }] }),
  valueSet("SomeUnits", {
    include: [{ system: UCUM, filter: [{ property: "canonical", op: "=", value: "g" }] }],
  }),
);
const base = { profile: undefined };
const found = (value: object, options: object = {}) =>
  guard
    .validate(value, { ignoreRules: ["dom-6"], ...options })
    .issues.map(({ severity, rule, path }) => `${severity} ${rule} ${path}`);

describe("a UCUM unit", () => {
  const measured = (code: string) => observation({ valueQuantity: { value: 1, system: UCUM, code } });
  it.each([
    "mg",
    "mm[Hg]",
    "10*3/uL",
    "{tablet}",
    "{specific gravity}",
    "mL/min/{1.73_m2}",
    "/min",
    "%",
    "1",
    "kg/m2",
    "[iU]/L",
  ])("may be %s", (code) => expect(found(measured(code))).toEqual([]));

  it.each(["mmHg", "tablet", "mg/", "(mg", "mg//dL", "m g", "mcg", "constructor"])(
    "may not be %s",
    (code) => {
      const log = vi.spyOn(console, "log");
      expect(found(measured(code))).toEqual(["error code-system Observation.valueQuantity.code"]);
      expect(log).not.toHaveBeenCalled();
    },
  );

  it("is checked in the types that derive from Quantity", () => {
    const valueRange = { low: { value: 1, system: UCUM, code: "mcg" } };
    expect(found(observation({ valueRange }))).toEqual(["error code-system Observation.valueRange.low.code"]);
    const length = { value: 1, system: UCUM, code: "minutes" };
    const encounter = { resourceType: "Encounter", status: "finished", class: {}, length };
    expect(found(encounter, base)).toContain("error code-system Encounter.length.code");
  });

  it("is not thereby in a value set that filters units", () => {
    const category = [{ coding: [{ system: UCUM, code: "mg" }] }];
    expect(found(observation({ category }))).toEqual(["information not-checked Observation.category[0]"]);
  });
});

describe("a language tag", () => {
  it.each(["en", "he-IL", "zh-Hant-TW", "de-CH-1996", "es-419", "EN-us", "qaa", "x-own", "i-klingon"])(
    "may be %s",
    (language) => expect(found(observation({ language }))).toEqual([]),
  );

  it.each(["en_US", "english", "en-", "xx", "en-UK", "e"])("may not be %s", (language) =>
    expect(found(observation({ language }))).toEqual(["error binding Observation.language"]),
  );

  it("is left to the caller's hook first", () => {
    expect(found(observation({ language: "english" }), { memberOf: () => true })).toEqual([]);
    expect(found(observation({ language: "english" }), { memberOf: () => undefined })).toHaveLength(1);
  });
});

describe("a MIME type", () => {
  const photo = (contentType: string) => found(patient({ photo: [{ contentType }] }), base);
  it.each(["image/png", "text/plain; charset=UTF-8", "application/x-own+json"])("may be %s", (type) =>
    expect(photo(type)).toEqual([]),
  );
  it.each(["png", "image/", "image png/x"])("may not be %s", (type) =>
    expect(photo(type)).toEqual(["error binding Patient.photo[0].contentType"]),
  );
});

describe("an extensible binding", () => {
  it("warns of a code outside it", () => {
    expect(found(observation({ method: concept("wolf") }))).toEqual([
      "warning extensible-binding Observation.method",
    ]);
  });

  it.each([
    { method: concept("wolf", "dog") },
    { method: { text: "A wolf" } },
    { bodySite: concept("wolf") },
  ])("does not warn of %j", (more) => expect(found(observation(more))).toEqual([]));
});

describe("a display", () => {
  const shown = (display: string, more: object = {}) =>
    found(observation({ code: { coding: [{ system: SYSTEM, code: "dog", display }] }, ...more }));
  it.each(["Domestic dog", "domestic  DOG", "Hund", "Chien"])("may be %s", (display) =>
    expect(shown(display)).toEqual([]),
  );

  it("is warned of if it is another's, unless the resource is in another language", () => {
    expect(shown("Wolf")).toEqual(["warning display Observation.code.coding[0].display"]);
    expect(shown("Perro", { language: "es" })).toEqual([]);
  });
});
