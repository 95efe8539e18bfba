import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  byContent,
  compareQuantities,
  compareTemporal,
  distinct,
  htmlChecks,
  itemsOf,
  dateOrder,
  temporalOrder,
} from "../../packages/runtime/src/fhirpath/index.js";

describe("compareTemporal", () => {
  it.each([
    ["2020", "2021-01-01", -1],
    ["2020", "2020-06", undefined],
    ["2020-01-02", "2020-01-01T23:00:00-05:00", 1],
    ["2020-01-01T10:00:00Z", "2020-01-01T15:30:00+05:30", 0],
    ["2020-01-01T10:00:00.5Z", "2020-01-01T10:00:00.25Z", 1],
    ["2020-01-01T10:00:00", "2020-01-01T11:00:00Z", undefined],
    ["2020-01-01T10:00:00", "2020-01-03T11:00:00Z", -1],
    ["0099", "1950", -1],
    ["10:00:00", "09:59:59.999", 1],
    ["10:00:00", "2020", undefined],
    ["soon", "2020", undefined],
  ])("orders %s and %s as %s", (a, b, expected) => {
    expect(compareTemporal(a, b)).toBe(expected);
  });

  it("agrees with Date on instants, on the fast path too", () => {
    const instant = fc
      .tuple(fc.integer({ min: 0, max: 200_000 }), fc.constantFrom("Z", "+02:00", "-02:00", ".5Z", ".12345Z"))
      .map(([seconds, end]) => new Date(1.6e12 + seconds * 1000).toISOString().slice(0, 19) + end);
    fc.assert(
      fc.property(instant, instant, (a, b) => {
        const expected = Math.sign(Date.parse(a) - Date.parse(b));
        expect([compareTemporal(a, b), temporalOrder(a, b)]).toEqual([expected, expected]);
      }),
      { seed: 4, numRuns: 500 },
    );
  });
});

describe("compareQuantities", () => {
  const ucum = (value: number, code: string) => ({ value, system: "http://unitsofmeasure.org", code });

  it.each([
    [1, "kg", 1000, "g", 0],
    [1, "[lb_av]", 454, "g", -1],
    [100, "mg/dL", 1, "g/L", 0],
    [1, "mL", 1, "cm3", 0],
    [5, "10*9/L", 5, "10*3/uL", 0],
    [60, "{beats}/min", 1, "Hz", 0],
    [24, "mg/(kg.d)", 1, "mg/kg/h", 0],
    [37, "Cel", 98.6, "[degF]", 0],
    [1, "a", 12, "mo", 0],
    [120, "mm[Hg]", 15, "kPa", 1],
    [50, "%", 0.5, "1", 0],
    [1, "m[IU]/mL", 1, "[iU]/L", 0],
    [1, "kg", 1, "m", undefined],
    [2, "furlong", 1, "furlong", 1],
    [2, "furlong", 1, "m", undefined],
    [2, "constructor", 1, "m", undefined],
  ])("orders %s %s and %s %s as %s", (a, from, b, to, expected) => {
    expect(compareQuantities(ucum(a, from), ucum(b, to))).toBe(expected);
  });

  it("converts only UCUM, and needs two values", () => {
    expect(compareQuantities({ value: 1, system: "urn:other", code: "kg" }, ucum(1, "g"))).toBeUndefined();
    expect(compareQuantities({ code: "g" }, null)).toBeUndefined();
  });
});

describe("htmlChecks", () => {
  const div = (content: string) => `<div xmlns="http://www.w3.org/1999/xhtml">${content}</div>`;

  it.each([
    "a &amp; b &#160; &#xA0;",
    "<p class='a' title=\"1 > 0\">a<br/>b</p ><!-- <script> --><div>c</div>",
    '<img src="#a" alt="" />',
    "<![CDATA[<a>]]>",
    '<table border="1"><tr><td colspan="2">a</td></tr></table>',
  ])("accepts %s", (content) => {
    expect(htmlChecks(div(content))).toBe(true);
  });

  it.each([
    "",
    " <p> </p><!-- a > b --> ",
    "<p>a",
    "<b>a</i>",
    "<b>a</br>",
    "<b>a</b/>",
    "a & b",
    "a&nbsp;b",
    "a < b",
    "<script>a</script>",
    '<p onclick="a()">a</p>',
    '<p href="a">a</p>',
    '<p id="a" id="b">a</p>',
    "<p id=a>a</p>",
    '<a href="javascript:a()">a</a>',
    '<a href="java&#115;cript:a()">a</a>',
    '<a href="java\tscript:a()">a</a>',
    '<p xmlns="urn:other">a</p>',
    "<p><ul><li>a</li></ul></p>",
    "a<!-- b",
  ])("refuses %s", (content) => {
    expect(htmlChecks(div(content))).toBe(false);
  });

  it.each([
    "a",
    "<div>a</div>",
    div("a") + div("b"),
    `${div("a")}b`,
    `<!DOCTYPE html>${div("a")}`,
    div("a").replaceAll("div", "p"),
  ])("refuses the root of %s", (text) => {
    expect(htmlChecks(text)).toBe(false);
  });

  it("copes with deep nesting and long runs", () => {
    expect(htmlChecks(div(`${"<b>".repeat(200_000)}a${"</b>".repeat(200_000)}`))).toBe(true);
    for (const run of [" ", "&", "<", "&#1", "<!--", "a "])
      expect(htmlChecks(div(`<p${run.repeat(500_000)}`))).toBe(false);
  });
});

describe("distinct", () => {
  it("drops equal objects in any key order, however many look alike", () => {
    const alike = Array.from({ length: 40 }, (_, index) => ({ name: "same", part: [{ index }] }));
    const repeats = alike.map(({ name, part }) => ({ part: structuredClone(part), name }));
    const kept = distinct(itemsOf([...alike, ...repeats], "Element"), byContent);
    expect(kept.map(({ value }) => value)).toEqual(alike);
  });
});

describe("dateOrder", () => {
  const digits = (min: number, max: number) =>
    fc.integer({ min, max }).map((n) => String(n).padStart(2, "0"));
  const time = fc
    .tuple(
      digits(22, 23),
      digits(58, 59),
      digits(59, 60),
      fc.constantFrom("", ".5", ".2501"),
      fc.constantFrom("Z", "+01:00", "-01:00"),
    )
    .map(([hour, minute, second, fraction, zone]) => `T${hour}:${minute}:${second}${fraction}${zone}`);
  const value = fc
    .tuple(
      fc.constantFrom("0020", "2020"),
      digits(1, 2),
      digits(1, 2),
      time,
      fc.constantFrom(4, 7, 10, 99, 99),
    )
    .map(([year, month, day, clock, length]) => `${year}-${month}-${day}${clock}`.slice(0, length));

  it("orders FHIR's dates and dateTimes as the general comparison does", () => {
    fc.assert(
      fc.property(value, value, (a, b) => void expect(dateOrder(a, b)).toBe(temporalOrder(a, b))),
      { seed: 1, numRuns: 3000 },
    );
  });
});
