import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { coverage, coverageIn } from "../../generator/coverage/coverage.js";
import { loadEngine } from "../../generator/engine/load-engine.js";
import { CORE, extension, guideFiles, profile, urlOf } from "../support/definitions.js";
import { folderWith, igsmith } from "../support/project.js";
import { repository } from "../support/shared.js";

const must = { mustSupport: true };
const by = (type, path) => ({ slicing: { discriminator: [{ type, path }], rules: "open" } });
const typed = (code, ...names) => ({ type: [{ code, profile: names.map(urlOf) }] });
const absent = { extension: [{ url: `${CORE}/data-absent-reason`, valueCode: "unknown" }] };
const markedType = [{ url: `${CORE}/elementdefinition-type-must-support`, valueBoolean: true }];

const cwd = folderWith(
  guideFiles([
    extension("Origin", { "extension:town": must, "extension:town.url": { fixedUri: "town" } }),
    profile("Postal", "Address", { postalCode: must }),
    profile("Passport", "Identifier", { system: { min: 1, fixedUri: "urn:passport" }, period: must }),
    profile("Licence", "Identifier", { system: { min: 1, fixedUri: "urn:licence" }, period: must }),
    profile("Person", "Patient", {
      "extension:origin": { ...must, ...typed("Extension", "Origin") },
      identifier: typed("Identifier", "Passport", "Licence"),
      "name.given": must,
      telecom: { ...must, ...by("value", "system") },
      "telecom:phone": { ...must, ...by("value", "use") },
      "telecom:phone.system": { fixedCode: "phone" },
      "telecom:phone/home": must,
      "telecom:phone/home.use": { fixedCode: "home" },
      "telecom:fax": {},
      "telecom:fax.system": { fixedCode: "fax" },
      birthDate: must,
      "birthDate.extension:time": {
        ...must,
        type: [{ code: "Extension", profile: [`${CORE}/patient-birthTime`] }],
      },
      address: typed("Address", "Postal"),
      maritalStatus: must,
    }),
    profile("Result", "Observation", {
      category: by("value", "$this"),
      "category:coded": {
        ...must,
        binding: { strength: "required", valueSet: "http://example.org/unknown" },
      },
      "effective[x]": { type: [{ code: "dateTime", extension: markedType }, { code: "Period" }] },
      "value[x]": { ...must, ...by("type", "$this") },
      "value[x]:valueQuantity": { ...must, type: [{ code: "Quantity" }] },
      "value[x]:valueQuantity.unit": must,
      dataAbsentReason: must,
    }),
    profile("Report", "DiagnosticReport", {
      result: by("value", "resolve().status"),
      "result:final": { ...must, type: [{ code: "Reference", targetProfile: [urlOf("Final")] }] },
    }),
    profile("Final", "Observation", { status: { fixedCode: "final" } }),
    extension("Tree", { "extension:branch": { ...must, ...typed("Extension", "Tree") }, "value[x]": must }),
    profile("Family", "Basic", { "extension:tree": typed("Extension", "Tree") }),
    profile("Form", "Questionnaire", { "item.text": must }),
  ]),
);
const supply = { cwd, sources: ["guide"], offline: true };
const engine = await loadEngine(supply);

const claiming = (resourceType, name) => (rest) => ({
  resourceType,
  meta: { profile: [urlOf(name)] },
  ...rest,
});
const person = claiming("Patient", "Person");
const result = claiming("Observation", "Result");

/** The rows of the first profile, as `status populated/absent/undecided` by id. */
function rowsOf({ profiles }) {
  return Object.fromEntries(
    profiles[0].elements.map((row) => [
      row.id,
      `${row.status} ${row.populated}/${row.absent}/${row.undecided}`,
    ]),
  );
}
const rows = async (...resources) => rowsOf(await coverageIn(engine, resources, undefined));

test("counts resources for elements and slices at any depth", async () => {
  const first = person({
    extension: [{ url: urlOf("Origin"), extension: [{ url: "town", valueString: "Haifa" }] }],
    identifier: [{ system: "urn:licence", period: { start: "2020" } }],
    name: [{ given: ["A", "B"] }, { given: [null], _given: [absent] }],
    telecom: [
      { system: "phone", use: "work" },
      { system: "fax", use: "home" },
    ],
    _birthDate: absent,
    maritalStatus: absent,
  });
  const second = person({
    name: [{ given: [null], _given: [absent] }],
    telecom: [{ system: "email" }],
    _birthDate: { extension: [{ url: `${CORE}/patient-birthTime`, valueDateTime: "2020" }] },
    address: [{ postalCode: "1" }],
    maritalStatus: {},
  });
  expect(await rows(first, second)).toEqual({
    "Patient.extension:origin": "populated 1/0/0",
    "Patient.extension:origin.extension:town": "populated 1/0/0",
    "Patient.identifier(Passport).period": "never 0/0/0",
    "Patient.identifier(Licence).period": "populated 1/0/0",
    "Patient.name.given": "populated 1/1/0",
    "Patient.telecom": "populated 2/0/0",
    "Patient.telecom:phone": "populated 1/0/0",
    "Patient.telecom:phone/home": "never 0/0/0",
    "Patient.birthDate": "absent 0/1/0",
    "Patient.birthDate.extension:time": "populated 1/0/0",
    "Patient.address.postalCode": "populated 1/0/0",
    "Patient.maritalStatus": "absent 0/1/0",
  });
});

