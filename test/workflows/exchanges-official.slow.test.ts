// The whole exchanges in examples/, against the official packages.
import { describe, expect, it } from "vitest";
import { transaction } from "../../examples/il-core-prescription.js";
import { request, response } from "../../examples/pas-authorization.js";
import { createValidator } from "../../generator/index.js";
import { folderWith } from "../support/project.js";
import { hasShared, shared } from "../support/shared.js";

describe.skipIf(!hasShared)("an official package", () => {
  it.each([
    ["sources/il.core.fhir.r4-0.18.0", [transaction]],
    ["published/hl7.fhir.us.davinci-pas-2.0.1", [request, response]],
    ["published/hl7.fhir.us.davinci-pas-2.2.1", [request, response]],
  ])("%s accepts the example's Bundles", async (guide, bundles) => {
    const validator = await createValidator({
      sources: [shared(`guides/${guide}.tgz`)],
      packagesDirs: [shared("guides/published"), shared("guides/sources")],
      cacheDir: folderWith(),
      offline: true,
    });
    const errorsOf = (bundle) =>
      validator
        .validate(bundle)
        .issues.flatMap(({ severity, rule, path, message }) =>
          severity === "error" ? `${rule} ${path} ${message}` : [],
        );
    for (const bundle of bundles) {
      expect(errorsOf(bundle)).toEqual([]);

      // Only the guide demands a gender, so this shows that its profiles were applied.
      const broken = structuredClone(bundle);
      delete broken.entry.find(({ resource }) => resource.resourceType === "Patient").resource.gender;
      expect(errorsOf(broken).join()).toContain("gender");
    }
  });
});
