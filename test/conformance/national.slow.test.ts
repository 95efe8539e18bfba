// Five national guides as their authors keep them, with the instances that the authors file as valid or invalid.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createValidator, generate, readResource } from "../../generator/index.js";
import { folderWith, linkSources, typeErrors } from "../support/project.js";
import { hasShared, shared } from "../support/shared.js";
import known from "./known-national-differences.json" with { type: "json" };

const GUIDES = [
  { folder: "au-base", name: "@au-base/models", instances: 125 },
  { folder: "dav-dispensing", name: "@de-abda-erezeptabgabedaten/models", instances: 64 },
  { folder: "isik", name: "@gematik-de-isik/models", instances: 36 },
  { folder: "kbv-prescription", name: "@kbv-ita-erp/models", instances: 140 },
  { folder: "uk-core", name: "@uk-core/models", instances: 215 },
];

const supply = { packagesDirs: [shared("guides/national/packages")], offline: true };
const sourcesOf = (folder: string) =>
  ["guide", "guide.tgz"].map((file) => shared("guides/national", folder, file)).filter(existsSync);

// One run for all, so that R4 is written and compiled once.
test.skipIf(!hasShared)(
  "the guides generate unchanged, and compile under strict",
  async () => {
    const guides = GUIDES.map(({ folder }) => ({ source: sourcesOf(folder) }));
    const cwd = folderWith({
      "package.json": { type: "module" },
      "igsmith.config.json": { ...supply, guides },
    });
    const { workspaces, skipped } = await generate({ cwd, build: false });
    expect(workspaces.filter(({ role }) => role === "guide").map(({ name }) => name)).toEqual(
      GUIDES.map(({ name }) => name),
    );
    // Its parent is in the Subscriptions Backport guide, which is not among the packages.
    expect(skipped.map(({ url }) => url)).toEqual([
      "https://gematik.de/fhir/isik/StructureDefinition/patient-merge-subscription",
    ]);
    linkSources(cwd);
    expect(typeErrors(cwd, ["fhir/*/src"]).slice(0, 8000)).toBe("");
  },
  900_000,
);

describe.skipIf(!hasShared).each(GUIDES)("$folder", ({ folder, instances }) => {
  const home = shared("guides/national", folder);

  test("gives each instance its authors' verdict, or is known to differ", async () => {
    const validator = await createValidator({ ...supply, sources: sourcesOf(folder) });
    const files = ["valid", "invalid"]
      .filter((kind) => existsSync(join(home, kind)))
      .flatMap((kind) =>
        readdirSync(join(home, kind), { recursive: true }).map((file) =>
          `${kind}/${file}`.replaceAll("\\", "/"),
        ),
      )
      .filter((file) => /\.(json|xml)$/.test(file));
    const differing: Record<string, string[]> = {};
    for (const file of files) {
      const errors = await readResource(join(home, file)).then(
        (resource) => validator.validate(resource).issues.filter(({ severity }) => severity === "error"),
        () => [{ rule: "unreadable" }],
      );
      if (errors.length > 0 === file.startsWith("valid/"))
        differing[`${folder}/${file}`] = [...new Set(errors.map(({ rule }) => rule))].sort();
    }
    const listed = known.flatMap(({ files: names, rules }) => names.map((file) => [file, rules] as const));
    expect(files).toHaveLength(instances);
    expect(differing).toEqual(Object.fromEntries(listed.filter(([file]) => file.startsWith(`${folder}/`))));
  }, 300_000);
});
