import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../generator/errors.js";
import { decodeText, locate, locator, parseResource, readResource } from "../../generator/load/index.js";
import { hasShared, shared } from "../support/shared.js";
import { folder } from "./fixtures.js";

const xml = (body: string, type = "Patient") => `<${type} xmlns="http://hl7.org/fhir">${body}</${type}>`;
const parse = (text: string | Uint8Array) => parseResource(text, "f") as any;
const utf16be = (text: string) => Buffer.from(text, "utf16le").swap16();

describe("files as people save them", () => {
  const patient = { resourceType: "Patient", name: [{ text: "נועה 😀" }] };
  const texts = {
    json: JSON.stringify(patient, null, 2),
    xml: xml('\n<name><text value="נועה 😀"/></name>\n'),
  };
  const encodings: Record<string, (text: string) => Uint8Array | string> = {
    "UTF-8": (text) => Buffer.from(text),
    "UTF-8 with BOM": (text) => Buffer.from(`\uFEFF${text}`),
    "a string with BOM": (text) => `\uFEFF${text}`,
    CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
    "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
    "UTF-16LE with BOM": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
    "UTF-16BE": utf16be,
    "UTF-16BE with BOM": (text) => utf16be(`\uFEFF${text}`),
  };

  it.each(Object.entries(encodings))("reads %s", (_, encode) => {
    expect(parse(encode(texts.json))).toEqual(patient);
    expect(parse(encode(texts.xml))).toEqual(patient);
  });

  it.each([
    ["ISO-8859-1", "\xE9", "é"],
    ["windows-1255", "\xE0", "א"],
    ["UTF-16", "\xC3\xA9", "é"],
  ])("reads single bytes declared as %s", (encoding, bytes, text) => {
    const file = `<?xml version="1.0" encoding="${encoding}"?>${xml(`<name><text value="${bytes}"/></name>`)}`;
    expect(parse(Buffer.from(file, "latin1")).name[0].text).toBe(text);
  });

  it("refuses bad bytes at their place, and encodings that it cannot read", () => {
    const bytes = Buffer.concat([Buffer.from('{\r\n"é": "'), Buffer.from([0xe9]), Buffer.from('"}')]);
    expect(() => decodeText(bytes, "f")).toThrow("f:2:7: Not valid UTF-8");
    expect(() => decodeText(Buffer.from([0x7b, 0x20, 0xc3]), "f")).toThrow("f:1:3: Not valid UTF-8");
    expect(() => decodeText(Buffer.from([0xff, 0xfe, 0, 0]), "f")).toThrow("UTF-32 is not supported");
    expect(() => parse(Buffer.from('<?xml version="1.0" encoding="x-none"?><a/>'))).toThrow("X-NONE is not");
  });

  it("goes by content and not by extension, and names a file that is not there", async () => {
    const root = folder({ "a.json": texts.xml });
    expect(await readResource(join(root, "a.json"))).toEqual(patient);
    await expect(readResource(join(root, "b.json"))).rejects.toThrow("b.json: No such file");
    await expect(readResource(root)).rejects.toThrow("this is a folder");
  });
});

