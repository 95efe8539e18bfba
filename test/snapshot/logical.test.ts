import { expect, test } from "vitest";
import { CORE, urlOf } from "../support/definitions.js";
import { childOf, derive, judge, logical, types } from "./support.js";

const text = { min: 1, ...types("string") };
const base = logical("Named", { name: text, part: types("BackboneElement"), "part.size": types("integer") });

test("a derived model has its parent's elements and its own", async () => {
  const errors = await judge({}, logical("M", { code: text }, childOf("Named")), base);
  expect(errors({ name: "a", code: "b", part: { size: 1 } })).toEqual([]);
  expect(errors({ part: { size: "1" } }).sort()).toEqual(["M.code", "M.name", "M.part.size"]);
});

test("a profile on a model narrows it", async () => {
  const { differential } = logical("Named", { "part.size": { min: 1 } });
  const narrow = logical(
    "M",
    {},
    { ...childOf("Named"), derivation: "constraint", type: urlOf("Named"), differential },
  );
  expect((await judge({ name: "a" }, narrow, base))({ part: { id: "a" } })).toContain("Named.part.size");
});

test("an element may be of another model's type", async () => {
  const errors = await judge({}, logical("M", { items: { max: "*", ...types(urlOf("Named")) } }), base);
  expect(errors({ items: [{ name: "a" }, { part: { size: 1 } }] })).toEqual(["M.items[1].name"]);
});

test.each([
  ["its type", types(urlOf("M"))],
  ["a contentReference to its root", { contentReference: "#M" }],
])("a model may hold itself by %s", async (_, next) => {
  const model = logical("M", { name: text, next });
  expect((await derive(model)).at("next.next.name").min).toBe(1);
  expect((await judge({ name: "a" }, model))({ next: { name: "b", next: { name: 1 } } })).toEqual([
    "M.next.next.name",
  ]);
});

test("a contentReference may name an element of this model or of another", async () => {
  const model = logical("M", {
    node: types("BackboneElement"),
    "node.next": { contentReference: "#M.node" },
    "node.part": { contentReference: `${urlOf("Named")}#Named.part` },
  });
  expect((await judge({}, model, base))({ node: { next: { part: { size: "1" } } } })).toEqual([
    "M.node.next.part.size",
  ]);
});

test("a model that calls itself a constraint on Element still declares its elements", async () => {
  const model = logical(
    "M",
    { name: text, group: {}, "group.name": text },
    { derivation: "constraint", baseDefinition: `${CORE}/Element` },
  );
  expect((await judge({ name: "a" }, model))({ group: { name: 1 } })).toEqual(["M.group.name"]);
});

test("an element that a model adds to a datatype is left out with a warning", async () => {
  const { warnings } = await derive(
    logical("M", { code: types("Coding"), "code.system": { min: 1 }, "code.extra": text }),
  );
  expect(warnings).toEqual([expect.stringMatching(/M.code.extra: .*left out/)]);
});
