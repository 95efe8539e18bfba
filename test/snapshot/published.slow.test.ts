import { beforeAll, describe, expect, test } from "vitest";
import { hasFhirPackages } from "../support/fhir-packages.js";
import { folderWith } from "../support/project.js";
import { hasShared, shared } from "../support/shared.js";
import known from "./known-differences.json" with { type: "json" };
import { rebuildCore, rebuildGuides, type Rebuilt } from "./rebuild.js";
import { sorted } from "./views.js";

const kindOf = ({ name }: Rebuilt) => known.find(({ profile }) => profile === name)?.kind;

function expectOnlyListedDifferences(results: Rebuilt[], core?: string): void {
  const faulty = results.filter(({ error, differences }) => error ?? differences.length > 0);
  expect(faulty.filter((result) => !kindOf(result))).toEqual([]);
  const found = faulty.map(({ name, error, differences }) => [
    name,
    error?.replace(/^the parent \S+ was not found.*/, "parent-missing") ??
      sorted(differences.map((text) => text.split(" ")[0]!)),
  ]);
  const listed = known
    .filter(({ profile }) => /^hl7\.fhir\.(r\d\w?)\.core@/.exec(profile)?.[1] === core)
    .map(({ profile, kind, elements }) => [profile, elements ?? kind]);
  expect(Object.fromEntries(found)).toEqual(Object.fromEntries(listed));
}

let core: Rebuilt[];
beforeAll(async () => void (core = await rebuildCore()), 120_000);

test("R4's own profiles and extensions agree with their snapshots, but for those listed", () => {
  expect(core).toHaveLength(439);
  expectOnlyListedDifferences(core, "r4");
});

test.skipIf(!hasFhirPackages)("those of R4B and R5, and R5's extensions pack, agree too", async () => {
  const r4b = await rebuildCore("R4B");
  const r5 = await rebuildCore("R5", "hl7.fhir.uv.extensions.r5");
  expectOnlyListedDifferences(r4b, "r4b");
  expectOnlyListedDifferences(r5, "r5");
  const ofCores = [...r4b, ...r5.filter(({ name }) => name.startsWith("hl7.fhir.r5.core@"))];
  expect([r4b.length, r5.length, ofCores.length]).toEqual([439, 744, 503]);
  expect(ofCores.filter(kindOf).length / ofCores.length).toBeLessThanOrEqual(0.01);
});

describe.skipIf(!hasShared)("published guides, without their snapshots", () => {
  let guides: Rebuilt[];
  beforeAll(
    async () => void (guides = await rebuildGuides(shared("guides/published"), folderWith())),
    180_000,
  );

  test("agree with them, but for those listed", () => expectOnlyListedDifferences(guides));

  test("agree in at least 99% of the profiles whose definitions are all there", () => {
    const all = [...core, ...guides];
    const whole = all.filter((result) => !kindOf(result)?.endsWith("-missing"));
    const agreeing = whole.filter(({ error, differences }) => !error && differences.length === 0);
    console.info(
      `${all.length} profiles, ${whole.length} with all their definitions, ${agreeing.length} agree`,
    );
    expect(guides.length).toBeGreaterThan(400);
    expect(agreeing.length / whole.length).toBeGreaterThanOrEqual(0.99);
  });
});
