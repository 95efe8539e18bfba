import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, it } from "vitest";
import { generate, upgrade, type GenerateResult } from "../../generator/index.js";
import { loadLibrary } from "../../generator/load/index.js";
import { OFFICIAL } from "../../generator/project/bundled/bundled-guides.js";
import { HELPERS } from "../../generator/project/bundled/helpers.js";
import { folderWith, linkWorkspaces, typeErrors, writeFiles } from "../support/project.js";
import { hasShared, shared } from "../support/shared.js";

const PROGRAMS: Record<string, [code: string, printed: string]> = {
  "specialty-rx": [
    `import { SpecialtyRxOrganizationPharmacy, SpecialtyRxPatient, SpecialtyRxPractitioner } from "./index.js";
    import { composeError, composeQuery, composeResponse, composeUnsolicited, readMessage } from "./messaging.js";
    const patient = (id: string) => SpecialtyRxPatient.builder()
      .setId(id).addIdentifier({ system: "https://clinic.example/mrn", value: id })
      .addName({ family: "Levi", given: ["Noa"] }).addTelecom({ system: "phone", value: "5550100123" })
      .setGender("female").setBirthDate("1980-04-02")
      .addAddress({ line: ["12 Elm Street"], city: "Salem", state: "OR", postalCode: "97301" }).build();
    const source = { endpoint: "https://clinic.example/fhir" };
    const request = readMessage(composeQuery({ source, requesterPatient: patient("a"), queries: ["Coverage"] }), { expect: "query" });
    const { telecom, address } = patient("a");
    const identifier = [{ system: "http://hl7.org/fhir/sid/us-npi", value: "1234567893" }];
    const prescriber = SpecialtyRxPractitioner.parse({ resourceType: "Practitioner", identifier, name: [{ family: "Marsh", given: ["Ines"] }], telecom, address });
    const pharmacy = SpecialtyRxOrganizationPharmacy.parse({ resourceType: "Organization", identifier, active: true, name: "Mill Lane", telecom, address });
    const results = [{ query: "Coverage", matches: [] }];
    const answers = [
      composeResponse({ source, request, responderPatient: patient("b"), results }),
      composeUnsolicited({ source, patient: patient("b"), prescriber, pharmacy, results, prescription: {
        resourceType: "MedicationRequest", status: "active", intent: "order", medicationCodeableConcept: { text: "Adalimumab" },
        authoredOn: "2025-03-01", dosageInstruction: [{ text: "Every other week" }],
      } }),
      composeError({ source, request, outcome: { resourceType: "OperationOutcome", issue: [{ severity: "error", code: "not-found" }] } }),
    ].map((message) => readMessage(message));
    console.log(...request.queries, ...answers.map(({ kind, valid }) => kind + ":" + valid));`,
    "Coverage query-response:true query-response-unsolicited:true error:true\n",
  ],
  uapi: [
    `import { UapiPatient } from "./index.js";
    import { composeQuery, readQuery } from "./messaging.js";
    import { example } from "./testing.js";
    const query = composeQuery({
      source: { name: "Vendor", endpoint: "https://vendor.example" },
      sender: { system: "https://vendor.example", value: "CLINIC-7" },
      patient: example(UapiPatient),
      serviceRequests: ["gpf"],
      bundleEnrollmentId: "7d1c2f0e-52b8-4c55-9a41-0f6b3a9e8d12",
    });
    console.log(...readQuery(query).serviceRequests);`,
    "gpf\n",
  ],
  "davinci-pas": [
    `import { PASMetricData } from "./index.js";
    import { pasMetrics } from "./metrics.js";
    const record = (httpResponse: string, result?: string) => PASMetricData.parse({
      source: "provider-src", providerId: { value: "1234567893" }, groupId: { value: "1245319599" },
      payerId: { system: "urn:example:payers", value: "north" },
      exchange: [{ type: "initial", method: "restful", requestTime: "2025-03-01T00:00:00Z", httpResponse }],
      itemDetail: [{ item: { text: "Knee MRI" }, result }],
    });
    const metrics = pasMetrics([record("200", "approved"), record("200", "pended"), record("503")], { now: "2025-03-11" });
    console.log(metrics.submissions, metrics.errors, metrics.outstanding);`,
    "3 1 1\n",
  ],
};

