// Faults that `npm run reference` found. The expected errors are those of HL7's validator.
import { describe, expect, it } from "vitest";
import { fromJson } from "../../packages/runtime/src/json/index.js";
import { deferDigits } from "../../packages/runtime/src/json/record-digits.js";
import { CORE, extension, profile, urlOf, valueSet } from "../support/differentials.js";
import { hasFhirPackages } from "../support/fhir-packages.js";
import {
  ABSENT,
  bundle,
  entryOf,
  concept,
  guardIn,
  SYSTEM,
  guardOf,
  invariant,
  narrative,
  slicedBy,
  observation,
  patient,
  uuid,
} from "./support.js";

const { errors, unchecked, validate } = await guardOf();
const UNKNOWN = { extension: [{ url: "http://example.org/unknown", valueString: "a" }] };

describe("a primitive that takes no extensions", () => {
  it("is a resource's id, wherever the resource stands", () => {
    expect(errors(patient({ id: "a", _id: ABSENT }))).toEqual(["extension-context Patient.id.extension[0]"]);
    const held = {
      resourceType: "Parameters",
      parameter: [{ name: "a", resource: patient({ id: "a", _id: ABSENT }) }],
    };
    expect(errors(held)).toEqual(["extension-context Parameters.parameter[0].resource.id.extension[0]"]);
  });

  it("is not an element's id", () =>
    expect(errors(patient({ name: [{ id: "a", _id: ABSENT, text: "A" }] }))).toEqual([]));

  it("is a narrative's div", () =>
    expect(errors(patient(narrative("a", { _div: UNKNOWN })))).toEqual([
      "unknown-property Patient.text._div",
    ]));
});

it("no extension can stand in for an extension's URL", () =>
  expect(errors(patient({ extension: [{ _url: UNKNOWN, valueString: "a" }] }))).toEqual([
    "value-required Patient.extension[0].url",
  ]));

it.each([" ", "\t", "\n", "\r"])("a reference cannot hold %j", (space) =>
  expect(errors(patient({ managingOrganization: { reference: `a${space}b` } }))).toEqual([
    "reference-format Patient.managingOrganization.reference",
  ]),
);

it("a contained resource's id is a duplicate only the second time", () => {
  const device = { resourceType: "Device", id: "a" };
  expect(errors(observation({ contained: [device, device], device: { reference: "#a" } }))).toEqual([
    "duplicate-id Observation.contained[1].id",
  ]);
});

it("a code of urn:ietf:rfc:3986 in a concept or under a binding is an absolute URI", () => {
  const coded = (code: string) => observation({ code: { coding: [{ system: "urn:ietf:rfc:3986", code }] } });
  expect(errors(coded("http://example.org/a"))).toEqual([]);
  expect(errors(coded("a"))).toEqual(["absolute-uri Observation.code.coding[0].code"]);
  expect(errors(patient({ meta: { tag: coded("a").code.coding } }))).toEqual([]);
  expect(errors({ resourceType: "Encounter", status: "planned", class: coded("a").code.coding[0] })).toEqual([
    "absolute-uri Encounter.class.code",
  ]);
});

describe.each(["Quantity", "Age", "Count", "Distance", "Duration"])("the unit of a %s", (type) => {
  const errorsWith = (system: string, code: string) =>
    errors({
      resourceType: "Parameters",
      parameter: [{ name: "a", [`value${type}`]: { value: 1, system, code } }],
    });

  it("has an absolute system", () =>
    expect(errorsWith("units", "a")).toContain(`absolute-uri Parameters.parameter[0].value${type}.system`));

  it("is a code of that system", () =>
    expect(errorsWith("http://hl7.org/fhir/administrative-gender", "a")).toContain(
      `code-system Parameters.parameter[0].value${type}.code`,
    ));
});

it("a definition has a note that its sense is not checked", () => {
  expect(unchecked({ resourceType: "ConceptMap", status: "draft" })).toEqual(["ConceptMap"]);
  expect(unchecked(patient())).toEqual([]);
});

it("no extension can stand in for a resource's id", () =>
  expect(errors(patient({ _id: UNKNOWN }))).toEqual(["value-required Patient.id"]));

it("a no-break space is no white space in a URI", () =>
  expect(errors(patient({ identifier: [{ system: "http://example.org/a\u00A0b" }] }))).toEqual([]));

