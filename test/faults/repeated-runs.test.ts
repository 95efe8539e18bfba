import { expect, test } from "vitest";
import { guideFiles, profile } from "../support/definitions.js";
import { folderWith, igsmith, writeFiles } from "../support/project.js";
import { appWith, configWith, FAULTY, MEND, ORPHAN, SOUND } from "./support.js";

test("validate warns of the same faults on a second run, and of new ones after a change", () => {
  const cwd = appWith([SOUND, ORPHAN, FAULTY], { patches: [MEND] }, { "a.json": { resourceType: "Basic" } });
  const home = folderWith();
  const run = () => {
    const { status, stdout, stderr } = igsmith(["validate", "a.json"], { cwd, home });
    return { status, stdout, stderr };
  };
  const first = run();
  expect(first.stderr).toContain("Gone was not found");
  expect(first.stderr).not.toContain("Patient.gender");
  expect(run()).toEqual(first);

  writeFiles(cwd, configWith({}));
  expect(run().stderr).toContain("Patient.gender");

  writeFiles(cwd, guideFiles([profile("Sound", "Patient", { nmae: { min: 1 } }), ORPHAN, FAULTY]));
  expect(run().stderr).toContain("nmae");
});
