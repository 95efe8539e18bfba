import { expect, test } from "vitest";
import { extension, profile } from "../support/definitions.js";
import { childOf, derive, judge, OBSERVATION, slicedBy, types } from "./support.js";

const observation = (elements: Record<string, object>, more = {}) =>
  profile("P", "Observation", elements, more);
const ALL = 11;

test("a shorthand constrains its own type and leaves the others", async () => {
  const definition = observation({ "valueQuantity.unit": { min: 1 } });
  expect((await derive(definition)).codes("value[x]")).toHaveLength(ALL);
  const errors = await judge(OBSERVATION, definition);
  expect(errors({ valueString: "a" })).toEqual([]);
  expect(errors({ valueQuantity: { value: 1 } })).toEqual(["Observation.valueQuantity.unit"]);
});

test.each<[string, Record<string, object>, string[], number]>([
  ["a required shorthand", { valueQuantity: { min: 1 } }, ["Quantity"], 1],
  ["a required type slice", { "value[x]:valueString": { min: 1 } }, ["string"], 1],
  [
    "a type list",
    { "value[x]": types("string", "Quantity"), "value[x]:valueString": {} },
    ["string", "Quantity"],
    0,
  ],
  [
    "closed slicing",
    { "value[x]": slicedBy("type", "$this", "closed"), "value[x]:text": types("string") },
    ["string"],
    0,
  ],
  [
    "a prohibited slice",
    { "value[x]": types("string", "time"), "value[x]:valueTime": { max: "0" } },
    ["string"],
    0,
  ],
  [
    "an id and a path that name the type differently",
    { "value[x]:valueRange": { path: "Observation.valueRange", min: 1 } },
    ["Range"],
    1,
  ],
  ["a shorthand with a slice name", { "valueRange:valueRange": { min: 1 } }, ["Range"], 1],
])("%s narrows the choice", async (_, elements, expected, min) => {
  const { codes, at } = await derive(observation(elements));
  expect([codes("value[x]"), at("value[x]").min]).toEqual([expected, min]);
});

test("a shorthand narrows inside a slice, where a named type slice does not", async () => {
  const { codes } = await derive(
    observation({
      component: slicedBy("value", "code"),
      "component.value[x]": { mustSupport: true },
      "component:a.valueQuantity": {},
      "component:b.value[x]:valueQuantity": {},
    }),
  );
  expect(codes("component:a.value[x]")).toEqual(["Quantity"]);
  expect(codes("component:b.value[x]")).toHaveLength(ALL);
  expect(codes("component.value[x]")).toHaveLength(ALL);
});

test("a shorthand narrows inside a slice whose parent has type slices for all items", async () => {
  const { codes } = await derive(
    observation({ component: slicedBy("value", "code"), "component:a.valueQuantity": {} }, childOf("Parent")),
    profile("Parent", "Observation", {
      "component.value[x]": slicedBy("type", "$this"),
      "component.value[x]:valueQuantity": {},
      "component.value[x]:valueString": {},
    }),
  );
  expect(codes("component:a.value[x]")).toEqual(["Quantity"]);
  expect(codes("component.value[x]")).toHaveLength(ALL);
});

test("a shorthand narrows an extension's value, but not what a parent has sliced", async () => {
  expect((await derive(extension("E", { valueCode: {} }))).codes("value[x]")).toEqual(["code"]);
  const parent = extension("Parent", { "value[x]": types("code", "string"), "value[x]:valueString": {} });
  const { codes, warnings } = await derive(extension("E", { valueCode: {} }, childOf("Parent")), parent);
  expect([codes("value[x]"), warnings]).toEqual([["code", "string"], []]);
});

test("a shorthand that is about all extensions of an element leaves them their other types", async () => {
  const errors = await judge(OBSERVATION, observation({ "extension.valueString": { maxLength: 1 } }));
  const extended = (value: object) => errors({ extension: [{ url: "urn:a:b", ...value }] });
  expect(extended({ valueBoolean: true })).toEqual([]);
  expect(extended({ valueString: "ab" })).toEqual(["Observation.extension[0].valueString"]);
});

test("a type slice adds to its parent's", async () => {
  const errors = await judge(
    OBSERVATION,
    observation({ "value[x]:valueQuantity.code": { fixedCode: "kg" } }, childOf("Parent")),
    profile("Parent", "Observation", { "valueQuantity.unit": { min: 1 } }),
  );
  expect(errors({ valueQuantity: { system: "http://unitsofmeasure.org", code: "g" } }).sort()).toEqual([
    "Observation.valueQuantity.code",
    "Observation.valueQuantity.unit",
  ]);
});

test("a pattern on a choice leaves only the types that can hold it", async () => {
  const errors = await judge(OBSERVATION, observation({ "value[x]": { patternQuantity: { unit: "kg" } } }));
  expect(errors({ valueQuantity: { unit: "kg" } })).toEqual([]);
  expect(errors({ valueString: "kg" })).toEqual(["Observation.valueString"]);
});

test("the reslices of a type slice are told apart", async () => {
  const errors = await judge(
    OBSERVATION,
    observation({
      "value[x]": slicedBy("type", "$this"),
      "value[x]:valueQuantity": slicedBy("value", "unit"),
      "value[x]:valueQuantity/kg.unit": { fixedString: "kg" },
      "value[x]:valueQuantity/kg.value": { min: 1 },
    }),
  );
  expect(errors({ valueQuantity: { unit: "g" } })).toEqual([]);
  expect(errors({ valueString: "g" })).toEqual([]);
  expect(errors({ valueQuantity: { unit: "kg" } })).toEqual(["Observation.valueQuantity.value"]);
});
