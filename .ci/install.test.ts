import { execSync, spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { folderWith, typeErrors, writeFiles } from "../test/support/project.js";
import { repository } from "../test/support/shared.js";

const guide = readFileSync(join(repository, "docs/getting-started.md"), "utf8");
const block = (language: string, index = 0) =>
  [...guide.matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, "g"))][index]![1]!;

function sh(command: string, cwd: string): string {
  const env = {
    ...process.env,
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_prefer_offline: "true",
  };
  const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: "utf8" });
  expect(status, `${command}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** Follows docs/getting-started.md in an empty folder, with igsmith from `spec`. */
function followTheGuide(spec: string): string {
  const app = folderWith({ "guide/clinic-patient.json": block("json"), "app.mjs": block("js") });
  sh("npm init -y", app);
  sh(`npm install --save-dev ${spec}`, app);
  for (const line of block("sh", 1).trim().split("\n"))
    sh(line.startsWith("npx") ? `${line} --offline` : line, app);
  expect(sh("node app.mjs", app)).toBe("true\nPatient.birthDate birthDate is required. Add it.\n");
  writeFiles(app, {
    "app.cjs":
      'console.log(require("@clinic/models").ClinicPatient.is({}), require("@clinic/models/ClinicPatient").ClinicPatient.type);',
  });
  expect(sh("node --no-experimental-require-module app.cjs", app)).toBe("false Patient\n");
  return app;
}

// This installs from the npm registry, as `npm ci` does, so it is a step of .ci/run and no part of `npm test`.
describe("igsmith in an app of its own", () => {
  describe("from its tarball", () => {
    let app: string;
    beforeAll(() => {
      // Packed from a copy without the `prepare` script, which would rebuild dist/ under the other tests.
      const { scripts, workspaces, ...manifest } = JSON.parse(
        readFileSync(join(repository, "package.json"), "utf8"),
      );
      const copy = folderWith({ "package.json": manifest });
      for (const path of manifest.files.filter((entry: string) => !entry.startsWith("!")))
        cpSync(join(repository, path), join(copy, path), { recursive: true });
      app = followTheGuide(join(copy, sh("npm pack --silent", copy).trim()));
    });

    it("has types for ESM and CommonJS, its own library's too", () => {
      const code =
        'import { ClinicPatient } from "@clinic/models";\n// @ts-expect-error\nClinicPatient.builder().build();\n';
      writeFiles(app, {
        "a.mts": `${code}import { generate } from "igsmith";\nvoid generate;\n`,
        "b.cts": code,
      });
      expect(typeErrors(app, ["a.mts", "b.cts"], "typescript")).toBe("");
    });

    it("validates from the command line", () => {
      writeFiles(app, {
        "patient.json": { resourceType: "Patient", name: [{ text: "A" }], birthDate: "1980" },
      });
      expect(
        JSON.parse(sh("npx igsmith validate patient.json --profile ClinicPatient --format outcome", app))
          .resourceType,
      ).toBe("OperationOutcome");
    });

    it.each(["clinic", "runtime"])(
      "gives a package %s that packs, and passes publint and arethetypeswrong",
      (name) => {
        const folder = join(app, "fhir", name);
        const tarball = join(folder, sh("npm pack --silent", folder).trim());
        const bin = (tool: string) => join(repository, "node_modules/.bin", tool);
        expect(sh(`${bin("publint")} run ${tarball} --strict`, folder)).toContain("All good");
        const subpath = name === "clinic" ? "ClinicPatient" : "guards";
        expect(
          sh(`${bin("attw")} ${tarball} --no-definitely-typed --include-entrypoints ${subpath}`, folder),
        ).toContain("No problems found");
      },
    );
  });

  it("works from a git URL", { timeout: 600_000 }, () => {
    // A repository of the files as they are now, so that what is not yet committed is tested too.
    const clone = folderWith();
    const files = execSync("git ls-files --cached --others --exclude-standard -z", {
      cwd: repository,
      encoding: "utf8",
    });
    for (const path of files.split("\0").filter(Boolean)) cpSync(join(repository, path), join(clone, path));
    sh(
      "git init -q && git add -A && git -c user.name=igsmith -c user.email=igsmith@example.org commit -qm Copy",
      clone,
    );
    expect(readdirSync(join(followTheGuide(`git+${pathToFileURL(clone).href}`), "fhir")).sort()).toEqual([
      "clinic",
      "r4",
      "runtime",
    ]);
  });
});
