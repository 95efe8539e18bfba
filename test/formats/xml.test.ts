import { runInNewContext } from "node:vm";
import { decimal, fromJson, toJson } from "@il-core/models/json";
import { fromXml, toXml, XmlError } from "@il-core/models/xml";
import { describe, expect, it } from "vitest";
import { browserBundle } from "../../bench/bundle-size.js";
import { parseResource } from "../../generator/load/index.js";
import { repository } from "../support/shared.js";

const XHTML = 'xmlns="http://www.w3.org/1999/xhtml"';
const xml = (body: string, type = "Patient") => `<${type} xmlns="http://hl7.org/fhir">${body}</${type}>`;
const patient = (more: object) => ({ resourceType: "Patient", ...more });
const narrated = (div: string) => patient({ text: { status: "generated", div } });

describe("toXml", () => {
  it("writes elements in FHIR's order, with ids, URLs and values as attributes", () => {
    const extension = [{ valueCode: "c", url: "urn:x" }];
    const resource = patient({
      _birthDate: { extension },
      name: [{ given: ["a", null], _given: [{ id: "g" }, { extension }], id: "n", text: undefined }],
      contained: [{ resourceType: "Basic", id: "b" }],
      id: "p",
    });
    const written = '<extension url="urn:x"><valueCode value="c"/></extension>';
    expect(toXml(resource)).toBe(
      xml(
        '<id value="p"/><contained><Basic><id value="b"/></Basic></contained>' +
          `<name id="n"><given id="g" value="a"/><given>${written}</given></name><birthDate>${written}</birthDate>`,
      ),
    );
    expect(fromXml(toXml(resource, { indent: 2 }))).toEqual(resource);
  });

  it("indents on request", () => {
    expect(toXml(patient({ name: [{ text: "a" }] }), { indent: 2 })).toBe(
      xml('\n  <name>\n    <text value="a"/>\n  </name>\n'),
    );
  });

  it.each(['"/><active value="true"/><x y="', "a &amp; <b> ]]> <!-- c -->", " a\tb\r\nc ", "נועה 😀"])(
    "keeps the text %j as text",
    (text) => {
      const resource = patient({ extension: [{ url: text, valueString: text }], name: [{ id: text, text }] });
      expect(fromXml(toXml(resource))).toEqual(resource);
      expect(parseResource(toXml(resource), "a.xml")).toEqual(resource);
    },
  );

  it("keeps a narrative as it was written", () => {
    const resource = narrated(
      `<div ${XHTML}>\r\n<p title='a'>&quot;b&#160;<br /></p><td></td><!-- c --></div>`,
    );
    expect(fromXml(toXml(resource))).toEqual(resource);
    expect(parseResource(toXml(resource), "a.xml")).toEqual(resource);
  });

  it("keeps the digits of decimals, in both directions and through a spread", () => {
    const text =
      '{"resourceType":"ChargeItem","code":{"text":"a"},"quantity":{"value":1.0E2},"factorOverride":0.80}';
    const read: any = fromXml(toXml(fromJson(text)));
    expect(toJson(read)).toBe(text);
    expect(
      toXml({ ...read, quantity: { ...read.quantity }, priceOverride: { value: decimal(2, 2) } }),
    ).toMatch(/"1\.0E2".*"0\.80".*"2\.00"/);
  });

  const cyclic: any = { url: "urn:x" };
  cyclic.extension = [cyclic];
  it.each([
    [
      patient({ name: [{ colour: "red" }] }),
      "Patient.name[0].colour cannot be written as XML. HumanName has no such",
    ],
    [patient({ name: {} }), "Patient.name cannot be written as XML. Expected an array."],
    [patient({ active: "true" }), "Patient.active cannot be written as XML. Expected a boolean."],
    [
      patient({ name: [{ given: [null] }] }),
      "Patient.name[0].given[0] cannot be written as XML. Expected a string.",
    ],
    [patient({ multipleBirthInteger: NaN }), "Expected a finite number."],
    [patient({ id: "a\0" }), "XML has no way to hold the character U+0000."],
    [patient({ id: "\ud800" }), "XML has no way to hold the character U+D800."],
    [patient({ extension: [{ _url: { id: "a" } }] }), "In XML, url can have no id or extensions."],
    [patient({ extension: [cyclic] }), "It nests past the limit of 500 levels, or holds itself."],
    [patient({ contained: [{ resourceType: "Nothing" }] }), "Patient.contained[0] cannot be written as XML."],
    [
      narrated(`<div ${XHTML}/></text><active value="true"/><text>`),
      "Patient.text.div cannot be written as XML.",
    ],
    [narrated(`<div ${XHTML}>&nbsp;</div>`), "undefined entity"],
    [narrated(`<!DOCTYPE div><div ${XHTML}/>`), "A DTD"],
    [narrated("<div>a</div>"), `Expected <div ${XHTML}>.`],
    [null, "The value cannot be written as XML. Expected an object."],
  ])("refuses what XML cannot hold, case %#", (resource, message) => {
    expect(() => toXml(resource)).toThrow(message);
  });
});

