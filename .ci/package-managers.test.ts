import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { writeFiles } from "../test/support/project.js";
import { ADD_PATIENT, appWithIgsmith, COMMANDS, expectToWork, PRINTED, sh, stepsIn } from "./support.js";

const PRODUCTION = {
  npm: "npm ci --omit=dev",
  pnpm: "pnpm install --prod --frozen-lockfile",
  "yarn-classic": "yarn install --production --frozen-lockfile",
  yarn: "yarn workspaces focus --all --production",
};

it.each(["npm", "pnpm", "yarn-classic", "yarn"] as const)(
  "goes from install to import, a later generate and production with %s",
  async (manager) => {
    const { igsmith, node } = COMMANDS[manager];
    const app = await appWithIgsmith(manager);
    const { install, statement } = stepsIn(await sh(`${igsmith} ${ADD_PATIENT}`, app, manager));
    await sh(install, app, manager);
    await expectToWork(app, statement, manager);

    const config = JSON.parse(readFileSync(join(app, "igsmith.config.json"), "utf8"));
    writeFiles(app, {
      "igsmith.config.json": { ...config, baseResources: ["Device"] },
      "later.cjs": `console.log(require("@igsmith/r4").Device.type, require("@il-core/models/ILCorePatient").ILCorePatient.type);`,
    });
    await sh(`${igsmith} generate`, app, manager);
    expect(await sh(`${node} later.cjs`, app, manager)).toBe("Device Patient\n");
    // A copy of a sibling would be stale now, and would give the guide a second runtime.
    writeFiles(app, {
      "where.cjs": `const from = require("node:module").createRequire(require.resolve("@il-core/models"));
        console.log(from.resolve("@igsmith/r4"), from.resolve("@igsmith/runtime"));`,
    });
    expect(await sh(`${node} where.cjs`, app, manager)).toBe(
      `${join(app, "fhir/r4/dist/cjs/generated/index.js")} ${join(app, "fhir/runtime/dist/cjs/index.js")}\n`,
    );

    rmSync(join(app, "node_modules"), { recursive: true, force: true });
    await sh(PRODUCTION[manager], app, manager);
    expect(existsSync(join(app, "node_modules/igsmith"))).toBe(false);
    expect(await sh(`${node} main.mjs`, app, manager)).toBe(PRINTED);
  },
);
