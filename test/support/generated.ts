import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { guideFiles } from "./definitions.js";
import { folderWith, igsmith, linkWorkspaces, writeFiles } from "./project.js";

/** Generates `@demo/models` from some definitions, in an app of its own, and imports it. */
export async function generatedApp(definitions: any[], guide: object = {}, manifest: object = {}) {
  const app = folderWith({
    ...guideFiles(definitions, manifest),
    "package.json": { type: "module" },
    "igsmith.config.json": {
      version: 1,
      offline: true,
      guides: [{ source: "guide", name: "@demo/models", ...guide }],
    },
  });
  const { status, stderr } = igsmith(["generate"], { cwd: app });
  expect(status, stderr).toBe(0);
  linkWorkspaces(app);
  writeFiles(app, { "dist/entry.js": 'export * from "@demo/models";' });
  const models = await import(pathToFileURL(join(app, "dist/entry.js")).href);
  return { app, models };
}
