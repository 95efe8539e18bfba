import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { folderWith, typeErrors } from "../support/project.js";
import { repository } from "../support/shared.js";

/** Builders that are not finished, each with all that the compiler must name. */
const incomplete: [module: string, builder: string, missing: string[]][] = [
  [
    "uapi",
    'UapiPatient.builder().setBirthDate("1980-04-02")',
    ["identifier", "name", "telecomPhone", "address", "managingOrganization"],
  ],
  [
    "il-core",
    'ILCoreMedicationRequest.builder().setStatus("active").setIntent("order")',
    ["medication[x]", "subject", "requester"],
  ],
  ["specialty-rx", "SpecialtyRxBundleError.builder()", ["entryMessageheader", "entryOperationoutcome"]],
  [
    "medication-rems",
    'MedicationRemsTaskSmartLaunch.builder().setId("a").setStatus("ready")',
    ["authoredOn", "inputLaunchurl"],
  ],
  ["davinci-pas", "ConditionCode.builder().setIndicator(true)", ["category", "code"]],
  [
    "davinci-dtr",
    'DTRMetricData.builder().setSource("payer-src")',
    ["providerId", "groupId", "payerId", "orderItem", "action"],
  ],
];

describe.each(["typescript", "typescript-next"] as const)("with %s", (compiler) => {
  let errors: string[];
  const errorsIn = (prefix: string) => errors.filter((error) => error.startsWith(prefix));

  // One run for all: the compiler's start is most of the time.
  beforeAll(() => {
    const programs = incomplete.map(([module, builder]) => [
      `incomplete/${module}.ts`,
      `import * as models from "@${module}/models";\nmodels.${builder}.build();\n`,
    ]);
    const app = folderWith({ "package.json": { type: "module" }, ...Object.fromEntries(programs) });
    symlinkSync(join(repository, "node_modules"), join(app, "node_modules"), "junction");
    cpSync(join(repository, "test/profiles"), app, { recursive: true });
    errors = typeErrors(app, ["samples", "types", "incomplete"], compiler)
      .split(/\n(?=\S)/)
      .filter(Boolean);
  });

  it("compiles the samples, and refuses just what the type tests expect", () => {
    expect(errors.filter((error) => !error.startsWith("incomplete/"))).toEqual([]);
  });

  // Each of these files says what the types should do, and they do not do it yet.

  it.each(incomplete)("names what an incomplete build() of %s lacks", (module, _, missing) => {
    const named = /MissingRequired<(.*?)>/.exec(errorsIn(`incomplete/${module}.ts`).join())?.[1] ?? "";
    expect(named.split(" | ").sort()).toEqual(missing.map((name) => `"${name}"`).sort());
  });
});
