import { fromJson, toJson } from "@igsmith/r4/json";
import { fromXml, toXml, XmlError } from "@igsmith/r4/xml";
import fc from "fast-check";
import { expect, it } from "vitest";
import { InputError } from "../../generator/errors.js";
import { parseResource } from "../../generator/load/index.js";
import { numbersIn } from "./support.js";

const JSON_TEXT =
  '{"resourceType":"MolecularSequence","text":{"div":"<div xmlns=\\"http://www.w3.org/1999/xhtml\\" xml:lang=\\"en\\">a &amp; <b>b</b></div>"},' +
  '"contained":[{"resourceType":"Basic","id":"b\\\\"}],"_type":{"extension":[{"url":"u","valueDecimal":-1.50e3}]},' +
  '"quantity":{"value":19.00},"quality":[{"id":"q","roc":{"score":[7],"precision":[0.10,2.0]}}]}';
const XML_TEXT = `<?xml version="1.0"?><!-- a -->${toXml(fromJson(JSON_TEXT), { indent: 1 })}`;

/** The text with up to three places cut out or written over. */
function damaged(text: string, pieces: string[]) {
  const edit = fc.tuple(fc.integer({ min: 0, max: text.length }), fc.nat(3), fc.constantFrom("", ...pieces));
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce((rest, [at, cut, piece]) => rest.slice(0, at) + piece + rest.slice(at + cut), text),
    );
}

function outcome(read: () => unknown): { value?: unknown; error?: unknown } {
  try {
    return { value: read() };
  } catch (error) {
    return { error };
  }
}

it("fromJson agrees with JSON.parse on damaged text, and toJson gives back what was read", () => {
  let read = 0;
  fc.assert(
    fc.property(damaged(JSON_TEXT, [...'{}[]",:\\ \n-+.e019é', "null", ".0", '"value":1.0,']), (text) => {
      const { value, error } = outcome(() => fromJson(text));
      expect({ value, error }).toEqual(outcome(() => JSON.parse(text)));
      if (error) return;
      read++;
      expect(JSON.parse(toJson(value))).toEqual(value);
      expect(numbersIn(text)).toEqual(expect.arrayContaining(numbersIn(toJson(value))));
    }),
    { seed: 1, numRuns: 1500 },
  );
  expect(read).toBeGreaterThan(150);
});

it("fromXml agrees with the loader's parser on damaged text, and throws nothing but an XmlError", () => {
  const pieces = [
    ..."<>&;/\"'=:!?-] \r\n\t\0é0.",
    "&lt;",
    "&#10;",
    "<!--",
    "-->",
    "]]>",
    "<![CDATA[a]]>",
    "<?a b?>",
    "<a/>",
    ' xmlns:p="u"',
    ' p:a="b"',
    "<!DOCTYPE a>",
  ];
  let read = 0;
  fc.assert(
    fc.property(damaged(XML_TEXT, pieces), (text) => {
      const ours = outcome(() => fromXml(text));
      const loaded = outcome(() => parseResource(text, "a.xml"));
      if (ours.error) expect(ours.error).toBeInstanceOf(XmlError);
      else read++;
      if (loaded.error) expect(loaded.error).toBeInstanceOf(InputError);
      expect(toJson(ours.value)).toBe(toJson(loaded.value));
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(read).toBeGreaterThan(100);
});

it("any text either comes back from XML as it was, or is refused", () => {
  fc.assert(
    fc.property(
      fc.string({
        unit: fc.oneof(
          fc.constantFrom(..."<>&\"' \t\r\n\0;#"),
          fc.string({ unit: "binary", minLength: 1, maxLength: 1 }),
        ),
      }),
      (text) => {
        const resource = { resourceType: "Patient", name: [{ id: text, given: [text] }] };
        const { value, error } = outcome(() => toXml(resource));
        if (error) expect(String(error)).toMatch(/no way to hold the character U\+(00[01].|FFF[EF])/);
        else expect(parseResource(value as string, "a.xml")).toEqual(resource);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});
