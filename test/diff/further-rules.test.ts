import { expect, it } from "vitest";
import { profile, urlOf } from "../support/definitions.js";
import { standard } from "../verdicts/cases.js";
import { brief, diffOf } from "./support.js";

it("tells whom a change to a standard extension breaks", async () => {
  const named = profile("Named", "Patient", { name: { min: 1 } });
  const old = profile("Person1", "Patient", {
    "name.family": standard("minLength", { valueInteger: 2 }),
    photo: standard("mimeType", { valueCode: "image/png" }),
    "photo.data": standard("maxSize", { valueDecimal: 10 }),
  });
  const now = profile(
    "Person1",
    "Patient",
    {
      "name.family": standard("minLength", { valueInteger: 3 }),
      photo: standard("mimeType", { valueCode: "image/png" }, { valueCode: "image/gif" }),
      "photo.data": standard("maxSize", { valueDecimal: 20 }),
      managingOrganization: { type: [{ code: "Reference", versioning: "specific" }] },
    },
    standard("structuredefinition-imposeProfile", { valueCanonical: urlOf("Named") }),
  );
  const { changes } = await diffOf([old, named], [now, named]);
  expect(brief(changes).sort()).toEqual([
    "major Patient type writers",
    "major Patient.managingOrganization limit writers",
    "major Patient.name.family limit writers",
    "major Patient.photo limit readers",
    "major Patient.photo.data limit readers",
  ]);
});
