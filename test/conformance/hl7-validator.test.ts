import { describe, it } from "vitest";
import { hasShared } from "../support/shared.js";
import known from "./known-validator-failures.json" with { type: "json" };
import { expectVerdicts } from "./validator-cases.js";

describe.skipIf(!hasShared)("the cases of HL7's validator suite", () => {
  it("get the validator's verdict, but for those that are listed", () => expectVerdicts("validator", known));
});
