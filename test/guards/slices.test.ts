import { describe, expect, it } from "vitest";
import { CORE, extension, profile, urlOf, valueSet } from "../support/definitions.js";
import { bundle, concept, entryOf, guardOf, observation, patient, slicedBy, SYSTEM } from "./support.js";

const phone = { system: "phone", value: "1", use: "home" };
const email = { system: "email", value: "a@example.org" };
const fax = { system: "fax", value: "2" };
const reachedBy = (...telecom: object[]) => patient({ telecom });

const telecoms = (slicing: object = {}, more: object = {}) =>
  guardOf(
    profile("Reachable", "Patient", {
      telecom: slicedBy("value", "system", slicing),
      "telecom.value": { min: 1 },
      "telecom:phone": { min: 1, max: "2" },
      "telecom:phone.system": { fixedCode: "phone" },
      "telecom:phone.use": { min: 1 },
      "telecom:email": {},
      "telecom:email.system": { fixedCode: "email" },
      ...more,
    }),
  );

describe("slicing", () => {
  it("holds an item to the common rules and its own slice's, and to no sibling's", async () => {
    const { errors } = await telecoms();
    expect(errors(reachedBy(email, fax, phone))).toEqual([]);
    expect(errors(reachedBy({ ...phone, use: undefined }, { system: "email" })).sort()).toEqual([
      "required Patient.telecom[0].use",
      "required Patient.telecom[1].value",
    ]);
  });

  it("counts the items of each slice", async () => {
    const { errors } = await telecoms();
    expect(errors(patient())).toContain("slice-min Patient.telecom");
    expect(errors(reachedBy(phone, phone, phone))).toEqual(["slice-max Patient.telecom"]);
  });

  it("says what a missing slice expects, and why the nearest item is not it", async () => {
    const { validate } = await telecoms();
    const { message } = validate(reachedBy({ ...fax, use: "home" })).issues.find(
      ({ rule }) => rule === "slice-min",
    )!;
    expect(message).toMatch(
      /slice phone \(system is "phone"\).*nearest item fails at Patient\.telecom\[0\]\.system/,
    );
  });

  it.each([
    [{ rules: "closed" }, [email, phone], [phone, fax], "slice-closed Patient.telecom[1]"],
    [{ rules: "openAtEnd" }, [phone, fax], [fax, phone], "slice-order Patient.telecom[1]"],
    [{ ordered: true }, [phone, fax, email], [email, phone], "slice-order Patient.telecom[1]"],
  ])("keeps to %o", async (slicing, good, bad, error) => {
    const { errors } = await telecoms(slicing);
    expect(errors(reachedBy(...good))).toEqual([]);
    expect(errors(reachedBy(...bad))).toEqual([error]);
  });

  it("refuses an item that matches two slices", async () => {
    const { errors } = await telecoms({}, { "telecom:email.system": { fixedCode: "phone" } });
    expect(errors(reachedBy(phone))).toEqual(["slice-ambiguous Patient.telecom[0]"]);
  });

  it("gives the default slice what is in no other", async () => {
    const more = { "telecom:@default": {}, "telecom:@default.rank": { min: 1 } };
    const { errors } = await telecoms({ rules: "closed" }, more);
    expect(errors(reachedBy(phone, fax))).toEqual(["required Patient.telecom[1].rank"]);
  });

  it("counts the items of a reslice for its parent too", async () => {
    const { errors } = await telecoms(
      {},
      {
        "telecom:phone": { min: 1, max: "2", ...slicedBy("value", "use") },
        "telecom:phone/work": { min: 1 },
        "telecom:phone/work.use": { fixedCode: "work" },
      },
    );
    const work = { ...phone, use: "work" };
    expect(errors(reachedBy(work))).toEqual([]);
    expect(errors(reachedBy(phone))).toEqual(["slice-min Patient.telecom"]);
    expect(errors(reachedBy(work, phone, phone))).toEqual(["slice-max Patient.telecom"]);
  });
});

