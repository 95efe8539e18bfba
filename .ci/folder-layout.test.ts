import { join } from "node:path";
import { expect, it } from "vitest";
import { writeFiles } from "../test/support/project.js";
import { repository } from "../test/support/shared.js";
import { ADD_PATIENT, appWithIgsmith, PRINTED, PROGRAM, sh, stepsIn } from "./support.js";

it("writes a folder that the app's own compiler builds", async () => {
  const app = await appWithIgsmith();
  const { install, statement } = stepsIn(
    await sh(`npx igsmith ${ADD_PATIENT} --layout folder --out src/fhir`, app),
  );
  expect(statement).toBe('import { ILCorePatient } from "./fhir/il-core/index.js";');
  await sh(install, app);
  writeFiles(app, {
    "src/main.ts": `${statement.replace(" }", ", validate }")}${PROGRAM}`,
    "tsconfig.json": {
      compilerOptions: {
        strict: true,
        target: "ES2020",
        module: "NodeNext",
        types: [],
        rootDir: "src",
        outDir: "dist",
      },
      include: ["src"],
    },
  });
  await sh(`node ${join(repository, "node_modules/typescript/bin/tsc")} --skipLibCheck -p .`, app);
  await sh("npm prune --omit=dev", app);
  expect(await sh("node dist/main.js", app)).toBe(PRINTED);
});
