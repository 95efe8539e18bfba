import fc from "fast-check";
import { expect, it } from "vitest";
import { mostKeysIn, parseQuickly } from "../../generator/instances/quick-parse.js";

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const parse = (text: string) => {
  const bytes = Buffer.from(text);
  return parseQuickly(text, mostKeysIn(viewOf(bytes), 0, bytes.length));
};

it("counts the colons that follow a quote or white space, at any offset", () => {
  const byte = fc.oneof(fc.constantFrom(0x3a, 0x22, 0x23, 0x20, 0xba, 0xa2, 0, 0xff), fc.nat(255));
  fc.assert(
    fc.property(fc.array(byte, { maxLength: 40 }), fc.nat(5), fc.nat(5), (values, start, spare) => {
      const end = values.length - spare;
      const colons = values.filter(
        (value, at) => at > start && at < end && value === 0x3a && values[at - 1]! <= 0x22,
      );
      expect(mostKeysIn(viewOf(Uint8Array.from(values)), start, end)).toBe(colons.length);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

it.each(['{"a":1,"a":2}', '{"a" :1,"a"\t:2}', '{"a":[{"b":"c","b":"c"}]}', '{"é":1,"\\u00e9":1}'])(
  "leaves %s to the strict parser",
  (text) => expect(parse(text)).toBeUndefined(),
);

it("tells whether there is a number, whose digits may matter", () => {
  expect(parse('{"a":[{"b":"http://c"}]}')).toEqual({ value: { a: [{ b: "http://c" }] }, hasNumbers: false });
  expect(parse('{"a":[{"b":[1.0]}]}')?.hasNumbers).toBe(true);
});