const coded = (code: string, more: object = {}) => ({ code: concept(code), ...more });
const required = (name: string) => ({
  binding: { strength: "required", valueSet: `http://example.org/fhir/ValueSet/${name}` },
});
const definitions = [
  valueSet("Listed", { include: [{ system: SYSTEM, concept: [{ code: "a" }] }] }),
  valueSet("Endless", { include: [{ system: SYSTEM }] }),
  profile("Low", "Quantity", { comparator: { min: 1, fixedCode: "<" } }),
  profile("Active", "Patient", { active: { min: 1, fixedBoolean: true } }),
  extension("Kind", { "value[x]": { type: [{ code: "code" }] } }),
];

/** An Observation profile with one slice of `list`, which is required and closed. */
function oneSlice(list: string, slicing: any, elements: Record<string, object>) {
  const below = Object.entries(elements).map(([path, rule]) => [
    `${list}:it${path}`,
    path ? rule : { min: 1, ...rule },
  ]);
  const all = {
    [list]: { slicing: { ...slicing?.slicing, rules: "closed" } },
    [`${list}:it`]: { min: 1 },
    ...Object.fromEntries(below),
  };
  return guardOf(profile("Sliced", "Observation", all), ...definitions);
}

describe("a discriminator", () => {
  const kind = (valueCode: string) => coded("a", { extension: [{ url: urlOf("Kind"), valueCode }] });

  it.each([
    [
      "a pattern, which one coding of several meets",
      slicedBy("pattern", "code"),
      { ".code": { patternCodeableConcept: concept("a") } },
      { code: concept("b", "a") },
      coded("b"),
    ],
    [
      "a value within a pattern",
      slicedBy("value", "code.coding.code"),
      { ".code": { patternCodeableConcept: concept("a") } },
      coded("a"),
      coded("b"),
    ],
    [
      "a required binding",
      slicedBy("value", "code"),
      { ".code": required("Listed") },
      coded("a"),
      coded("b"),
    ],
    [
      "presence",
      slicedBy("exists", "dataAbsentReason"),
      { ".dataAbsentReason": { min: 1 } },
      coded("a", { dataAbsentReason: concept("a") }),
      coded("a"),
    ],
    [
      "absence",
      slicedBy("exists", "value"),
      { ".value[x]": { max: "0" } },
      coded("a"),
      coded("a", { valueString: "a" }),
    ],
    [
      "a type",
      slicedBy("type", "value"),
      { ".value[x]": { type: [{ code: "string" }] } },
      coded("a", { valueString: "a" }),
      coded("a", { valueInteger: 1 }),
    ],
    [
      "a profile",
      slicedBy("profile", "value"),
      { ".value[x]": { type: [{ code: "Quantity", profile: [urlOf("Low")] }] } },
      coded("a", { valueQuantity: { comparator: "<" } }),
      coded("a", { valueQuantity: { comparator: ">" } }),
    ],
    [
      "the value of an extension",
      slicedBy("value", `extension('${urlOf("Kind")}').value`),
      {
        ".extension:kind": { type: [{ code: "Extension", profile: [urlOf("Kind")] }] },
        ".extension:kind.value[x]": { fixedCode: "a" },
      },
      kind("a"),
      kind("b"),
    ],
    [
      "left out, so that the slice's rules decide",
      undefined,
      { ".interpretation": { min: 1 } },
      coded("a", { interpretation: [concept("a")] }),
      coded("a"),
    ],
  ])("can be %s", async (_, slicing, elements, inside, outside) => {
    const { errors, unchecked } = await oneSlice("component", slicing, elements);
    expect(errors(observation({ component: [inside] }))).toEqual([]);
    expect(unchecked(observation({ component: [inside] }))).toEqual([]);
    expect(errors(observation({ component: [outside] }))).toEqual([
      "slice-closed Observation.component[0]",
      "slice-min Observation.component",
    ]);
  });

  it("can be the type of a resource", async () => {
    const { errors } = await guardOf(
      profile("WithPatient", "Bundle", {
        entry: slicedBy("type", "resource"),
        "entry:patient": { min: 1 },
        "entry:patient.resource": { type: [{ code: "Patient", profile: [urlOf("Active")] }] },
      }),
      ...definitions,
    );
    const holding = (resource: object) => bundle("collection", [entryOf({ ...resource, id: "a" })]);
    expect(errors(holding(observation()))).toEqual(["slice-min Bundle.entry"]);
    expect(errors(holding(patient()))).toEqual(["required Bundle.entry[0].resource.active"]);
  });

  it("that cannot be decided is not-checked, and neither misses the slice nor breaks the closed list", async () => {
    const { errors, unchecked } = await oneSlice("category", slicedBy("value", "$this"), {
      "": required("Endless"),
    });
    const value = observation({ category: [concept("a")] });
    expect(errors(value)).toEqual([]);
    expect(unchecked(value)).toEqual(["Observation.category[0]"]);
    expect(errors(value, { memberOf: () => false })).toContain("slice-min Observation.category");
  });

  it.each([
    ["profile", "resolve()"],
    ["value", "resolve().active"],
  ])("of %s at %s tests the target, or is not-checked", async (type, path) => {
    const target = { type: [{ code: "Reference", targetProfile: [urlOf("Active")] }] };
    const { errors, unchecked } = await oneSlice("focus", slicedBy(type, path), { "": target });
    const containing = (active: boolean) =>
      observation({ contained: [patient({ id: "p", active })], focus: [{ reference: "#p" }] });
    expect(errors(containing(true))).toEqual([]);
    expect(errors(containing(false))).toContain("slice-min Observation.focus");

    const remote = observation({ focus: [{ reference: "Patient/1" }] });
    expect(errors(remote)).toEqual([]);
    expect(unchecked(remote)).toEqual(["Observation.focus[0]"]);
    expect(unchecked(remote, { resolve: () => patient({ active: true }) })).toEqual([]);
    expect(errors(remote, { resolve: () => patient({ active: false }) })).toContain(
      "slice-min Observation.focus",
    );
  });

  it("reads the type of a target from the reference", async () => {
    const target = { type: [{ code: "Reference", targetProfile: [`${CORE}/Device`] }] };
    const { errors } = await oneSlice("focus", slicedBy("type", "resolve()"), { "": target });
    expect(errors(observation({ focus: [{ reference: "Device/1" }] }))).toEqual([]);
    expect(errors(observation({ focus: [{ reference: "Group/1" }] }))).toContain(
      "slice-min Observation.focus",
    );
  });
});

