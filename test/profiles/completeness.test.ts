import { describe, expect, it } from "vitest";
import { loadLibrary } from "../../generator/load/index.js";
import type { Shape, Structure, Value } from "../../generator/model/types.js";
import { Models } from "../../generator/model/models.js";
import { slicesOf } from "../../generator/model/queries.js";
import { repository } from "../support/shared.js";
import { elementId, type Case } from "./vocabulary.js";
import { guides } from "./guides.js";

const library = await loadLibrary({
  cwd: repository,
  sources: guides.map(({ source }) => source),
  packagesDirs: ["profiles"],
  offline: true,
});
const models = new Models(library);
const structures = library.guides.flatMap((guide) =>
  guide.list("StructureDefinition").map((source) => models.structure(source)),
);
const suites = guides.flatMap((guide) => guide.suites);

const lineage = (structure: Structure | undefined): Structure[] =>
  structure ? [structure, ...lineage(structure.parent)] : [];

/** The ids of a structure's slices, and its invariants as `key id`: its own and those that it inherits from a guide. */
function rulesOf(structure: Structure): Set<string> {
  const rules = new Set<string>();
  // A bundled profile that this one merely uses answers for itself.
  const isElsewhere = ({ owner }: Shape) =>
    owner.package === library.core || (structures.includes(owner) && !lineage(structure).includes(owner));

  const visit = (value: Value, id: string, above: Shape[]): void => {
    for (const { key, source } of value.invariants)
      if (source.package !== library.core) rules.add(`${key} ${id || "$this"}`);
    for (const slice of slicesOf(value)) {
      rules.add(`${id}:${slice.sliceName}`);
      visit(slice.value, `${id}:${slice.sliceName}`, above);
    }
    const { shape } = value;
    if (!shape || isElsewhere(shape) || above.includes(shape)) return;
    const holder = value.kind === "primitive" ? id.replace(/\w+$/, "_$&") : id;
    for (const field of shape.fields.filter(({ max }) => max > 0))
      for (const variant of field.variants)
        visit(variant, holder ? `${holder}.${variant.key}` : variant.key, [...above, shape]);
  };
  visit(structure.root, "", []);
  return rules;
}

/** A case covers the innermost slice on its path, and the invariants that it expects on or above that path. */
function coveredBy({ path, expected }: Case): string[] {
  const id = elementId(path);
  const invariants = expected.map((issue) => {
    const [rule, at] = issue.split(" ") as [string, string];
    return `${rule} ${at === "$this" ? at : id.split(".").slice(0, at.split(".").length).join(".")}`;
  });
  return [...(id.match(/^.*:[\w-]+/) ?? []), ...invariants];
}

describe.each(structures.map((structure) => [structure.name, structure] as const))("%s", (_, structure) => {
  it("has a case for each slice and invariant", () => {
    const own = suites.filter(({ profile }) => profile.url === structure.url);
    const covered = own.flatMap(({ cases }) => cases.flatMap(coveredBy));
    const excused = own.flatMap(({ undecidable = [], unbreakable = {} }) => [
      ...undecidable.map(elementId),
      ...Object.keys(unbreakable),
    ]);
    const rules = [...rulesOf(structure)];

    expect(covered, "no breaking case at all").not.toEqual([]);
    expect(rules.filter((rule) => !covered.includes(rule) && !excused.includes(rule))).toEqual([]);
    expect(
      excused.filter((rule) => !rules.includes(rule)),
      "excused, but not in the profile",
    ).toEqual([]);
  });
});

it("finds inherited slices and invariants, at any depth", () => {
  const rules = (name: string) => [...rulesOf(structures.find((structure) => structure.name === name)!)];
  expect(rules("SpecialtyRxPatient")).toEqual(
    expect.arrayContaining(["us-core-8 name", "extension:race.extension:text"]),
  );
  expect(rules("PASClaimInquiry")).toContain("FullDateRule supportingInfo:PatientEvent.timingPeriod.end");
});
