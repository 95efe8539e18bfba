import { describe, expect, it } from "vitest";
import { compileExpression, compileInvariant, createSchema } from "../../generator/fhirpath/index.js";
import { R4 } from "../../generator/versions/r4.js";
import { FhirPathError } from "../../packages/runtime/src/fhirpath/index.js";
import {
  contextAt,
  coreDefinition,
  environment,
  evaluate,
  invariant,
  load,
  moduleOf,
  typeErrors,
} from "./support.js";

const absent = { extension: [{ url: "absent", valueCode: "unknown" }] };
const patient = {
  resourceType: "Patient",
  contained: [
    { resourceType: "Practitioner", id: "a", birthDate: "1970-01-01", name: [{ family: "Katz" }] },
    {
      resourceType: "Observation",
      id: "b",
      valueQuantity: { value: 2, unit: "kg" },
      referenceRange: [{ text: "x" }],
    },
  ],
  extension: [{ url: "age", valueAge: { value: 3, system: "http://unitsofmeasure.org", code: "a" } }],
  modifierExtension: [{ url: "flag", valueBoolean: true }],
  name: [
    { family: "Levi", given: ["Noa", null], _given: [null, absent], period: { start: "2020-01" } },
    { use: "old", given: ["Dan"] },
  ],
  _birthDate: absent,
  deceasedBoolean: false,
  generalPractitioner: [{ reference: "#a" }],
};

const QUERIES: [string, unknown[]][] = [
  ["birthDate.exists() | birthDate.hasValue()", [true, false]],
  ["birthDate.extension('absent').value", ["unknown"]],
  ["name.given.count()", [3]],
  ["name.given.extension.count()", [1]],
  ["name.given.select(length()).count()", [2]],
  ["name.given.select($this = 'Noa').anyTrue()", [true]],
  ["name.where(use = 'old').given = 'Dan'", [true]],
  ["name.given = 'Dan'", [false]],
  ["name.where($index = 1).given", ["Dan"]],
  ["deceased is boolean and deceased.not()", [true]],
  ["extension.value.ofType(Quantity) > 24 'mo'", [true]],
  ["contained.value > 1500 'g'", [true]],
  ["contained.reference.exists()", [false]],
  ["contained.ofType(DomainResource).id", ["a", "b"]],
  ["generalPractitioner.resolve().ofType(Practitioner).name.family", ["Katz"]],
  ["generalPractitioner.resolve().birthDate < @1980", [true]],
  ["generalPractitioner.all(resolve() is Organization)", [false]],
  ["name.descendants().ofType(dateTime)", ["2020-01"]],
  ["children().ofType(HumanName).count()", [2]],
  ["name.all(given.where(hasValue()).all($this in %resource.name.given))", [true]],
  ["name.select(defineVariable('n', family).select(given.first() & %n))", ["NoaLevi", "Dan"]],
  [
    "extension.select(defineVariable('outer').select(%resource.extension.where(url = %outer.url).url))",
    ["age"],
  ],
  ["iif(active, 'a', 'b') = 'c'", [false]],
  ["gender = 'male' and gender != 'female'", []],
  ["0.1 + 0.2 = 0.3 and 100.1 - 100 = 0.1 and -7 mod 2 = -1 and 0.3 div 0.1 = 3", [true]],
  ["(@2020-01-01T10:00:00Z | @2020-01-01T12:00:00+02:00).count()", [1]],
  ["(1 'kg' | 1000 'g').count()", [1]],
  ["@2020-01-31 + 1 month | @2020 + 23 months | @T23:30 + 1 hour", ["2020-02-29", "2021", "00:30"]],
  ["(1 'm' + 50 'cm').toString() | 2 'h'.toQuantity('min').toString()", ["1.5 'm'", "120 'min'"]],
  ["'2021-02-29'.convertsToDate()", [false]],
  ["'é€'.encode('base64') | 'w6nigqw='.decode('base64')", ["w6nigqw=", "é€"]],
  ["'ab'.replaceMatches('(?<x>a)', '[$0${x}$1]')", ["[aaa]b"]],
  ["'ab'.matchesFull(name.family.select('a.'))", [true]],
];

describe("expressions", () => {
  it.each(QUERIES)("%s", (expression, expected) => {
    expect(evaluate(expression, patient)).toEqual(expected);
  });

  it("type-check", () => {
    const emitted = QUERIES.map(
      ([expression]) => (compileExpression(expression, contextAt("Patient")) as any).code,
    );
    expect(typeErrors(moduleOf("Query", emitted))).toBe("");
  });

  it.each([
    [String.raw`^\\p{Alpha}+\\-\\d$`, "ab-1", "é-1"],
    [String.raw`^\\p{L}+$`, "שלום", "a1"],
    [String.raw`^\\p{IsHebrew}+$`, "שלום", "abc"],
    [String.raw`\\A\\Qa.b/\\E\\z`, "a.b/", "axb/"],
    ["(?i)^abc$", "ABC", "abd"],
    ["^[a-c[x-z]]+$", "ax", "am"],
    [String.raw`^[\\w-.]+$`, "a-b.c", "a,b"],
    [String.raw`^\\S+$`, "a\u00a0b", "a b"],
    [String.raw`^[\\s\\S]{2}]$`, "\u00a0 ]", "a]"],
    [String.raw`^\d+$`, "12", "d"],
  ])("read the Java pattern %s", (pattern, good, bad) => {
    const test = invariant(`matches('${pattern}')`, "string");
    expect([good, bad].map((text) => test(text, environment(undefined)))).toEqual([true, false]);
  });

  it.each(["name.given.length()", "name.single()", "1.repeat($this + 1)", "'a'.matches('(' & id)"])(
    "throw a FhirPathError without instance data for %s",
    (expression) => {
      expect(() => evaluate(expression, patient)).toThrow(FhirPathError);
      expect(() => evaluate(expression, patient)).not.toThrow(/Noa|Levi/);
    },
  );
});