describe("a discriminator that is a fixed object", () => {
  const guard = (slicing: object = {}) =>
    guardOf(
      profile("Fixed", "Observation", {
        category: slicedBy("value", "$this", slicing),
        "category:a": { min: 1, fixedCodeableConcept: concept("a") },
      }),
    );

  it.each([{ ...concept("a"), text: "A" }, concept("a", "b")])(
    "takes in %j, and refuses it",
    async (item) => {
      const { errors } = await guard();
      expect(errors(observation({ category: [concept("a"), item] }))).toEqual([
        "fixed Observation.category[1]",
      ]);
    },
  );

  it("leaves another value out", async () => {
    const value = observation({ category: [concept("a"), concept("b")] });
    expect((await guard()).errors(value)).toEqual([]);
    expect((await guard({ rules: "closed" })).errors(value)).toEqual([
      "slice-closed Observation.category[1]",
    ]);
  });
});

it("a pattern on the sliced element does not hide what tells its slices apart", async () => {
  const coding = (code: string) => ({ patternCoding: { system: SYSTEM, code } });
  const { errors } = await guardOf(
    profile("Common", "Observation", {
      category: {
        ...slicedBy("pattern", "coding"),
        patternCodeableConcept: { coding: [{ system: SYSTEM }] },
      },
      "category:a": { min: 1 },
      "category:a.coding": coding("a"),
      "category:b": { max: "1" },
      "category:b.coding": coding("b"),
    }),
  );
  expect(errors(observation({ category: [concept("a"), concept("b")] }))).toEqual([]);
  expect(errors(observation({ category: [concept("b")] }))).toEqual(["slice-min Observation.category"]);
});

