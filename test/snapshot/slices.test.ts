import { expect, test } from "vitest";
import { extension, profile } from "../support/definitions.js";
import { childOf, derive, judge, PATIENT, profiled, slicedBy, types } from "./support.js";

const patient = (elements: Record<string, object>, more = {}) => profile("P", "Patient", elements, more);
const parent = profile("Parent", "Patient", {
  identifier: { ...slicedBy("value", "system"), min: 1, max: "5" },
  "identifier:a": { max: "3" },
  "identifier:a.system": { fixedUri: "urn:a" },
  "identifier:a.period": { max: "0" },
});

test("a new slice starts from the common definition, and not from a sibling", async () => {
  const { at } = await derive(
    patient({ "identifier:b.system": { fixedUri: "urn:b" } }, childOf("Parent")),
    parent,
  );
  expect(at("identifier:b")).toMatchObject({ min: 0, max: 5 });
  expect(at("identifier:b.period").max).toBe(1);
});

test("a child's common rules reach inherited slices", async () => {
  const { at } = await derive(patient({ "identifier.value": { min: 1 } }, childOf("Parent")), parent);
  expect(at("identifier:a.value").min).toBe(1);
});

test("a required slice is demanded, without raising the element's own min", async () => {
  const child = patient({ "identifier:a": { min: 2 } }, childOf("Parent"));
  expect((await derive(child, parent)).at("identifier").min).toBe(1);
  expect((await judge(PATIENT, child, parent))({ identifier: [{ system: "urn:a" }] })).toEqual([
    "Patient.identifier",
  ]);
});

test("a reslice has its slice's rules, and counts for it", async () => {
  const child = patient(
    {
      "identifier:a": slicedBy("value", "use"),
      "identifier:a/old": { max: "1" },
      "identifier:a/old.use": { fixedCode: "old" },
      "identifier:a/old.value": { min: 1 },
    },
    childOf("Parent"),
  );
  expect((await derive(child, parent)).at("identifier:a/old.period").max).toBe(0);
  const errors = await judge(PATIENT, child, parent);
  const [a, old] = [{ system: "urn:a" }, { system: "urn:a", use: "old", value: "1" }];
  expect(errors({ identifier: [a, old, { system: "urn:b", use: "old" }] })).toEqual([]);
  expect(errors({ identifier: [{ ...a, use: "old" }] })).toEqual(["Patient.identifier[0].value"]);
  expect(errors({ identifier: [a, a, a, old] })).toEqual(["Patient.identifier"]);
});

test("@default takes what is in no other slice", async () => {
  const elements = {
    identifier: slicedBy("value", "system", "closed"),
    "identifier:@default.type": { min: 1 },
  };
  const errors = await judge(PATIENT, patient(elements, childOf("Parent")), parent);
  expect(errors({ identifier: [{ system: "urn:a" }, { system: "urn:b" }] })).toEqual([
    "Patient.identifier[1].type",
  ]);
});

test.each([
  [{}, 0, 1],
  [{ max: "0" }, 0, 0],
  [{ min: 1 }, 1, 1],
  [{ max: "3" }, 0, 3],
])("an extension slice that says %j, of an extension that is 1..1, is %d..%d", async (stated, min, max) => {
  const { at } = await derive(
    patient({ "extension:e": { ...profiled("Extension", "E"), ...stated } }),
    extension("E", { "": { min: 1, max: "1" }, "value[x]": types("code") }),
  );
  expect(at("extension:e")).toMatchObject({ min, max });
});

test.each([
  ["no ids", () => undefined],
  ["ids that repeat", (path: string) => path],
])("with %s, order tells which slice an element is in", async (_, idOf) => {
  const definition = patient({
    telecom: slicedBy("value", "system"),
    "telecom:phone": {},
    "telecom:phone.system": { fixedCode: "phone" },
    "telecom:mail": {},
    "telecom:mail.system": { fixedCode: "email" },
    "name.family": { min: 1 },
  });
  for (const element of definition.differential.element) element.id = idOf(element.path);
  const { at } = await derive(definition);
  const fixed = ["telecom", "telecom:phone", "telecom:mail"].map(
    (id) => at(`${id}.system`).constraints.fixed?.value,
  );
  expect(fixed).toEqual([undefined, "phone", "email"]);
  expect(at("name.family").min).toBe(1);
});

test("a deep element needs none of its parents, and leaves them optional", async () => {
  const errors = await judge(PATIENT, patient({ "contact.name.period.start": { min: 1 } }));
  expect(errors({ contact: [{ name: { family: "a" } }] })).toEqual([]);
  expect(errors({ contact: [{ name: { period: { end: "2020" } } }] })).toEqual([
    "Patient.contact[0].name.period.start",
  ]);
});

test("a lone slice name on an element that is not sliced only names the element", async () => {
  const { at } = await derive(patient({ "name:official": { min: 1 } }));
  expect(at("name")).toMatchObject({ min: 1, slices: [] });
});

test("what stands below a prohibited element gets no shape, whose builder would name slices that no guard declares", async () => {
  const { shapes } = await derive(
    patient({ "name.prefix": { max: "0" }, "name.prefix.extension:a": { max: "1" } }),
  );
  expect(shapes).toEqual(["Patient", "Patient.name"]);
});