describe.each([
  ["fromJson", fromJson],
  [
    "a line of NDJSON",
    (text: string) => {
      const value = JSON.parse(text);
      deferDigits(text, value);
      return value;
    },
  ],
])("an integer that comes from %s", (_, read) => {
  const claim = (numbers: string) =>
    read(`{"resourceType":"Parameters","parameter":[{"name":"a","valueDecimal":1.0},{"name":"b","resource":
      {"resourceType":"Claim","item":[{"sequence":1,"careTeamSequence":[${numbers}]}]}}]}`);
  const malformed = (value: unknown) => errors(value).filter((error) => error.startsWith("format"));

  it.each(["1.0", "1e2", "10E-1", "1.00000000000000000001"])("cannot be written %s", (number) => {
    expect(errors(read(`{"resourceType":"Patient","multipleBirthInteger": ${number} }`))).toEqual([
      "format Patient.multipleBirthInteger",
    ]);
    expect(malformed(claim(`1, ${number}, 100`))).toEqual([
      "format Parameters.parameter[1].resource.item[0].careTeamSequence[1]",
    ]);
  });

  it("is judged under a key with an escape too", () =>
    expect(malformed(read('{"resourceType":"Patient","multiple\\u0042irthInteger":1.0}'))).toHaveLength(1));

  it("may stand beside a decimal that is written so", () => expect(malformed(claim("1, 100"))).toEqual([]));
});

it("the page of RFC 4122 is a system of UUIDs", () => {
  const identified = (value: string) =>
    errors(patient({ identifier: [{ system: "https://tools.ietf.org/html/rfc4122", value }] }));
  expect([...identified(uuid(1)), ...identified(`urn:uuid:${uuid(1)}`)]).toEqual([]);
  expect(identified("1")).toEqual(["format Patient.identifier[0].value"]);
});

describe("the type that a reference names", () => {
  const about = (reference: string, more: object = {}) => observation({ subject: { reference, ...more } });

  it.each(["Account/1", "a/Account/1/_history/2", "Patient/https://example.org/Account/1"])(
    "is wrong in %s",
    (reference) => expect(errors(about(reference))).toEqual(["reference-type Observation.subject"]),
  );

  it.each(["Account/", "Patinet/1"])("is not known from %s", (reference) => {
    expect(errors(about(reference))).toEqual([]);
    expect(unchecked(about(reference))).toEqual(["Observation.subject"]);
  });

  it("gets a warning if there is no such type", () =>
    expect(validate(about("Patinet/1")).issues).toContainEqual(
      expect.objectContaining({ severity: "warning", rule: "reference-type" }),
    ));

  it("leaves the stated type to be judged", () =>
    expect(errors(about("Patinet/1", { type: "Account" }))).toEqual(["reference-type Observation.subject"]));
});

it("a canonical of the form #id needs a contained resource", () => {
  const response = { resourceType: "QuestionnaireResponse", status: "completed", questionnaire: "#a" };
  const form = { resourceType: "Questionnaire", id: "a", status: "draft" };
  expect(errors({ ...response, contained: [form] })).toEqual([]);
  expect(errors(response)).toEqual(["canonical-target QuestionnaireResponse.questionnaire"]);
});

describe("in a Bundle", () => {
  const subject = "Bundle.entry[1].resource.subject";
  const header = {
    resourceType: "MessageHeader",
    id: "h",
    eventUri: "http://example.org/event",
    source: { endpoint: "http://example.org" },
  };
  const entries = (reference: string, fullUrl: string) => [
    entryOf(header),
    entryOf(observation({ id: "o", subject: { reference } })),
    entryOf(patient({ id: "p" }), { fullUrl }),
  ];
  const [HERE, ELSEWHERE] = ["http://example.org/fhir/Patient/p", "http://example.com/Patient/p"];

  it("a message's relative reference must lead to the entry that has its type and id", () => {
    expect(errors(bundle("message", entries("Patient/p", HERE)))).toEqual([]);
    expect(errors(bundle("message", entries("Patient/other", ELSEWHERE)))).toEqual([]);
    expect(errors(bundle("collection", entries("Patient/p", ELSEWHERE)))).toEqual([]);
    expect(errors(bundle("message", entries("Patient/p", ELSEWHERE)))).toEqual([
      `bundle-reference ${subject}`,
    ]);
  });

  it("a message's reference does not lead to an entry with no fullUrl", () =>
    expect(
      errors(
        bundle("message", [...entries("Patient/p", HERE).slice(0, 2), { resource: patient({ id: "p" }) }]),
      ),
    ).toContain(`bundle-reference ${subject}`));

  it("a fullUrl is checked even where the type is missing", () =>
    expect(
      errors({ resourceType: "Bundle", entry: [entryOf(patient({ id: "a" }), { fullUrl: HERE })] }),
    ).toContain("bundle-full-url Bundle.entry[0].fullUrl"));
});

