// Faults that `npm run reference` found. The expected errors are those of HL7's validator.
import { describe, expect, it } from "vitest";
import { ABSENT, guardOf, observation, patient } from "./support.js";

const { errors, unchecked, validate } = await guardOf();
const UNKNOWN = { extension: [{ url: "http://example.org/unknown", valueString: "a" }] };
const narrative = (html: string, more: object = {}) => ({
  text: { status: "generated", div: `<div xmlns="http://www.w3.org/1999/xhtml">${html}</div>`, ...more },
});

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

it("a code of urn:ietf:rfc:3986 is an absolute URI", () => {
  const coded = (code: string) => observation({ code: { coding: [{ system: "urn:ietf:rfc:3986", code }] } });
  expect(errors(coded("http://example.org/a"))).toEqual([]);
  expect(errors(coded("a"))).toEqual(["absolute-uri Observation.code.coding[0].code"]);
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

describe("a narrative", () => {
  it.each([
    "<table><caption>a</caption><colgroup><col/></colgroup><tbody> <tr><td><p>a</p></td></tr></tbody></table>",
    "<ul><!-- <p> --><li><ol><li>a<br/></li></ol></li></ul>",
    '<b title="a > b">a</b><b><i>a</i></b><span><span>a</span></span>',
  ])("may be %s", (html) => expect(errors(patient(narrative(html)))).toEqual([]));

  it.each([
    ["<li>a</li>", "li cannot stand in div"],
    ["<table><td>a</td></table>", "td cannot stand in table"],
    ["<ul><p>a</p></ul>", "p cannot stand in ul"],
    ["<b><i><b>a</b></i></b>", "b cannot stand in b"],
    ["<h1><span><div>a</div></span></h1>", "div cannot stand in h1"],
    ["a<br><b>a</b></br>", "b cannot stand in br"],
  ])("may not be %s", (html, words) =>
    expect(validate(patient(narrative(html))).issues).toMatchObject([
      {
        severity: "error",
        rule: "narrative-nesting",
        path: "Patient.text.div",
        message: `In XHTML, ${words}.`,
      },
    ]),
  );

  it("gets a warning for text between the items of a list", () =>
    expect(validate(patient(narrative("<ol>a<li>a</li></ol>"))).issues).toMatchObject([
      { severity: "warning", rule: "narrative-nesting" },
    ]));
});