function official(release: string): string | undefined {
  const name = `${release.replace("@", "-")}.tgz`;
  return ["published", "sources"].map((folder) => shared("guides", folder, name)).find(existsSync);
}

describe.skipIf(!hasShared)("the written helpers", () => {
  const cases = HELPERS.flatMap(({ folder, id, releases }) =>
    releases.map((release) => ({
      folder,
      release,
      // A release whose official package is not at hand is the bundled one.
      source: official(`${id}@${release}`) ?? `@${folder}/models`,
      place: `acme-${folder}-${release}`,
    })),
  );
  let app: string;
  let result: GenerateResult;
  beforeAll(async () => {
    const guides = cases.map(({ folder, release, source }) => ({
      source,
      name: `@acme/${folder}-${release}`,
      include: folder === "davinci-pas" ? ["PASMetricData"] : undefined,
    }));
    const packagesDirs = [shared("guides/published")];
    app = folderWith({
      "package.json": { type: "module" },
      "igsmith.config.json": { layout: "folder", baseResources: [], offline: true, packagesDirs, guides },
      "none/.keep": "",
    });
    result = await generate({ cwd: app });
    for (const { folder, place } of cases)
      writeFiles(app, { [`fhir/${place}/try.ts`]: PROGRAMS[folder]![0] });
  });

  it.each(cases)("work for $folder $release under another npm name", ({ folder, release, place }) => {
    expect(result.workspaces.find((workspace) => workspace.folder === place)?.guide).toContain(`@${release}`);
    const outfile = join(app, `${place}.mjs`);
    buildSync({ entryPoints: [join(app, "fhir", place, "try.ts")], bundle: true, format: "esm", outfile });
    expect(execFileSync(process.execPath, [outfile], { encoding: "utf8" })).toBe(PROGRAMS[folder]![1]);
  });

  it("compile, as does all of the folder layout", () => {
    linkWorkspaces(app, "none");
    expect(typeErrors(app, ["fhir"])).toBe("");
  });

  it("are listed for every package that has written code", () => {
    const packages = join(import.meta.dirname, "../../packages");
    const written = readdirSync(packages).filter(
      (name) =>
        name !== "runtime" &&
        existsSync(join(packages, name, "src")) &&
        readdirSync(join(packages, name, "src")).some((entry) => entry !== "generated"),
    );
    expect(HELPERS.map(({ folder }) => folder).sort()).toEqual(written.sort());
  });
});

describe.skipIf(!hasShared)("the bundled guides", () => {
  it.each(Object.entries(OFFICIAL).filter(([, { definitions }]) => definitions))(
    "know the size of the official %s",
    async (release, { definitions }) => {
      const { guides } = await loadLibrary({ sources: [official(release)!], offline: true });
      expect(guides[0]!.list("StructureDefinition")).toHaveLength(definitions!);
    },
  );

  it("move to the official package with the command that add prints", async () => {
    const cwd = folderWith({
      "igsmith.config.json": {
        offline: true,
        baseResources: [],
        packagesDirs: [shared("guides/sources"), shared("guides/published")],
        guides: [{ source: "@il-core/models", include: ["ILCorePatient"] }],
      },
    });
    await generate({ cwd, build: false });
    const { name } = await upgrade("@il-core/models", "il.core.fhir.r4@0.18.0", { cwd, build: false });
    expect(name).toBe("@il-core/models");
    expect(existsSync(join(cwd, "fhir/il-core/src/generated/ILCorePatient.ts"))).toBe(true);
  });
});
