import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { typeErrors, writeFiles } from "../support/project.js";
import { repository } from "../support/shared.js";

// Within the repository, where the bundled packages resolve.
const folder = join(repository, ".tmp", "slice-values");
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** For each slice of a profile's root: a line that gives its value to its setter, and one that updates it. */
function linesFor(name: string, profile: any): string[] {
  const builder = profile.builder();
  const start = `models.${name}.builder(one${name})`;
  const lines = Object.keys(profile.slices).flatMap((slice) => {
    const method = slice.charAt(0).toUpperCase() + slice.slice(1);
    const value = `models.${name}.slices.${slice}.value(one${name})`;
    if (!builder[`set${method}`] && !builder[`add${method}`]) return [];
    return builder[`set${method}`]
      ? [`${start}.set${method}(${value});`, `${start}.update("${slice}", (item) => item);`]
      : [`${start}.addAll("${slice}", ${value});`, `${start}.update("${slice}", (item) => item);`];
  });
  return [`declare const one${name}: models.${name};`, ...lines];
}

it("takes the value of each bundled slice back", async () => {
  const { guides } = JSON.parse(readFileSync(join(repository, "igsmith.config.json"), "utf8"));
  let count = 0;
  for (const { source } of guides) {
    const name = source.split("/").at(-1);
    const profiles = Object.entries<any>(await import(`@${name}/models`)).filter(([, item]) => item.builder);
    const lines = profiles.flatMap(([key, profile]) => linesFor(key, profile));
    count += lines.length - profiles.length;
    writeFiles(folder, {
      [`${name}.ts`]: [`import * as models from "@${name}/models";`, ...lines].join("\n"),
    });
  }
  expect(count).toBeGreaterThan(200);
  expect(typeErrors(folder, ["*.ts"])).toBe("");
});