describe("invariants", () => {
  it.each([
    ["active", false],
    ["active = true implies gender.exists()", false],
    ["deceased", false],
    ["name", true],
    ["nonsense.empty()", true],
    ["deceasedBoolean = false", true],
    ['name.family = "Levi"', true],
    ["text.div.empty()", true],
    ["deceased is Boolean", false],
    ["deceased.ofType(Boolean).exists()", true],
    ["name.as(HumanName).count() = 2", true],
    ["extension('flag').value", true],
    ["name.family.value = 'Levi'", true],
    ["birthDate != @2000", true],
  ])("%s is %s", (expression, expected) => {
    expect(invariant(expression, "Patient")(patient, environment(patient))).toBe(expected);
  });

  it.each([
    ["name.(", /not valid FHIRPath/],
    ["name.frobnicate()", /frobnicate\(\) is not supported/],
    ["%terminologies.exists()", /%terminologies is not defined/],
    ["name.is(Nonsense)", /type Nonsense is not known/],
    ["name.where()", /does not take 0 arguments/],
    ["id.matches('[a-z&&[^b]]')", /character classes/],
    ["id.matches('(')", /regular expression/],
  ])("refuse %s with a reason", (expression, reason) => {
    expect(compileInvariant(expression, contextAt("Patient"))).toEqual({
      ok: false,
      reason: expect.stringMatching(reason),
    });
  });

  it("emits code that grows in step with a chain of operators", () => {
    for (const operator of ["xor", "and", "implies", "!="]) {
      const terms = Array.from({ length: 14 }, (_, index) => `(gender = '${index}')`);
      const compiled: any = compileInvariant(terms.join(` ${operator} `), contextAt("Patient"));
      expect(compiled.code.print().length).toBeLessThan(5000);
    }
  });

  it("reads a primitive's extensions from its sibling", () => {
    const test = invariant("hasValue() or extension('absent').exists()", "Patient.birthDate");
    const env = environment(patient);
    expect([test("2000", env), test(undefined, env, absent), test(undefined, env, { id: "a" })]).toEqual([
      true,
      true,
      false,
    ]);
  });

  it("asks the environment about value sets and profiles", () => {
    const test = invariant("deceased.memberOf(%`vs-a`) and conformsTo('b')", "Patient");
    const asked: unknown[] = [];
    const answer = (...question: unknown[]) => asked.push(question) > 0;
    expect(test(patient, environment(patient, { memberOf: answer, conformsTo: answer }))).toBe(true);
    expect(asked).toEqual([
      [false, "http://hl7.org/fhir/ValueSet/a"],
      [patient, "b"],
    ]);
  });

  it.each([
    ["deceased.memberOf('a')", {}],
    ["deceased.memberOf('a')", { valueSet: () => undefined }],
    ["conformsTo('a')", { profile: () => undefined }],
    ["%resource.contained.name.ofType(HumanName).exists()", {}],
    ["extension.value < 1 'furlong'", {}],
  ])("leaves %s undecided each time", (expression, overrides) => {
    const test = invariant(expression, "Patient", undefined, overrides);
    const env = environment(patient);
    const counts = [1, 2].map(() => (test(patient, env), env.reasons.splice(0).length));
    expect(counts).toEqual([1, 1]);
  });

  it("is undecided when it needs a resource and a datatype is checked alone", () => {
    const env = environment(undefined);
    invariant("%resource.id.exists()", "HumanName")({}, env);
    expect(env.reasons).toContain("it needs the resource that holds this value");
  });

  it("follows a logical model's own elements, base and content references", () => {
    const model = (name: string, baseDefinition: string, elements: any[]): any => ({
      url: `http://example.org/${name}`,
      kind: "logical",
      derivation: "specialization",
      baseDefinition,
      differential: { element: [{ path: name }, ...elements] },
    });
    const models = [
      model("Parent", "http://hl7.org/fhir/StructureDefinition/Element", [
        { path: "Parent.at", max: "1", type: [{ code: "instant" }] },
      ]),
      model("Log", "http://example.org/Parent", [
        { path: "Log.step", max: "*", type: [{ code: "BackboneElement" }] },
        { path: "Log.step.class", max: "*", type: [{ code: "http://example.org/Parent" }] },
        { path: "Log.step.step", max: "*", contentReference: "#Log.step" },
      ]),
    ];
    const schema = createSchema(
      (url) => models.find((entry) => entry.url === url) ?? coreDefinition(url),
      R4.fhirPath,
    );
    const focus = { definition: "http://example.org/Log", path: "Log" };
    const compiled: any = compileInvariant(
      "Log.step.step.class.all(at > %resource.at)",
      contextAt("", undefined, { schema, focus }),
    );
    const results = ["2020-01-01T09:00:00-05:00", "2020-01-01T11:00:00+05:00"].map((at) => {
      const log = { at: "2020-01-01T10:00:00Z", step: [{ step: [{ class: [{ at }] }] }] };
      return load(compiled.code)(log, environment(log));
    });
    expect(results).toEqual([true, false]);
  });
});