test("marked variants have rows, and a slice that cannot be decided is out of the score", async () => {
  const reason = {
    coding: [{ system: "http://terminology.hl7.org/CodeSystem/data-absent-reason", code: "error" }],
  };
  const resources = [
    result({
      valueString: "a",
      effectivePeriod: { start: "2020" },
      category: [{ coding: [{ system: "urn:a", code: "a" }] }],
    }),
    result({ valueQuantity: { value: 0 } }),
    result({ valueCodeableConcept: reason, dataAbsentReason: reason }),
  ];
  const report = await coverageIn(engine, resources, undefined);
  expect(rowsOf(report)).toEqual({
    "Observation.category:coded": "undecided 0/0/1",
    "Observation.effective[x]:effectiveDateTime": "never 0/0/0",
    "Observation.value[x]": "populated 2/1/0",
    "Observation.value[x]:valueQuantity": "populated 1/0/0",
    "Observation.value[x]:valueQuantity.unit": "never 0/0/0",
    "Observation.dataAbsentReason": "populated 1/0/0",
  });
  expect(report).toMatchObject({ covered: 3, total: 5, percent: 60 });
  const told = await coverageIn(engine, resources, undefined, { memberOf: () => true });
  expect(rowsOf(told)["Observation.category:coded"]).toBe("populated 1/0/0");
});

test("a discriminator follows references within a Bundle", async () => {
  const report = claiming("DiagnosticReport", "Report")({ result: [{ reference: "urn:uuid:1" }] });
  const bundle = (status) => ({
    resourceType: "Bundle",
    entry: [
      { resource: report },
      { fullUrl: "urn:uuid:1", resource: { resourceType: "Observation", status } },
    ],
  });
  expect(await rows(bundle("final"), bundle("amended"), report)).toEqual({
    "DiagnosticReport.result:final": "populated 1/0/1",
  });
});

test("nested resources count, and the rest are accounted for", async () => {
  const stranger = { resourceType: "Patient", meta: { profile: ["urn:other"] }, contained: [person({})] };
  const parameters = { resourceType: "Parameters", parameter: [{ part: [{ resource: person({}) }] }] };
  const versioned = { resourceType: "Patient", meta: { profile: [`${urlOf("Person")}|9`, urlOf("Person")] } };
  const entry = [stranger, parameters, versioned].map((resource) => ({ resource }));
  expect(await coverageIn(engine, [{ resourceType: "Bundle", entry }, null], undefined)).toMatchObject({
    resources: 7,
    uncounted: 4,
    unknownProfiles: ["urn:other"],
    profiles: [{ name: "Person", resources: 3 }],
  });
});

test("an extension that holds itself counts its nested items, and a cycle ends", async () => {
  const tree = (rest) => ({ url: urlOf("Tree"), ...rest });
  const family = (root) => claiming("Basic", "Family")({ extension: [root] });
  const cyclic = tree({ extension: [] });
  cyclic.extension.push(cyclic, cyclic);
  const deep = tree({ extension: [tree({ extension: [tree({ valueString: "leaf" })] })] });
  expect(await rows(family(deep), family(cyclic))).toEqual({
    "Basic.extension:tree.extension:branch": "populated 2/0/0",
    "Basic.extension:tree.value[x]": "populated 1/0/0",
  });
});

test("malformed and cyclic values are borne, and nothing counted is 0%", async () => {
  const cyclic = person({ telecom: [null, 1], name: "x", extension: {}, birthDate: "2020" });
  Object.assign(cyclic, { contained: [cyclic] });
  expect((await rows(cyclic))["Patient.birthDate"]).toBe("populated 1/0/0");
  expect(await coverageIn(engine, [], undefined)).toMatchObject({ percent: 0, profiles: [] });
});

test("with a profile, an async iterable counts by type and not by claim", async () => {
  async function* resources() {
    yield { resourceType: "Questionnaire", item: [{ text: "a" }] };
    yield person({});
  }
  const report = await coverage(resources(), { ...supply, profile: "Form" });
  expect(rowsOf(report)).toEqual({ "Questionnaire.item.text": "populated 1/0/0" });
  expect(report).toMatchObject({ resources: 2, uncounted: 1, percent: 100 });
});

test("the example reports on a bundled profile", () => {
  const args = [join(repository, "node_modules/tsx/dist/cli.mjs"), "examples/coverage.ts"];
  const output = execFileSync(process.execPath, args, { cwd: repository, encoding: "utf8" });
  for (const line of ["name: 2 of 2", "telecom:Phone: 1 of 2", "birthDate: absent", "address: never"])
    expect(output).toContain(`  Patient.${line}\n`);
});

describe("igsmith coverage", () => {
  const input = [person({ birthDate: "2020" }), person({ _birthDate: absent })]
    .map((item) => JSON.stringify(item))
    .join("\n");
  const run = (text, ...flags) =>
    igsmith(["coverage", "-", "--ig", "guide", "--offline", ...flags], { cwd, input: text });

  test("prints each element, and fails under a share", () => {
    const { stdout, status } = run(input, "--fail-under", "8.4");
    expect(stdout).toContain("  1  Patient.birthDate (1 with only a data-absent-reason)\n");
    expect(stdout).toContain("  never  Patient.telecom:phone\n");
    expect(stdout).toContain("1 of 12 must-support elements populated (8.3%) in 2 resources.");
    expect(status).toBe(1);
    expect(run(input, "--fail-under", "8.3").status).toBe(0);
  });

  test("reports a bad line, and counts the rest", () => {
    const { stdout, stderr, status } = run(`${input}\n{`, "--format", "json");
    expect(JSON.parse(stdout)).toMatchObject({ resources: 2, covered: 1, total: 12 });
    expect(stderr).toContain("<stdin>:3");
    expect(status).toBe(1);
  });

  test("refuses a share that is no percentage", () => {
    expect(run(input, "--fail-under", "101")).toMatchObject({ status: 2, stdout: "" });
  });
});