it("a Bundle's signature is not checked", () =>
  expect(unchecked({ resourceType: "Bundle", type: "collection", signature: {} })).toEqual([
    "Bundle.signature",
  ]));

it.each([
  ["http://loinc.org", "8331-1", "bodytemp"],
  ["http://snomed.info/sct", "60621009", "bmi"],
])("the code %s %s makes an Observation a vital sign", (system, code, id) =>
  expect(validate(observation({ code: { coding: [{ system, code }] } })).issues).toContainEqual(
    expect.objectContaining({ severity: "error", profile: `http://hl7.org/fhir/StructureDefinition/${id}` }),
  ),
);

it("only a reference or a URI links to a contained resource", () => {
  const holding = (more: object) => errors(patient({ contained: [patient({ id: "a" })], ...more }));
  expect(holding({ link: [{ type: "seealso", other: { reference: "#a" } }] })).toEqual([]);
  expect(holding({ photo: [{ url: "#a" }] })).toEqual([]);
  expect(holding({ address: [{ city: "#a" }] })).toEqual(["dom-3 Patient"]);
});

describe.each([
  [
    "a decimal",
    { "value[x]": { type: [{ code: "Quantity" }] }, "value[x].value": { fixedDecimal: 1 } },
    ".value",
  ],
  ["a quantity", { "value[x]": { type: [{ code: "Quantity" }], patternQuantity: { value: 1 } } }, ""],
])("the digits of %s that a profile fixes", async (_, elements, below) => {
  const guard = await guardOf(profile("One", "Observation", { "": {}, ...elements }));
  const text = (number: string) =>
    `{"resourceType":"Observation","status":"final","code":{"text":"a"},"valueQuantity":{"value":${number}}}`;

  it("are part of its value", () => {
    expect(guard.errors(fromJson(text("1")))).toEqual([]);
    expect(guard.errors(fromJson(text("1.0")))).toEqual([`fixed Observation.valueQuantity${below}`]);
  });

  it("ask nothing of a number whose text is gone", () =>
    expect(guard.errors(JSON.parse(text("1.0")))).toEqual([]));
});

it("no extension can stand in for the link id of a response's item", () => {
  const form = {
    resourceType: "Questionnaire",
    id: "a",
    status: "draft",
    item: [{ linkId: "a", type: "string" }],
  };
  const response = { resourceType: "QuestionnaireResponse", status: "completed", questionnaire: "#a" };
  expect(errors({ ...response, contained: [form], item: [{ _linkId: ABSENT }] })).toEqual([
    "value-required QuestionnaireResponse.item[0].linkId",
  ]);
});

it("an item that is out of order in two ways is reported once", async () => {
  const guard = await guardOf(
    profile("Ordered", "Patient", {
      name: slicedBy("value", "text", { rules: "openAtEnd", ordered: true }),
      "name:a": {},
      "name:a.text": { fixedString: "a" },
      "name:b": {},
      "name:b.text": { fixedString: "b" },
    }),
  );
  expect(guard.errors(patient({ name: ["b", "c", "a"].map((text) => ({ text })) }))).toEqual([
    "slice-order Patient.name[2]",
  ]);
});

it.skipIf(!hasFhirPackages)("the id of a datatype has the form of an id in R5, and not in R4", async () => {
  const value = patient({ name: [{ id: "a_b", text: "a" }], contact: [{ id: "c_d", name: { text: "a" } }] });
  expect((await guardIn("R5")).errors(value)).toEqual(["format Patient.name[0].id"]);
  expect(errors(value)).toEqual([]);
});

it.skipIf(!hasFhirPackages)("a profile of R5 can require an extension on a primitive", async () => {
  const slice = { min: 1, type: [{ code: "Extension", profile: [urlOf("Mark")] }] };
  const guard = await guardIn(
    "R5",
    profile("Marked", "Patient", { "active.extension:mark": slice }),
    extension("Mark", {}),
  );
  const _active = { extension: [{ url: urlOf("Mark"), valueString: "a" }] };
  expect(guard.errors(patient({ active: true, _active }))).toEqual([]);
  expect(guard.errors(patient({ active: true }))).toEqual(["slice-min Patient.active.extension"]);
});

