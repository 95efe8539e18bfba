import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ExampleError } from "../../packages/runtime/src/testing/index.js";
import { hasShared, repository, shared } from "../support/shared.js";
import { examplesIn } from "./support.js";

/** By package and profile: the rules that defeat `example()`, and why. An entry that starts to pass fails the test. */
const known: Record<string, Record<string, { rules: string[]; reason: string }>> = JSON.parse(
  readFileSync(join(import.meta.dirname, "known-failures.json"), "utf8"),
);

const folders = ["published", "sources"].map((name) => shared("guides", name));
const archives = hasShared
  ? folders.flatMap((folder) => readdirSync(folder).map((name) => [name, folder] as const))
  : [];

describe.skipIf(!hasShared)("example() for the reference guides", () => {
  const totals = { profiles: 0, valid: 0 };

  it.each(archives)("%s", async (name, folder) => {
    const guide = await examplesIn(join(folder, name), repository, folders);
    const failures: Record<string, string[]> = {};
    for (const structure of guide.structures) {
      try {
        const value = JSON.parse(JSON.stringify(guide.example(structure)));
        expect(guide.validate(value, { profile: structure.url }).valid, structure.name).toBe(true);
        totals.valid++;
      } catch (error) {
        if (!(error instanceof ExampleError)) throw error;
        failures[structure.name] = [...new Set(error.issues.map(({ rule }) => rule))];
      }
    }
    totals.profiles += guide.structures.length;
    expect(guide.unusable.map(({ resource }) => resource.url)).toEqual([]);
    expect(failures).toEqual(
      Object.fromEntries(Object.entries(known[name] ?? {}).map(([profile, { rules }]) => [profile, rules])),
    );
  });

  it("is valid for at least 97% of the concrete profiles", () => {
    console.log(
      `example() is valid for ${totals.valid} of ${totals.profiles} profiles in ${archives.length} packages.`,
    );
    expect([...archives.map(([name]) => name), "national"]).toEqual(
      expect.arrayContaining(Object.keys(known)),
    );
    expect(totals.valid / totals.profiles).toBeGreaterThanOrEqual(0.97);
  });
});

describe.skipIf(!hasShared)("example() for the national guides", () => {
  it("is valid for at least 98% of their profiles", async () => {
    const national = (...parts: string[]) => shared("guides", "national", ...parts);
    const failed: string[] = [];
    let profiles = 0;
    for (const name of readdirSync(national()).filter((folder) => folder !== "packages")) {
      const source = readdirSync(national(name)).find((entry) => entry.startsWith("guide"))!;
      const guide = await examplesIn(national(name, source), repository, [national("packages")]);
      profiles += guide.structures.length;
      for (const structure of guide.structures) {
        try {
          const value = JSON.parse(JSON.stringify(guide.example(structure)));
          expect(guide.validate(value, { profile: structure.url }).valid, structure.name).toBe(true);
        } catch (error) {
          if (!(error instanceof ExampleError)) throw error;
          failed.push(structure.name);
        }
      }
    }
    console.log(`example() is valid for ${profiles - failed.length} of ${profiles} national profiles.`);
    expect(failed).toEqual(Object.keys(known.national ?? {}));
    expect(failed.length / profiles).toBeLessThanOrEqual(0.02);
  });
});
