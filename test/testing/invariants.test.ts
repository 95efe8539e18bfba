import { beforeAll, describe, expect, it } from "vitest";
import { sampleOf } from "../../generator/examples/regex-sample.js";
import { CORE, extension, guideFiles, profile, urlOf } from "../support/definitions.js";
import { folderWith } from "../support/project.js";
import { examplesIn } from "./support.js";

const rules = (...expressions: string[]) => ({
  constraint: expressions.map((expression, index) => ({
    key: `demo-${index}`,
    severity: "error",
    human: "Holds",
    expression,
  })),
});
const required = (...expressions: string[]) => ({ min: 1, ...rules(...expressions) });
const number = (...expressions: string[]) =>
  [
    "Patient",
    { identifier: required(...expressions) },
    (patient: any) => patient.identifier[0].value,
  ] as const;
const authored = (expression: string) =>
  ["ServiceRequest", { authoredOn: required(expression) }, (request: any) => request.authoredOn] as const;
const amount = (expression: string) =>
  [
    "Observation",
    { "value[x]": { ...required(expression), type: [{ code: "Quantity" }] } },
    (observation: any) => observation.valueQuantity.value,
  ] as const;
const loinc = (code: string) => ({ system: "http://loinc.org", code });
const bySystem = { slicing: { discriminator: [{ type: "value", path: "system" }], rules: "open" } };
const imposing = {
  extension: [{ url: `${CORE}/structuredefinition-imposeProfile`, valueCanonical: urlOf("ExactLength") }],
};
const whole = (value: unknown) => value;

type Case = readonly [
  type: string,
  elements: Record<string, object>,
  read: (value: any) => unknown,
  expected: unknown,
];
const like = (pattern: RegExp) => expect.stringMatching(pattern);

