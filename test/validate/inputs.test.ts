import { join, relative } from "node:path";
import { Readable } from "node:stream";
import { constants, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { resourcesIn } from "../../generator/instances/inputs.js";
import { batchesIn, linesOf } from "../../generator/instances/ndjson.js";
import { folderWith } from "../support/project.js";

const patient = (id) => JSON.stringify({ resourceType: "Patient", id, name: [{ text: "נועה 😀" }] });
const xml = '<Patient xmlns="http://hl7.org/fhir"><id value="x"/></Patient>';

/** Each item as `file:line id`, or with the reason of its fault. */
async function read(files, paths = Object.keys(files), options = {}) {
  const folder = folderWith(files);
  const items = [];
  const full = paths.map((path) => join(folder, path));
  for await (const { file, line, resource, fault } of resourcesIn(full, options))
    items.push(`${relative(folder, file)}:${line ?? ""} ${resource?.id ?? fault.reason}`);
  return items;
}

describe("NDJSON", () => {
  const text = `${patient("a")}\n\n  \n${patient("b")}`;
  test.each([
    ["no last newline", text],
    ["a byte order mark", `\uFEFF${text}\n`],
    ["CRLF", `${text}\n`.replaceAll("\n", "\r\n")],
    ["CR", text.replaceAll("\n", "\r")],
    ["UTF-16LE", Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["UTF-16BE with no mark", Buffer.from(text, "utf16le").swap16()],
    ["gzip", gzipSync(text)],
    ["gzip in two members", Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9))])],
    ["gzip with padding", Buffer.concat([gzipSync(text), Buffer.alloc(40_000)])],
  ])("is read with %s, by name and by content", async (_, bytes) => {
    expect(await read({ "a.ndjson": bytes, b: bytes })).toEqual([
      "a.ndjson:1 a",
      "a.ndjson:4 b",
      "b:1 a",
      "b:4 b",
    ]);
  });

  test("a bad line is a fault, and the rest is read", async () => {
    const deep = `{"resourceType":"Basic","a":${"[".repeat(600)}${"]".repeat(600)}}`;
    const lines = ['{"id":"a"', "null", "{}", '{"resourceType":"Basic","id" :"a","id":"b"}', deep, "\xff"];
    const bytes = Buffer.from([...lines, '{"resourceType":"Basic","id":"a\\": :"}'].join("\n"), "latin1");
    expect(await read({ a: bytes })).toEqual([
      "a:1 Invalid JSON: the text ends too soon.",
      "a:2 Not a FHIR resource: expected a JSON object.",
      "a:3 Not a FHIR resource: it has no resourceType.",
      'a:4 Duplicate property "id".',
      "a:5 The JSON is nested past the limit of 500 levels.",
      "a:6 Not valid UTF-8. Save the file as UTF-8.",
      'a:7 a": :',
    ]);
  });

  test("a cut-off gzip gives every whole line before the cut", async () => {
    const lines = Array.from({ length: 9000 }, (_, index) => `${patient(`p${index}`)}\n`).join("");
    const cut = gzipSync(`${lines}{"resou`, { finishFlush: constants.Z_SYNC_FLUSH });
    expect((await read({ "a.ndjson.gz": cut })).slice(8999)).toEqual([
      "a.ndjson.gz:9000 p8999",
      "a.ndjson.gz:9001 The gzip data is cut off. The rest is not read.",
    ]);
  });

  test("a damaged gzip is a fault", async () => {
    const bytes = gzipSync(text);
    bytes[bytes.length - 6] ^= 0xff;
    expect((await read({ "a.ndjson.gz": bytes })).at(-1)).toMatch(/The gzip data is damaged/);
  });

  test("lines and their limit do not depend on where chunks end", async () => {
    const bytes = Buffer.from([patient("a"), "x".repeat(300), "", patient("b"), "y".repeat(300)].join("\n"));
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 100 }), async (size) => {
      const chunks = [];
      for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
      const items = [];
      for await (const piece of batchesIn(Readable.from(chunks), "a", 200))
        items.push(...("bytes" in piece ? linesOf(piece, false) : [piece]));
      expect(
        items.map(({ line, resource, fault }) => [line, resource?.id ?? /longer/.test(fault.reason)]),
      ).toEqual([
        [1, "a"],
        [2, true],
        [4, "b"],
        [5, true],
      ]);
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

test("one resource on many lines is not taken for NDJSON", async () => {
  const text = `{"resourceType":"Basic","id":"a","contained":[\n${patient("b")},\n${patient("c")}\n]}`;
  expect(await read({ a: text, b: xml })).toEqual(["a:1 a", "b:1 x"]);
});

test("NDJSON in a .json file gets a hint", async () => {
  expect(await read({ "a.json": `${patient("a")}\n${patient("b")}` })).toEqual([
    expect.stringMatching(/^a.json:2 .*end its name in .ndjson/),
  ]);
});

test("a comment above a resource is not taken for NDJSON", async () => {
  const text = '// Noa\n{\n  "resourceType": "Patient"\n}';
  expect(await read({ "a.json": text, b: text })).toEqual([
    "a.json:1 Invalid JSON: comments are not allowed.",
    "b:1 Invalid JSON: comments are not allowed.",
  ]);
});

test("indented JSON in an .ndjson file is one fault, and not one a line", async () => {
  expect(await read({ "a.ndjson": [{ resourceType: "Patient" }] })).toEqual([
    "a.ndjson: This is indented JSON, but NDJSON has one whole resource on each line.",
  ]);
});

test("a folder is read in order, without its stray files, but with its broken ones", async () => {
  const files = {
    "d/b/x.xml": xml,
    "d/a.json.gz": gzipSync(patient("a")),
    "d/c.json": '{"resourceType": "Patient",',
    "d/e.ndjson": patient("e"),
    "d/log.ndjson": '{"event":"done"}\n',
    "d/package.json": { name: "x" },
    "d/index.json": { files: [{ resourceType: "Patient" }] },
    "d/pom.xml": "<project/>",
    "d/README.md": "resourceType",
    "empty/README.md": "",
  };
  expect(await read(files, ["gone.json", "d", "empty"])).toEqual([
    "gone.json: No such file or folder.",
    "d/a.json.gz:1 a",
    "d/b/x.xml:1 x",
    "d/c.json:1 Invalid JSON: the text ends too soon.",
    "d/e.ndjson:1 e",
    "empty: The folder holds no FHIR JSON, XML or NDJSON file.",
  ]);
});

test("an object with no resourceType is read only on request", async () => {
  const files = { "a.json": { id: "a" } };
  expect(await read(files)).toEqual(["a.json:1 Not a FHIR resource: it has no resourceType."]);
  expect(await read(files, ["."], { untyped: true })).toEqual(["a.json:1 a"]);
});
