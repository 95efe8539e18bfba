import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { folderWith, igsmith, linkSources, typeErrors } from "../support/project.js";
import { hasShared, shared } from "../support/shared.js";

describe.skipIf(!hasShared)("every package in ../shared/guides", () => {
  let app: string;
  let sources: string[];
  let run: ReturnType<typeof igsmith>;

  // One run for all, so that a guide which others build on is generated once.
  beforeAll(() => {
    const packagesDirs = [shared("guides/published"), shared("guides/sources")];
    sources = packagesDirs.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
    app = folderWith({
      "package.json": { type: "module" },
      "igsmith.config.json": { offline: true, packagesDirs, guides: sources.map((source) => ({ source })) },
    });
    run = igsmith(["generate", "--no-build"], { cwd: app });
  }, 900_000);

  it("generates", () => {
    expect(run.status, run.stderr).toBe(0);
    expect(run.stdout.match(/^@/gm)).toHaveLength(sources.length);
    expect(run.stdout).toContain("(il.core.fhir.r4@0.18.0): 68 profiles, 26 extensions");
    expect(run.stderr).not.toMatch(/(?<!The rule) is left out/);
    // IL Core 0.18.0 writes the operator `or` as `OR`.
    expect(run.stderr).toContain("the invariant il-obs-value-cc cannot be read");
  });

  it.each(["typescript", "typescript-next"] as const)(
    "compiles under the strictest settings with %s",
    { timeout: 900_000 },
    (compiler) => {
      linkSources(app);
      expect(typeErrors(app, ["fhir/*/src"], compiler).slice(0, 8000)).toBe("");
    },
  );
});