describe("fromXml", () => {
  it("reads prefixes, comments, declarations and hints for other tools", () => {
    const text =
      '\ufeff<?xml version="1.0" encoding="UTF-8"?><?xml-stylesheet href="a"?><!-- b -->\n' +
      '<f:Patient xmlns:f="http://hl7.org/fhir" xmlns:s="http://www.w3.org/2001/XMLSchema-instance" s:schemaLocation="c"' +
      ' xmlns:h="http://www.w3.org/1999/xhtml"><f:text><h:div><![CDATA[<d>]]></h:div></f:text>' +
      "<f:name><f:text value = 'e\n&#10;&#x1F600;' ></f:text ></f:name></f:Patient>";
    expect(fromXml(text)).toEqual(
      patient({ text: { div: `<div ${XHTML}>&lt;d&gt;</div>` }, name: [{ text: "e \n😀" }] }),
    );
  });

  it.each([
    [`\n<!DOCTYPE a [<!ENTITY b "c">]>${xml("")}`, "Line 2, column 1: A DTD (DOCTYPE)"],
    [xml('\n<id value="&b;"/>'), "Line 2, column 12: Invalid XML: undefined entity"],
    [xml('<id value="&#0;"/>'), "undefined entity"],
    [xml("\n<name>"), "Line 2, column 7: Invalid XML: expected </name>."],
    [xml('<id value="a" value="b"/>'), 'the attribute "value" is there twice'],
    [xml("<p:id/>"), 'the prefix "p" is not declared'],
    [xml("") + xml(""), "there is a second root element"],
    ["", "there is no root element"],
    ["<Patient/>", "<Patient> has no namespace"],
    [xml("<id>a</id>"), "Text is not allowed in <id>"],
    [xml('<gender value="male"/><active value="true"/>'), "<active> is out of order"],
    [xml("<extension>".repeat(100_000)), "The XML is nested past the limit of 500 levels."],
  ])("refuses case %#", (text, message) => {
    expect(() => fromXml(text)).toThrow(XmlError);
    expect(() => fromXml(text)).toThrow(message);
  });

  it("reads and writes as deep as the limit", () => {
    const text = xml(`${"<extension>".repeat(498)}<extension/>${"</extension>".repeat(498)}`);
    expect(toXml(fromXml(text))).toBe(text);
  });
});

it("the subpaths run with no Node API, no DOM and no eval", async () => {
  const source = `
    import { ILCorePatient } from "@il-core/models";
    import { fromJson, toJson } from "@il-core/models/json";
    import { jsonSchema } from "@il-core/models/schema";
    import { fromXml, toXml } from "@il-core/models/xml";
    globalThis.used = [(text) => toJson(fromXml(toXml(fromJson(text)))), jsonSchema(ILCorePatient).title];`;
  const sandbox: any = {};
  runInNewContext(await browserBundle(source, repository), sandbox, {
    contextCodeGeneration: { strings: false },
  });
  const text = '{"resourceType":"Invoice","totalNet":{"value":19.00}}';
  expect([sandbox.used[0](text), sandbox.used[1]]).toEqual([text, "ILCorePatient"]);
});
