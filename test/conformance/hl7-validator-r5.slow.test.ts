import { describe, it } from "vitest";
import { CORES, hasFhirPackages } from "../support/fhir-packages.js";
import { hasShared } from "../support/shared.js";
import known from "./known-validator-failures-r5.json" with { type: "json" };
import { expectVerdicts } from "./validator-cases.js";

describe.skipIf(!hasShared || !hasFhirPackages)("the R5 and R4B cases of HL7's validator suite", () => {
  it("get the validator's verdict from the cores alone, but for those that are listed", () =>
    expectVerdicts("validator-r5", known, CORES));
});
