import { describe, it } from "vitest";
import { hasShared, shared } from "../support/shared.js";
import { expectQuestionnairesToWork } from "./guides.js";

describe.skipIf(!hasShared)("the Questionnaires of published guides", () => {
  it.each([
    ["hl7.fhir.us.core-8.0.0", 6, 7],
    ["hl7.fhir.us.davinci-dtr-2.0.1", 2, 2],
  ])("generate from %s, and accept its example responses", (guide, questionnaires, responses) =>
    expectQuestionnairesToWork(shared("guides", "published", `${guide}.tgz`), questionnaires, responses),
  );
});
