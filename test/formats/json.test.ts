import { deepStrictEqual } from "node:assert";
import { Observation } from "@igsmith/r4/Observation";
import { ChargeItem } from "@igsmith/r4/ChargeItem";
import { decimal, fromJson, toJson } from "@igsmith/r4/json";
import { describe, expect, it } from "vitest";

const OBSERVATION =
  '{"resourceType":"Observation","status":"final","code":{"text":"a \\"1.50\\": [2.0]\\\\"},"valueQuantity":{"value":1.50,"unit":"g"},' +
  '"component":[{"code":{"text":"x"},"valueQuantity":{"value":2.0}},{"code":{"text":"y"},"valueQuantity":{"value":2.000}}]}';
const CHARGE =
  '{"resourceType":"ChargeItem","status":"billable","code":{"text":"x"},"subject":{"display":"y"},"factorOverride":0.80}';
const read = (text: string): any => fromJson(text);

describe("fromJson and toJson", () => {
  it("give the values that JSON.parse gives", () => {
    deepStrictEqual(fromJson(OBSERVATION), JSON.parse(OBSERVATION));
    expect(JSON.stringify(fromJson(OBSERVATION))).toBe(JSON.stringify(JSON.parse(OBSERVATION)));
    expect(() => fromJson('{"a":1.}')).toThrow(SyntaxError);
  });

  it.each([
    OBSERVATION,
    '{"a":[1.0,1.00,null,1],"b":-0.0,"c":1E+2,"d":0.0000001,"e":1.00000000000000000001,"f":1e999}',
    '[{"__proto__":1.0,"constructor":{"a\\"b":2.50}}]',
  ])("keep the digits of %s", (text) => expect(toJson(fromJson(text))).toBe(text));

  it("take the last of two equal keys, as JSON.parse does", () => {
    expect(toJson(fromJson('{"a":{"b":[1.0]},"a":null,"c":1.0,"c":1.00}'))).toBe('{"a":null,"c":1.00}');
  });

  it("take JSON.stringify's replacer and indentation", () => {
    const withoutB = (key: string, value: unknown) => (key === "b" ? undefined : value);
    expect(toJson(fromJson('{"a":1.0,"b":2}'), withoutB, 2)).toBe('{\n  "a": 1.0\n}');
  });

  it("write a number that has changed as it now is", () => {
    const observation = read(OBSERVATION);
    observation.valueQuantity.value = 1.75;
    expect(toJson(observation)).toBe(OBSERVATION.replace(":1.50", ":1.75"));
  });

  it("keep digits through spreads", () => {
    const before = read(OBSERVATION);
    const after = {
      ...before,
      valueQuantity: { ...before.valueQuantity, unit: "kg" },
      component: before.component
        .slice(1)
        .map((part: any) => ({ ...part, valueQuantity: { ...part.valueQuantity } })),
    };
    expect(toJson(after)).toMatch(
      /"value":1\.50,"unit":"kg".*"component":\[\{"code":\{"text":"y"\},"valueQuantity":\{"value":2\.000\}/,
    );
    expect(toJson({ ...read(CHARGE), status: "billed" })).toBe(CHARGE.replace("billable", "billed"));
  });
});

describe("a builder", () => {
  it("keeps the digits that it starts from, and gives plain values", () => {
    const built = Observation.builder(Observation.parse(read(OBSERVATION)))
      .setStatus("amended")
      .build();
    expect(toJson(built)).toBe(OBSERVATION.replace("final", "amended"));
    deepStrictEqual(built, JSON.parse(toJson(built)));
    for (const from of [read(CHARGE), { ...read(CHARGE) }])
      expect(toJson(ChargeItem.builder(ChargeItem.parse(from)).setStatus("billed").build())).toContain(
        ":0.80",
      );
  });

  it("keeps them through update and remove", () => {
    const built = Observation.builder(Observation.parse(read(OBSERVATION)))
      .update("valueQuantity", (quantity) => ({ ...quantity, unit: "kg" }))
      .remove("component", ({ code }) => code.text === "x")
      .update("component", (part) => ({ ...part, valueQuantity: { ...part.valueQuantity, unit: "m" } }))
      .build();
    expect(toJson(built).match(/"value":[\d.]+/g)).toEqual(['"value":1.50', '"value":2.000']);
  });

  it("takes a precision, and leaves what it started from as it was", () => {
    const before = ChargeItem.parse(read(CHARGE));
    const built = ChargeItem.builder(before)
      .setFactorOverride(decimal("0.800"))
      .setPriceOverride({ value: decimal(19, 2), currency: "EUR" })
      .setQuantity((quantity) => quantity.setValue(decimal(3, 1)))
      .build();
    expect([built.factorOverride, built.priceOverride?.value, built.quantity?.value]).toEqual([0.8, 19, 3]);
    expect(
      toJson(built)
        .match(/\d+\.\d+/g)
        ?.sort(),
    ).toEqual(["0.800", "19.00", "3.0"]);
    expect(toJson(before)).toBe(CHARGE);
  });
});

describe("decimal", () => {
  it.each([
    [1.005, 2, "1.01"],
    [-2.5, 0, "-3"],
    [-0.001, 2, "0.00"],
    [1e-7, 8, "0.00000010"],
    [9.999, 2, "10.00"],
    [1e21, 1, "1000000000000000000000.0"],
  ])("rounds %s to %s places", (value, places, text) =>
    expect(toJson([decimal(value, places)])).toBe(`[${text}]`),
  );

  it("refuses what is no decimal", () => {
    expect(() => decimal("1,50")).toThrow(/such as "19.00"/);
    expect(() => decimal(NaN, 2)).toThrow(/finite number/);
    expect(() => decimal(1, -1)).toThrow(/from 0 to 100/);
  });
});
