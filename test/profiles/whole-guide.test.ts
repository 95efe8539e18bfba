// Code that is written against the bundled IL Core must go on working when an app generates the whole guide.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import ts from "typescript";
import { beforeAll, describe, expect, it } from "vitest";
import { folderWith, igsmith, linkWorkspaces, typeErrors } from "../support/project.js";
import { hasShared, repository, shared } from "../support/shared.js";

const GENERATED = "il-core/src/generated";

/** The names that a module exports, types included. */
function exportsOf(file: string): string[] {
  const program = ts.createProgram([file], { noLib: true, noResolve: true, types: [] });
  const checker = program.getTypeChecker();
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!)
    .map(({ name }) => name);
}

describe.skipIf(!hasShared)("the whole of IL Core 0.18.0", () => {
  let app: string;
  let generated: ReturnType<typeof igsmith>;
  const run = (file: string) => spawnSync(process.execPath, [file], { cwd: app, encoding: "utf8" });

  beforeAll(() => {
    app = folderWith({
      "package.json": { type: "module" },
      "samples.ts": readFileSync(join(repository, "test/profiles/samples/il-core.ts"), "utf8"),
      "procedure.ts": `
        import { ILCoreMedicationRequest } from "@il-core/models";
        import { medicationRequest } from "./samples.js";
        ILCoreMedicationRequest.builder(medicationRequest)
          .addReasonReference((reason) => reason.addProcedureReference({ reference: "Procedure/knee" }))
          .build();`,
      "check.ts": `
        import { validate } from "@il-core/models";
        import * as samples from "./samples.js";
        const resources = Object.entries(samples).filter(([, sample]) => "resourceType" in sample);
        const errorsOf = (sample: unknown) => validate(sample).issues.filter(({ severity }) => severity === "error");
        console.log(JSON.stringify(Object.fromEntries(resources.map(([name, sample]) => [name, errorsOf(sample)]))));`,
    });
    generated = igsmith([
      ...["generate", shared("guides/sources/il.core.fhir.r4-0.18.0.tgz")],
      ...["--packages-dir", shared("guides/published"), "--out", join(app, "fhir")],
      ...["--name", "@il-core/models", "--offline"],
    ]);
    expect(generated.status, generated.stderr).toBe(0);
    linkWorkspaces(app);
    buildSync({ absWorkingDir: app, entryPoints: ["*.ts"], outdir: ".", format: "esm" });
  });

  it("has 68 profiles and 26 extensions", () => {
    expect(generated.stdout + generated.stderr).toMatch(/@il-core\/models .*: 68 profiles, 26 extensions/);
  });

  it("compiles under strict, and the bundled samples with it", () => {
    expect(typeErrors(app, [`fhir/${GENERATED}`, "*.ts"])).toBe("");
  });

  it("exports all that the bundled package does, from the root and from each subpath", () => {
    const modules = readdirSync(join(repository, "packages", GENERATED)).filter((file) =>
      file.endsWith(".ts"),
    );
    expect(modules).toEqual(expect.arrayContaining(["index.ts", "ILCorePatient.ts"]));
    const lacking = modules.flatMap((module) => {
      const whole = join(app, "fhir", GENERATED, module);
      const names = existsSync(whole) ? exportsOf(whole) : [];
      return exportsOf(join(repository, "packages", GENERATED, module))
        .filter((name) => !names.includes(name))
        .map((name) => `${module} ${name}`);
    });
    expect(lacking).toEqual([]);
  });

  it("builds the bundled samples, and finds them valid", () => {
    const { stdout, stderr } = run("check.js");
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual({
      patient: [],
      allergy: [],
      medicationRequest: [],
      claimResponse: [],
      eligibilityRequest: [],
    });
  });

  // The guide misspells this extension's context. The bundled package corrects it.
  it("holds an extension to the context that the guide publishes", () => {
    expect(run("procedure.js").stderr).toContain("[extension-context]");
  });
});
