import { describe, expect, it } from "vitest";
import { searchQuery } from "../../packages/runtime/src/client/query.js";
import { decimal, fromJson } from "../../packages/runtime/src/json/index.js";

const kinds = ["string", "token", "reference", "uri", "date", "number", "quantity", "composite", "special"];
const endpoint: any = {
  parameters: Object.fromEntries(kinds.map((kind) => [kind, [kind, "MAY"]])),
  includes: { SHALL: ["A:b", "A:c"] },
  revIncludes: { MAY: ["*"] },
};

describe("search parameters", () => {
  it.each<[any, ...string[]]>([
    [{ string: "a,b|c$d\\e" }, "string=a\\,b\\|c\\$d\\\\e"],
    [{ string: ["a", "b,c"] }, "string=a,b\\,c"],
    [{ string: { exact: "Noa", contains: ["x", "y"] } }, "string:exact=Noa", "string:contains=x,y"],
    [{ string: { and: ["a", ["b", "c"]] }, token: undefined }, "string=a", "string=b,c"],
    [{ token: { system: "urn:a|b", code: "1,2", display: "x" } }, "token=urn:a\\|b|1\\,2"],
    [
      { token: [{ system: "s", value: "v" }, { system: "s" }, { system: null, code: "c" }] },
      "token=s|v,s|,|c",
    ],
    [{ token: false }, "token=false"],
    [{ token: { not: { system: "s", code: "c" }, missing: false } }, "token:not=s|c", "token:missing=false"],
    [{ token: { "of-type": { system: "s", code: "MR", value: "1" } } }, "token:of-type=s|MR|1"],
    [{ reference: ["Patient/1", { reference: "Patient/2" }] }, "reference=Patient/1,Patient/2"],
    [{ reference: { resourceType: "Patient", id: "1", identifier: [{}] } }, "reference=Patient/1"],
    [{ reference: { identifier: { system: "s", value: "v" } } }, "reference:identifier=s|v"],
    [{ reference: { url: "urn:a", version: "2" } }, "reference=urn:a|2"],
    [{ reference: ["urn:a|2", { reference: "urn:b|1,5" }] }, "reference=urn:a|2,urn:b|1\\,5"],
    [{ uri: "urn:a|2", token: { in: "urn:v|1" } }, "uri=urn:a|2", "token:in=urn:v|1"],
    [{ uri: { below: "urn:a" } }, "uri:below=urn:a"],
    [
      { date: { ge: "2020", lt: new Date(0), gt: undefined } },
      "date=ge2020",
      "date=lt1970-01-01T00:00:00.000Z",
    ],
    [{ date: [{ lt: "2020" }, "gt2021-01-01T10:00:00+02:00"] }, "date=lt2020,gt2021-01-01T10:00:00+02:00"],
    [{ number: 0 }, "number=0"],
    [{ number: { gt: "100.00" } }, "number=gt100.00"],
    [{ quantity: { le: { value: 5.4, system: "urn:u", code: "mg" } } }, "quantity=le5.4|urn:u|mg"],
    [{ quantity: { value: 5, code: "mg" } }, "quantity=5||mg"],
    [
      { composite: { components: [{ system: "s", code: "a$b" }, { gt: { value: 5, code: "mg" } }] } },
      "composite=s|a\\$b$gt5||mg",
    ],
    [
      { quantity: { value: 5, comparator: "<=", system: "urn:u", code: "mg", unit: "x" } },
      "quantity=le5|urn:u|mg",
    ],
    [
      {
        quantity: [
          { value: 5, comparator: ">" },
          { value: 1, unit: "tab" },
        ],
      },
      "quantity=gt5,1||tab",
    ],
    [{ quantity: { ge: { value: 1, system: "urn:u", unit: "tab" } } }, "quantity=ge1||tab"],
    [
      { quantity: fromJson('{"value":5.40,"code":"mg"}'), number: decimal(1, 2) },
      "quantity=5.40||mg",
      "number=1.00",
    ],
    [
      { composite: { components: ["a", { value: "5.0", comparator: "<", unit: "mg" }] } },
      "composite=a$lt5.0||mg",
    ],
    [{ special: "1|2|3|km" }, "special=1|2|3|km"],
    [{ _include: ["A:b", "A:c"], _revinclude: "B:a" }, "_include=A:b", "_include=A:c", "_revinclude=B:a"],
    [
      { _sort: ["-date", "string"], _count: 0, _total: "none" },
      "_sort=-date,string",
      "_count=0",
      "_total=none",
    ],
  ])("%j", (parameters, ...expected) => {
    const read = [...new URLSearchParams(searchQuery(endpoint, parameters, {}))];
    expect(read.map((pair) => pair.join("="))).toEqual(expected);
  });

  it("encodes what a URL reserves", () => {
    expect(searchQuery(endpoint, { string: "a&b=c #+%é" }, {})).toBe("string=a%26b%3Dc%20%23%2B%25%C3%A9");
  });

  it.each<any>([
    { string: "" },
    { string: [] },
    { string: null },
    { string: {} },
    { string: { and: [] } },
    { string: { exact: undefined } },
    { string: { exact: "a", exactly: "b" } },
    { token: { system: "s", value: undefined } },
    { reference: { resourceType: "Patient" } },
    { date: "yesterday" },
    { date: new Date(NaN) },
    { date: { ge: "le2020" } },
    { date: [{ ge: "2020", lt: "2021" }] },
    { number: NaN },
    { quantity: { gt: { value: 5, comparator: "<" } } },
    { quantity: { value: 5, comparator: "~" } },
    { quantity: { unit: "mg" } },
    { _include: "A:d" },
    { _sort: "other" },
    { _count: -1 },
    { other: "a" },
    { constructor: "a" },
  ])("refuses %j, which would change the search", (parameters) => {
    expect(() => searchQuery(endpoint, parameters, {})).toThrow(/search parameter|only what is declared/);
  });
});