it("a maximum value set needs a coding over an extensible binding, and not over a preferred one", async () => {
  const codes = valueSet("Codes", { include: [{ system: SYSTEM, concept: [{ code: "a" }] }] });
  const maximum = [{ url: `${CORE}/elementdefinition-maxValueSet`, valueCanonical: codes.url }];
  const bound = (strength: string) => ({ binding: { extension: maximum, strength, valueSet: codes.url } });
  const guard = await guardOf(
    profile("Capped", "Observation", { bodySite: bound("extensible"), method: bound("preferred") }),
    codes,
  );
  expect(guard.errors(observation({ bodySite: concept("a"), method: { text: "a" } }))).toEqual([]);
  expect(guard.errors(observation({ bodySite: { text: "a" } }))).toEqual(["binding Observation.bodySite"]);
});

it("white space is in no value set, even one that is not at hand", async () => {
  const binding = { strength: "required", valueSet: "http://example.org/ValueSet/elsewhere" };
  const guard = await guardOf(profile("Placed", "Patient", { "address.country": { binding } }));
  expect(guard.errors(patient({ address: [{ country: "a" }, { country: " " }] }))).toEqual([
    "binding Patient.address[1].country",
  ]);
});

it("contained resources that refer only to themselves or to one another are not linked", () => {
  const to = (id: string) => ({ link: [{ type: "seealso", other: { reference: `#${id}` } }] });
  const pair = [patient({ id: "a", ...to("b") }), patient({ id: "b", ...to("a") })];
  expect(errors(patient({ contained: pair, ...to("b") }))).toEqual([]);
  expect(
    errors(
      patient({
        contained: [
          pair[0],
          patient({ id: "b" }),
          patient({ id: "c", link: [...to("").link, ...to("a").link] }),
        ],
      }),
    ),
  ).toEqual([]);
  expect(errors(patient({ contained: pair }))).toEqual(["dom-3 Patient"]);
  expect(errors(patient({ contained: [patient({ id: "a", ...to("a") })] }))).toEqual(["dom-3 Patient"]);
});

it("an id is no content, with or without an extension on it", () =>
  expect(errors(patient({ maritalStatus: { id: "a", _id: ABSENT } }))).toContain(
    "ele-1 Patient.maritalStatus",
  ));

it.each(["Url", "Canonical"])("a required binding holds for a value%s", async (suffix) => {
  const set = valueSet("Links", {
    include: [{ system: "urn:ietf:rfc:3986", concept: [{ code: "urn:a:b" }] }],
  });
  const type = [{ code: suffix.toLowerCase() }];
  const link = extension("Link", {
    "value[x]": { type, binding: { strength: "required", valueSet: set.url } },
  });
  const guard = await guardOf(profile("Linked", "Patient", {}), link, set);
  const linked = (to: string) =>
    guard.errors(patient({ extension: [{ url: link.url, [`value${suffix}`]: to }] }));
  expect([linked("urn:a:b"), linked("urn:a:c")]).toEqual([
    [],
    [`binding Patient.extension[0].value${suffix}`],
  ]);
});

it.each([
  ["A\tB", []],
  ["a b ", ["a-1 Patient"]],
  ["a  b", ["a-1 Patient"]],
])("~ takes one white space for another, and drops none: %j", async (text, expected) => {
  const guard = await guardOf(profile("Alike", "Patient", { "": invariant("a-1", "name.text ~ 'a b'") }));
  expect(guard.errors(patient({ name: [{ text }] }))).toEqual(expected);
});

it("a code of urn:ietf:rfc:3986 must be a URI under an extensible binding that cannot be expanded", async () => {
  const binding = { strength: "extensible", valueSet: "http://example.org/fhir/ValueSet/missing" };
  const guard = await guardOf(profile("Classed", "Encounter", { class: { binding } }));
  const classed = (code: string) =>
    guard.errors({
      resourceType: "Encounter",
      status: "planned",
      class: { system: "urn:ietf:rfc:3986", code },
    });
  expect([classed("urn:a:b"), classed("a")]).toEqual([[], ["absolute-uri Encounter.class.code"]]);
});
