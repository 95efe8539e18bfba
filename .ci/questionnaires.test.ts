import { join } from "node:path";
import { it } from "vitest";
import { expectQuestionnairesToWork } from "../test/questionnaires/guides.js";
import { folderWith } from "../test/support/project.js";
import { sh } from "./support.js";

it("generates the Questionnaires of SDC, which accept its example responses", async () => {
  const folder = folderWith();
  await sh("npm pack hl7.fhir.uv.sdc@4.0.0-ballot", folder);
  await expectQuestionnairesToWork(join(folder, "hl7.fhir.uv.sdc-4.0.0-ballot.tgz"), 36, 7);
});
