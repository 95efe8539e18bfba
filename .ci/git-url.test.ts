import { cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { it } from "vitest";
import { folderWith } from "../test/support/project.js";
import { repository } from "../test/support/shared.js";
import { ADD_PATIENT, COMMIT, expectToWork, sh, stepsIn } from "./support.js";

it("works from a git URL", async () => {
  // A repository of the files as they are now, so that what is not yet committed is tested too.
  const clone = folderWith();
  const files = await sh("git ls-files --cached --others --exclude-standard -z", repository);
  for (const path of files.split("\0").filter(Boolean)) cpSync(join(repository, path), join(clone, path));
  await sh(COMMIT, clone);

  const app = folderWith({ "package.json": { name: "app" } });
  await sh(`npm install --save-dev git+${pathToFileURL(clone).href}`, app);
  const { install, statement } = stepsIn(await sh(`npx igsmith ${ADD_PATIENT}`, app));
  await sh(install, app);
  await expectToWork(app, statement, "npm");
});
