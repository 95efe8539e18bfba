import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { cliPath, folderWith } from "../test/support/project.js";
import { repository } from "../test/support/shared.js";
import { expectToWork, sh } from "./support.js";

let tarball: string;
beforeAll(async () => {
  const folder = folderWith();
  const command = `node ${cliPath} pack @il-core/models --include ILCorePatient --name @acme/il-core`;
  tarball = join(folder, (await sh(command, folder)).trim());
});

it.each(["pnpm", "yarn"] as const)("gives a tarball that %s installs with no sibling", async (manager) => {
  const app = folderWith({ "package.json": { name: "app" } });
  await sh(`${manager} add @acme/il-core@file:${tarball}`, app, manager);
  await expectToWork(app, 'import { ILCorePatient } from "@acme/il-core";', manager);
});

it("gives a tarball that passes publint and arethetypeswrong", async () => {
  const tool = (name: string) => join(repository, "node_modules/.bin", name);
  const folder = folderWith();
  expect(await sh(`${tool("publint")} run ${tarball} --strict`, folder)).toContain("All good");
  expect(
    await sh(
      `${tool("attw")} ${tarball} --no-definitely-typed --entrypoints . r4 ILCorePatient CityCode`,
      folder,
    ),
  ).toContain("No problems found");
});
