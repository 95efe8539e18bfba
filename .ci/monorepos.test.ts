import { join } from "node:path";
import { inject, it } from "vitest";
import { cliPath, folderWith } from "../test/support/project.js";
import { ADD_PATIENT, COMMANDS, expectToWork, sh, stepsIn } from "./support.js";

const WEB = { "apps/web/package.json": { name: "web", version: "1.0.0", private: true } };

it("adds a guide to an app of a pnpm monorepo", async () => {
  const root = folderWith({
    ...WEB,
    "package.json": { name: "root", private: true },
    "pnpm-workspace.yaml": "packages:\n  - apps/*\n",
  });
  const app = join(root, "apps/web");
  await sh(`${COMMANDS.pnpm.addDev} ${inject("tarball")}`, app, "pnpm");
  const { install, statement } = stepsIn(await sh(`pnpm igsmith ${ADD_PATIENT}`, app, "pnpm"));
  await sh(install, app, "pnpm");
  await expectToWork(app, statement, "pnpm");
});

// These run igsmith from the repository: that each manager can install it is tested elsewhere.
it.each(["npm", "yarn-classic", "yarn"] as const)(
  "adds a guide to an app of a monorepo with %s",
  async (manager) => {
    const root = folderWith({
      ...WEB,
      "package.json": { name: "root", private: true, workspaces: ["apps/*"] },
    });
    const app = join(root, "apps/web");
    await sh(manager === "npm" ? "npm install" : "yarn install", root, manager);
    const { install, statement } = stepsIn(await sh(`node ${cliPath} ${ADD_PATIENT}`, app));
    await sh(install, app, manager);
    await expectToWork(app, statement, manager);
  },
);