describe("what is not well-formed", () => {
  it.each([
    ["", "1:1: The file is empty"],
    ["hello", "1:1: Neither a JSON object nor XML"],
    ["[]", "1:1: Not a FHIR resource"],
    ['{"id":"a"}', "1:1: Not a FHIR resource: it has no resourceType"],
    ['{\n  "a": 1\n  "b": 2}', "3:3: Invalid JSON: expected a comma"],
    ['{"a": 1,}', "1:9: Invalid JSON: expected a property name"],
    ['{"a": [1', "1:9: Invalid JSON: the text ends too soon"],
    ["{ // note\n}", "1:3: Invalid JSON: comments are not allowed"],
    ['{"resourceType":"Patient",\n"x":{"a":"\\\\",\n"\\u0061":":"}}', '3:1: Duplicate property "a"'],
    [`{"a":${"[".repeat(100_000)}`, "1:505: The JSON is nested past the limit of 500"],
    ["<Patient/>", "1:1: <Patient> has no namespace"],
    [xml('\n<id xmlns="urn:x" value="a"/>'), '2:1: <id> is in the namespace "urn:x"'],
    [xml("<text>\n<div>a</div></text>"), '2:1: <div> is in the namespace "http://hl7.org/fhir"'],
    [`\n<!DOCTYPE a [<!ENTITY b "c">]>${xml("")}`, "2:1: A DTD (DOCTYPE)"],
    [xml('\n<id value="&nbsp;"/>'), "2:17: Invalid XML: undefined entity"],
    [xml("<id>\n  a</id>"), "2:3: Text is not allowed in <id>"],
    [xml("<!-- a -->\n oops"), "2:2: Text is not allowed in <Patient>"],
    [xml('\n<id value="a" extra="b"/>'), '2:1: Unknown attribute "extra"'],
    [xml('\n<name value="a"/>'), '2:1: Unknown attribute "value"'],
    ['<Patient xmlns="http://hl7.org/fhir" id="a"/>', '1:1: Unknown attribute "id"'],
    [xml('<extension>\n<url value="a"/></extension>'), '2:1: "url" must be an attribute'],
    [xml('\n<_gender><id value="a"/></_gender>'), "2:1: Unknown element <_gender>"],
    [xml('\n<resourceType value="Group"/>'), "2:1: Unknown element <resourceType>"],
    [xml('<gender value="male"/>\n<active value="true"/>'), "2:1: <active> is out of order"],
    [xml("<name/><telecom/>\n<name/>"), "2:1: <name> is out of order"],
    [xml("<contained><Basic/>\n<Basic/></contained>"), "2:1: <contained> must hold one resource"],
    [xml("\n<name>"), "2:16: Invalid XML: unexpected close tag"],
    [
      xml(`${"<extension>".repeat(499)}\n${"<extension>".repeat(9000)}`),
      "2:1: The XML is nested past the limit",
    ],
  ])("refuses case %#", (text, message) => {
    expect(() => parse(text)).toThrow(InputError);
    expect(() => parse(text)).toThrow(`f:${message}`);
  });

  it("throws nothing but an InputError with a place, however a text is damaged", () => {
    const texts = [
      '{"resourceType":"Patient","name":[{"given":["a\\"b"]}],"x":-1.5e3}',
      xml('<name><given value="a"/></name>'),
    ];
    const insertion = fc.constantFrom(...'{}[]",:\\<>&/ \t\n\v\u00a0\0é'.split(""), "");
    fc.assert(
      fc.property(fc.constantFrom(...texts), fc.nat(80), fc.nat(3), insertion, (text, at, cut, inserted) => {
        try {
          expect(parse(text.slice(0, at) + inserted + text.slice(at + cut)).resourceType).toBeTypeOf(
            "string",
          );
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          expect((error as InputError).place.line).toBeGreaterThan(0);
        }
      }),
      { seed: 1, numRuns: 3000 },
    );
  });
});