it("a slice goes by what it says at the discriminator, though it says more of the whole item", async () => {
  const { errors } = await guardOf(
    profile("Narrow", "Patient", {
      identifier: slicedBy("pattern", "type"),
      "identifier:a": { patternIdentifier: { type: { ...concept("a"), text: "A" } } },
      "identifier:a.type": { patternCodeableConcept: concept("a") },
    }),
  );
  const typed = (type: object) => errors(patient({ identifier: [{ type }] }));
  expect([typed({ ...concept("a"), text: "A" }), typed(concept("b"))]).toEqual([[], []]);
  expect(typed(concept("a"))).toEqual(["pattern Patient.identifier[0]"]);
});

describe("a list that is sliced in two ways", () => {
  const bySystem = (id: string) => ({
    [id]: slicedBy("value", "system"),
    [`${id}:ours`]: { min: 1 },
    [`${id}:ours.system`]: { min: 1, fixedUri: SYSTEM },
  });
  const byCode = (id: string) => ({
    [id]: slicedBy("value", "code", { rules: "closed" }),
    [`${id}:a`]: { min: 1, max: "1" },
    [`${id}:a.code`]: { min: 1, fixedCode: "a" },
  });
  const named = { type: [{ code: "CodeableConcept", profile: [urlOf("Concept")] }] };
  const withType = (inType: typeof byCode, inResource: typeof byCode) => [
    profile("Two", "Observation", { "component.code": named, ...inResource("component.code.coding") }),
    profile("Concept", "CodeableConcept", inType("coding")),
  ];
  const withSlice = [
    profile("Two", "Observation", {
      component: slicedBy("exists", "interpretation"),
      ...byCode("component.code.coding"),
      "component:plain": {},
      ...bySystem("component:plain.code.coding"),
      "component:plain.interpretation": { max: "0" },
    }),
  ];

  it.each([
    ["a datatype's profile and the resource's", withType(byCode, bySystem)],
    ["the same the other way round", withType(bySystem, byCode)],
    ["a sliced element and its slice", withSlice],
  ])("is sorted by each: %s", async (_, definitions) => {
    const { errors } = await guardOf(...definitions);
    const coded = (code: object) => [...new Set(errors(observation({ component: [{ code }] })))];
    const list = "Observation.component[0].code.coding";
    expect(coded(concept("a"))).toEqual([]);
    expect(coded(concept("a", "b"))).toEqual([`slice-closed ${list}[1]`]);
    expect(coded(concept("a", "a"))).toEqual([`slice-max ${list}`]);
    expect(coded({ coding: [{ system: "urn:a:b", code: "a" }] })).toEqual([`slice-min ${list}`]);
  });
});

describe("two slices for the same items", () => {
  const slice = (id: string, more: object) => ({
    [id]: more,
    [`${id}.system`]: { min: 1, fixedUri: SYSTEM },
  });
  const coded = (code: object) => observation({ code });

  it("both hold, if a datatype's profile has one and the resource's profile the other", async () => {
    const { errors } = await guardOf(
      profile("Twins", "Observation", {
        code: { type: [{ code: "CodeableConcept", profile: [urlOf("Concept")] }] },
        "code.coding": slicedBy("pattern", "system", { rules: "closed" }),
        ...slice("code.coding:mine", { min: 1, max: "1" }),
      }),
      profile("Concept", "CodeableConcept", {
        coding: slicedBy("value", "system"),
        ...slice("coding:theirs", { min: 1 }),
        "coding:theirs.code": { min: 1 },
      }),
    );
    expect(errors(coded(concept("a")))).toEqual([]);
    expect(errors(coded(concept("a", "b")))).toEqual(["slice-max Observation.code.coding"]);
    expect(errors(coded({ coding: [{ system: SYSTEM }] }))).toEqual([
      "required Observation.code.coding[0].code",
    ]);
    expect(errors(coded({ coding: [{ system: SYSTEM, code: "a" }, { code: "a" }] }))).toEqual([
      "slice-closed Observation.code.coding[1]",
    ]);
  });

  it("are ambiguous in one profile", async () => {
    const { errors } = await guardOf(
      profile("Twice", "Observation", {
        "code.coding": slicedBy("value", "system"),
        ...slice("code.coding:a", {}),
        ...slice("code.coding:b", {}),
      }),
    );
    expect(errors(coded(concept("a")))).toEqual(["slice-ambiguous Observation.code.coding[0]"]);
  });
});
