import { describe, expect, it } from "vitest";
import { validatorFor } from "../support/definitions.js";
import { bundle, entryOf, guardOf, observation, patient } from "./support.js";

const { errors, validate } = await guardOf();

describe("a system", () => {
  const tagged = (system: string, code = "a") => errors(patient({ meta: { tag: [{ system, code }] } }));
  const inConcept = (system: string) => errors(observation({ code: { coding: [{ system, code: "a" }] } }));

  it("starts with http:, https: or urn:, unless it is that of a Coding", () => {
    const system = "mailto:a@example.org";
    expect(errors(patient({ identifier: [{ system }] }))).toEqual([
      "absolute-uri Patient.identifier[0].system",
    ]);
    expect(errors(observation({ valueQuantity: { system, code: "a" } }))).toEqual([
      "absolute-uri Observation.valueQuantity.system",
    ]);
    expect(
      errors(patient({ identifier: [{ system: "https://example.org" }, { system: "urn:a:b" }] })),
    ).toEqual([]);
    expect([...tagged(system), ...inConcept(system)]).toEqual([]);
  });

  it.each([
    "http://loinc.org/vs/LL1-9",
    "http://snomed.info/sct/731000124108",
    "https://loinc.org",
    "https://hl7.org/fhir/administrative-gender",
  ])("is not %s", (system) => {
    expect(tagged(system)).toEqual(["code-system Patient.meta.tag[0].system"]);
    expect(inConcept(system)).toEqual([]);
  });

  it.each([
    "http://build.fhir.org/administrative-gender",
    "https://www.hl7.org/fhir/R4/codesystem-name-use.html",
  ])("gets a warning for the page %s", (system) =>
    expect(validate(patient({ meta: { tag: [{ system, code: "a" }] } })).issues).toContainEqual(
      expect.objectContaining({
        severity: "warning",
        rule: "code-system",
        path: "Patient.meta.tag[0].system",
      }),
    ),
  );

  it("of URIs has only those as codes, in a Coding with a preferred binding too", () => {
    const signed = (code: string) =>
      errors(
        bundle("collection", [entryOf(patient({ id: "a" }))], {
          signature: {
            type: [{ system: "urn:ietf:rfc:3986", code }],
            when: "2020-01-01T00:00:00Z",
            who: { display: "A" },
          },
        }),
      );
    expect(signed("urn:oid:1.2.3.4")).toEqual([]);
    expect(signed("1.2.3.4")).toEqual(["absolute-uri Bundle.signature.type[0].code"]);
  });

  it("may end in a version that is loaded", () => {
    const system = "http://hl7.org/fhir/administrative-gender";
    expect(tagged(`${system}|4.0.1`, "male")).toEqual([]);
    expect(tagged(`${system}|4.0.1`)).toEqual(["code-system Patient.meta.tag[0].code"]);
    expect(tagged(`${system}|9.0.0`)).toEqual([]);
  });

  it("that is a StructureDefinition has the ids of its elements as codes", () => {
    const system = "http://hl7.org/fhir/StructureDefinition/bp";
    expect(tagged(system, "Observation.status")).toEqual([]);
    expect(tagged(system)).toEqual(["code-system Patient.meta.tag[0].code"]);
  });

  it("is not asked about a code that is only white space", () =>
    expect(tagged("http://hl7.org/fhir/administrative-gender", " ")).toEqual([
      "format Patient.meta.tag[0].code",
    ]));
});

it("a Questionnaire is a system whose codes are its link ids", async () => {
  const system = "http://example.org/fhir/Questionnaire/Form";
  const item = [{ linkId: "a", type: "group", item: [{ linkId: "b", type: "string" }] }];
  const validator = await validatorFor({
    resourceType: "Questionnaire",
    url: system,
    name: "Form",
    status: "active",
    item,
  });
  const isValid = (code: string) => validator.validate(patient({ meta: { tag: [{ system, code }] } })).valid;
  expect(["a", "b", "c"].map(isValid)).toEqual([true, true, false]);
});