describe("XML to JSON", () => {
  it("aligns primitive extensions with nulls", () => {
    const extension = '<extension url="u"><valueDecimal value="19.00"/></extension>';
    const extras = { extension: [{ url: "u", valueDecimal: 19 }] };
    const body = `<name id="n"><given value="a"/><given>${extension}</given><given id="g" value="c"/><prefix>${extension}</prefix></name><birthDate>${extension}</birthDate>`;
    expect(parse(xml(body))).toEqual({
      resourceType: "Patient",
      name: [{ id: "n", given: ["a", null, "c"], _given: [null, extras, { id: "g" }], _prefix: [extras] }],
      _birthDate: extras,
    });
  });

  it("writes a narrative that stands alone, whatever its prefixes", () => {
    const text = `<f:Patient xmlns:f="http://hl7.org/fhir" xmlns:h="http://www.w3.org/1999/xhtml"><f:text><h:div xml:lang="he">a &amp; <h:b title='"'>b</h:b> <h:br/><![CDATA[<c>]]></h:div></f:text></f:Patient>`;
    expect(parse(text).text.div).toBe(
      '<div xmlns="http://www.w3.org/1999/xhtml" xml:lang="he">a &amp; <b title="&quot;">b</b> <br/>&lt;c&gt;</div>',
    );
  });

  it.each([
    ['<colour value="red"/>', { colour: "red" }],
    ['<constructor value="a"/>', { constructor: "a" }],
    ['<gender value="male"/><gender value="other"/>', { gender: ["male", "other"] }],
    ['<active value="x"/>', { active: "x" }],
    ['<multipleBirthInteger value="1.0"/>', { multipleBirthInteger: "1.0" }],
    ['<multipleBirthInteger value="01"/>', { multipleBirthInteger: "01" }],
    ['<id value=""/><contained/><active/><name/>', { id: "", contained: [{}], active: {}, name: [{}] }],
    [
      '<deceasedDateTime value="2020"/><deceasedBoolean value="true"/>',
      { deceasedDateTime: "2020", deceasedBoolean: true },
    ],
    ['<active><value value="true"/></active>', { _active: { value: "true" } }],
    ["<contained><Nothing/></contained>", { contained: [{ resourceType: "Nothing" }] }],
  ])("leaves the fault in %s for a guard to find", (body, json) => {
    expect(JSON.stringify(parse(xml(body)))).toBe(JSON.stringify({ resourceType: "Patient", ...json }));
  });

  // Written from the JSON alone, in the order of its keys, so it shares nothing with the reader.
  function toXml(name: string, value: any, extras?: any): string {
    if (name === "div") return value;
    const escape = (text: unknown) => String(text).replace(/[&<"\t\r\n]/g, (c) => `&#${c.charCodeAt(0)};`);
    const isComplex = typeof value === "object" && value !== null;
    const { resourceType, ...content } = isComplex ? value : (extras ?? {});
    if (resourceType && name !== "instance")
      return `<${name}>${xml(childrenOf(content), resourceType)}</${name}>`;
    const keys = /^(modifierE|e)xtension$/.test(name) ? ["id", "url"] : ["id"];
    const attributes = [...keys.map((key) => [key, content[key]]), ["value", isComplex ? null : value]];
    const written = attributes.flatMap(([key, text]) => (text == null ? [] : ` ${key}="${escape(text)}"`));
    const children = Object.entries(isComplex ? value : content).filter(([key]) => !keys.includes(key));
    return `<${name}${written.join("")}>${childrenOf(Object.fromEntries(children))}</${name}>`;
  }
  function childrenOf(json: any): string {
    const names = new Set(Object.keys(json).map((key) => key.replace(/^_/, "")));
    return [...names]
      .flatMap((name) => {
        const [values, extras] = [json[name], json[`_${name}`]].map((value) => [value ?? []].flat()) as [
          any[],
          any[],
        ];
        return Array.from({ length: Math.max(values.length, extras.length) }, (_, i) =>
          toXml(name, values[i], extras[i]),
        );
      })
      .join("");
  }

  it("gives back the specification's examples, three of each resource type", () => {
    const examples = dirname(createRequire(import.meta.url).resolve("hl7.fhir.r4.examples/package.json"));
    const counts = new Map<string, number>();
    for (const file of readdirSync(examples).sort()) {
      const type = /^([A-Z]\w+)-/.exec(file)?.[1];
      if (!type || (counts.get(type) ?? 0) >= 3) continue;
      counts.set(type, (counts.get(type) ?? 0) + 1);
      const text = readFileSync(join(examples, file), "utf8");
      const { resourceType, ...json } = JSON.parse(text, (key, value) => (key === "div" ? undefined : value));
      expect(parse(xml(childrenOf(json), resourceType)), file).toEqual({ resourceType, ...json });
    }
    expect(counts.size).toBeGreaterThan(135);
  });
});

describe("locate", () => {
  const json = `{ "resourceType": "Bundle",
"entry": [{},
  { "resource": { "resourceType": "Patient",
    "name": [{ "given": [
      "a",
      "b"],
      "_given": [null, {
        "extension": [
          { "url": "u" }] }] }] } }] }`;
  const markup = xml(
    `
<entry/>
  <entry><resource><Patient>
    <name>
      <given value="a"/>
      <given value="b">

        <extension
          url="u"/></given></name></Patient></resource></entry>`,
    "Bundle",
  );

  it.each([
    ["Bundle", [1, 1], [1, 1]],
    ["Bundle.entry[1]", [3, 3], [3, 3]],
    ["Bundle.entry[7].fullUrl", [2, 1], [2, 1]],
    ["Bundle.entry[1].resource.name[0].given[1]", [6, 7], [6, 7]],
    ["Bundle.entry[1].resource.name[0].given[1].extension[0].url", [9, 13], [8, 9]],
    ["Bundle.entry[1].resource.name[0]._given[1].extension[0]", [9, 11], [8, 9]],
    ["Bundle.entry[1].resource.name[0].family", [4, 14], [4, 5]],
  ])("finds %s", (path, inJson, inXml) => {
    expect(Object.values(locate(json, path)!)).toEqual(inJson);
    expect(Object.values(locator(`\uFEFF${markup.replaceAll("\n", "\r\n")}`)(path)!)).toEqual(inXml);
  });

  it("gives nothing for a text that cannot be parsed", () => {
    expect([locate("<a>", "a"), locate("", "a")]).toEqual([undefined, undefined]);
  });
});

describe.skipIf(!hasShared)("HL7's validator cases", () => {
  it("reads every valid instance, and refuses those with faults of syntax", async () => {
    const cases = JSON.parse(readFileSync(shared("hl7-cases/validator/index.json"), "utf8"));
    const syntax = /Error parsing|Text should not|Undefined attribute|out of order \(/;
    let refused = 0;
    for (const { name, instance, valid, errors } of cases) {
      const reading = readResource(shared("hl7-cases/validator/files", instance));
      const wasRead = await reading.then(Boolean, () => false);
      if (valid) expect(wasRead, name).toBe(true);
      if (errors.some(({ text }: any) => syntax.test(text))) expect(wasRead, name).toBe(false);
      if (!wasRead) refused++;
    }
    expect(refused).toBeGreaterThan(0);
  });
});
