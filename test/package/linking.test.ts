import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, it } from "vitest";
import { chunksOf } from "../../generator/project/build/chunks.js";
import { folderWith } from "../support/project.js";
import { repository } from "../support/shared.js";

const printed = (...args: string[]) =>
  JSON.parse(execFileSync(process.execPath, args, { cwd: repository, encoding: "utf8" }));

const IMPORTS = `import { ILCorePatient, validate } from "@il-core/models";
  import { ILCorePatient as bySubpath } from "@il-core/models/ILCorePatient";
  import { ValidationError } from "@igsmith/runtime";`;

// R4's Specimen is among the compact guards. Its extension for a birth time is one that the guide imports.
const CHECKS = `const errors = (value) => validate(value).issues.filter(({ severity }) => severity === "error").map(({ path }) => path);
  const birthTime = { url: "http://hl7.org/fhir/StructureDefinition/patient-birthTime", valueString: "noon" };
  const patient = { resourceType: "Patient", birthDate: "1980", _birthDate: { extension: [birthTime] } };
  let thrown;
  try { bySubpath.parse({}); } catch (error) { thrown = error; }
  console.log(JSON.stringify([
    ILCorePatient === bySubpath,
    thrown instanceof ValidationError,
    errors({ resourceType: "Specimen", status: "lost" }),
    errors(patient).length,
  ]));`;
const EXPECTED = [true, true, ["Specimen.status"], 1];

describe("a built package has one of each definition, and all of R4", () => {
  it("as Node imports it", () => {
    expect(printed("--input-type=module", "-e", IMPORTS + CHECKS)).toEqual(EXPECTED);
  });

  it("as Node requires it", () => {
    const requires = IMPORTS.replace(/import (.*) from (.*);/g, "const $1 = require($2);").replace(
      " as ",
      ": ",
    );
    expect(printed("--input-type=commonjs", "-e", requires + CHECKS)).toEqual(EXPECTED);
  });

  it.each([[["module"]], [[]]])("in a bundle for Node with the conditions %j", (conditions) => {
    const outfile = join(folderWith(), "bundle.mjs");
    const stdin = { contents: IMPORTS + CHECKS, resolveDir: repository };
    buildSync({ stdin, outfile, conditions, bundle: true, platform: "node", format: "esm" });
    expect(printed(outfile)).toEqual(EXPECTED);
  });
});

it("has Node read R4's other guards only when the package's validate is called", () => {
  const code = `${IMPORTS}
    const isRead = () => Object.keys(require.cache).some((path) => /\\bguards.compact-guards/.test(path));
    const require = (await import("node:module")).createRequire(process.cwd() + "/");
    ILCorePatient.is({});
    const before = isRead();
    validate({ resourceType: "Patient" });
    console.log(JSON.stringify([before, isRead()]));`;
  expect(printed("--input-type=module", "-e", code)).toEqual([false, true]);
});

it("puts an extension in the file of its only user, and shared ones in files that form no circle", () => {
  const imports = {
    Parent: ["./Own.js", "./Shared.js", "./Timed.js"],
    Child: ["./Parent.js"],
    Other: ["./Outer.js", "./Shared.js"],
    Third: ["./Outer.js"],
    Own: ["./Inner.js"],
    Inner: [],
    Shared: [],
    Outer: ["./Timed.js"],
    Timed: ["@igsmith/r4/guards/other-datatypes"],
    Unused: ["./Own.js"],
  };
  const names = Object.keys(imports);
  const chunks = chunksOf(
    names.map((name, index) => ({ name, kind: index < 4 ? "resource" : "extension" })),
    [],
    new Map(
      Object.entries(imports).map(([name, all]) => [
        `src/generated/guards/${name}.ts`,
        all.map((from) => `import { a } from "${from}";`).join("\n"),
      ]),
    ),
  );
  expect(Object.fromEntries(names.map((name) => [name, chunks.get(name)]))).toEqual({
    ...{ Parent: "Parent", Child: "Child", Other: "Other", Third: "Third", Own: "Parent", Inner: "Parent" },
    ...{ Shared: "common-parts", Outer: "rare-parts", Timed: "rare-parts", Unused: "definitions" },
  });
});