const cases: Record<string, Case> = {
  ExactLength: [...number("value.length() = 9"), like(/^.{9}$/)],
  LongerThan: [...number("value.length() > 20"), like(/^.{21}$/)],
  ShorterThan: [...number("value.length() < 4"), like(/^.{3}$/)],
  PatternAndPrefix: [
    ...number("value.matches('^[0-9]{12}$')", "value.startsWith('4711')"),
    like(/^4711\d{8}$/),
  ],
  PatternAndLength: [
    ...number("value.matches('^[A-Z][0-9]+$') and value.length() = 8"),
    like(/^[A-Z]\d{7}$/),
  ],
  AllAtOnce: [
    ...number(
      "value.startsWith('AB')",
      "value.endsWith('-9')",
      "value.length() = 10",
      "value.contains('x7')",
    ),
    like(/^(?=.{10}$)AB.*x7.*-9$/),
  ],
  NotThePrefix: [...number("value.startsWith('ex').not() and value.matches('^[0-9]+$')"), like(/^\d+$/)],
  TextInRange: [...number("value.toInteger() > 500"), "501"],
  DayOnly: [...authored("toString().length() = 10"), like(/^\d{4}-\d\d-\d\d$/)],
  MonthOnly: [...authored("toString().matches('^[0-9]{4}-[0-9]{2}$')"), like(/^\d{4}-\d\d$/)],
  AfterADate: [...authored("$this > @2030-06-30"), like(/^2030-07-01/)],
  InTheFuture: [...authored("$this > now()"), like(/^2999/)],
  Fraction: [...amount("value > 0 and value < 1"), 0.5],
  Negative: [...amount("value < -10"), -11],
  LaterEnd: [
    "Encounter",
    { period: required("start.exists() and end > start") },
    ({ period }) => period.end > period.start,
    true,
  ],
  TypeSlice: [
    "Observation",
    {
      "": rules("value >= 3"),
      "value[x]": { slicing: { discriminator: [{ type: "type", path: "$this" }], rules: "open" } },
      "value[x]:valueInteger": { type: [{ code: "integer" }] },
    },
    ({ valueInteger }) => valueInteger,
    3,
  ],
  ByConformsTo: [
    "Patient",
    { identifier: required(`conformsTo('${urlOf("MemberNumber")}')`) },
    ({ identifier }) => identifier[0].system,
    "http://example.org/members",
  ],
  ExtensionOnPrimitive: [
    "Patient",
    {
      "": rules(`birthDate.where($this.extension('${urlOf("Source")}').exists()).exists()`),
      "birthDate.extension:source": { type: [{ code: "Extension", profile: [urlOf("Source")] }] },
    },
    ({ _birthDate }) => _birthDate.extension[0].url,
    urlOf("Source"),
  ],
  // The rest are rules that the guards have built in.
  BodyWeight: [
    "Observation",
    {
      code: { patternCodeableConcept: { coding: [loinc("29463-7")] } },
      "value[x]": { min: 1, type: [{ code: "Quantity" }] },
    },
    whole,
    expect.objectContaining({
      category: [{ coding: [expect.objectContaining({ code: "vital-signs" })] }],
      valueQuantity: expect.objectContaining({ system: "http://unitsofmeasure.org" }),
    }),
  ],
  HeightInAnyLength: [
    "Observation",
    {
      code: { patternCodeableConcept: { coding: [loinc("8302-2")] } },
      "value[x]": {
        min: 1,
        type: [{ code: "Quantity" }],
        binding: { strength: "required", valueSet: "http://hl7.org/fhir/ValueSet/all-distance-units" },
      },
    },
    ({ valueQuantity }) => valueQuantity.code,
    "cm",
  ],
  BloodPressureInASlice: [
    "Observation",
    {
      "code.coding": bySystem,
      "code.coding:loinc": { min: 1, max: "1" },
      "code.coding:loinc.system": { min: 1, fixedUri: "http://loinc.org" },
      "code.coding:loinc.code": { min: 1, fixedCode: "85354-9" },
      "code.coding:loinc.display": { min: 1 },
    },
    ({ code, component }) => [code.coding.length, component.map((part: any) => part.code.coding[0].code)],
    [1, ["8480-6", "8462-4"]],
  ],
  UriAsIdentifier: [
    "Patient",
    { identifier: { min: 1 }, "identifier.system": { min: 1, fixedUri: "urn:ietf:rfc:3986" } },
    ({ identifier }) => identifier[0].value,
    like(/^http:/),
  ],
  CodeOfItsSystem: [
    "Patient",
    {
      meta: { min: 1 },
      "meta.tag": { min: 1 },
      "meta.tag.system": { min: 1, fixedUri: "http://hl7.org/fhir/administrative-gender" },
    },
    ({ meta }) => meta.tag[0].code,
    "male",
  ],
  WholeAttachment: [
    "Patient",
    { photo: { min: 1 }, "photo.data": { min: 1 }, "photo.size": { min: 1 }, "photo.hash": { min: 1 } },
    ({ photo }) => photo[0].size,
    "example".length,
  ],
  Imposing: ["Patient", {}, ({ identifier }) => identifier[0].value, like(/^.{9}$/)],
  LongEnough: [
    "Patient",
    {
      name: { min: 1 },
      "name.family": { min: 1, extension: [{ url: `${CORE}/minLength`, valueInteger: 10 }] },
    },
    ({ name }) => name[0].family,
    like(/^.{10}$/),
  ],
  OfAMimeType: [
    "Patient",
    {
      photo: { min: 1, extension: [{ url: `${CORE}/mimeType`, valueCode: "image/png" }] },
      "photo.contentType": { min: 1 },
    },
    ({ photo }) => photo[0].contentType,
    "image/png",
  ],
  OfAVersion: [
    "Patient",
    {
      managingOrganization: {
        min: 1,
        type: [{ code: "Reference", targetProfile: [`${CORE}/Organization`], versioning: "specific" }],
      },
    },
    ({ managingOrganization }) => managingOrganization.reference,
    "Organization/example/_history/1",
  ],
  DocumentWithItsSubject: [
    "Bundle",
    {
      type: { fixedCode: "document" },
      identifier: { min: 1 },
      timestamp: { min: 1 },
      entry: { min: 1 },
      "entry.resource": { min: 1, type: [{ code: "Resource" }] },
      "": rules("entry.resource.ofType(Composition).author.reference.exists()"),
    },
    ({ entry }) => entry.map(({ resource }: any) => resource.resourceType),
    ["Composition", "Practitioner"],
  ],
};

describe("example()", () => {
  let guide: Awaited<ReturnType<typeof examplesIn>>;
  beforeAll(async () => {
    const definitions = [
      profile("MemberNumber", "Identifier", { system: { min: 1, fixedUri: "http://example.org/members" } }),
      extension("Source", { "value[x]": { type: [{ code: "string" }] } }),
      ...Object.entries(cases).map(([name, [type, elements]]) =>
        profile(name, type, elements, name === "Imposing" ? imposing : {}),
      ),
    ];
    guide = await examplesIn("guide", folderWith(guideFiles(definitions)));
  });

  it.each(Object.keys(cases))("meets %s", (name) => {
    const [, , read, expected] = cases[name]!;
    const structure = guide.structures.find((candidate) => candidate.name === name)!;
    const value = guide.example(structure);
    expect(guide.validate(value, { profile: structure.url }).valid).toBe(true);
    expect(read(value)).toEqual(expected);
  });
});

it("stretches a sample of a pattern to a length, as far as its repeats go", () => {
  expect([sampleOf("[A-Z]\\d+", 5), sampleOf("\\d{2,3}-?x", 9), sampleOf("a|b", undefined, "last")]).toEqual([
    "A1111",
    "111-x",
    "b",
  ]);
});
