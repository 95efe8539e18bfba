import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { compileInvariant, correctedExpression } from "../../generator/fhirpath/index.js";
import { loadLibrary } from "../../generator/load/index.js";
import { FHIR_VERSIONS } from "../../generator/versions/index.js";
import * as guards from "../../packages/runtime/src/guards/index.js";
import { bundle, concept, guardIn, invariant, patient, slicedBy } from "../guards/support.js";
import { extension, profile, urlOf } from "../support/definitions.js";
import { CORES, hasFhirPackages } from "../support/fhir-packages.js";
import { repository } from "../support/shared.js";
import { contextAt, moduleOf, schemaOf, typeErrors } from "./support.js";

async function definitionsOf(fhirVersion: "R4" | "R4B" | "R5") {
  const { core } = await loadLibrary({ sources: [], fhirVersion, packagesDirs: CORES, offline: true });
  const structures = core
    .list("StructureDefinition")
    .flatMap(({ resource }) => (resource.kind === "logical" ? [] : resource));
  return {
    schema: schemaOf(core),
    structures,
    elements: structures.flatMap((item) => item.differential!.element),
  };
}

describe.skipIf(!hasFhirPackages).each(FHIR_VERSIONS)("the data of $name", (version) => {
  const earlier = FHIR_VERSIONS[FHIR_VERSIONS.indexOf(version) - 1];
  let core: Awaited<ReturnType<typeof definitionsOf>>;
  beforeAll(async () => void (core = await definitionsOf(version.name)));

  it("names every choice of its core", () => {
    const names = core.elements.flatMap(({ path }) => /(\w+)\[x\]$/.exec(path)?.[1] ?? []);
    expect(new Set(version.fhirPath.choiceNames.split(/\s+/))).toEqual(new Set(names));
  });

  it("names its resources, and no others", async () => {
    const resourcesIn = ({ structures }: typeof core) =>
      structures.flatMap(({ kind, abstract, type }) => (kind === "resource" && !abstract ? type : []));
    const all = await Promise.all(FHIR_VERSIONS.map(({ name }) => definitionsOf(name)));
    expect(new Set(all.flatMap(resourcesIn).filter(guards[version.entries].isResourceType))).toEqual(
      new Set(resourcesIn(core)),
    );
  });

  it("names checks that the runtime has", () => {
    const names = [...Object.values(version.formats), ...Object.values(version.proseRules)];
    expect(names.filter((name) => !(name in guards))).toEqual([]);
  });

  it.runIf(earlier)("corrects what its core publishes, as the manual says", () => {
    const manual = readFileSync(join(repository, "docs", "fhirpath.md"), "utf8");
    const constraints = core.elements.flatMap(({ constraint = [] }) => constraint);
    for (const { key, published } of version.fhirPath.corrections.slice(
      earlier!.fhirPath.corrections.length,
    )) {
      const found = constraints.find((item) => key.test(item.key) && item.expression === published);
      expect(manual, String(key)).toContain(`\`${found?.key}\``);
    }
  });

  it.runIf(earlier)("lets every invariant of its core compile to code that type-checks", () => {
    const emitted = core.elements.flatMap(({ path, constraint = [] }) =>
      constraint.map(({ key, expression }) => {
        const context = contextAt(path, undefined, { schema: core.schema });
        const compiled = compileInvariant(correctedExpression(key, expression!, core.schema), context);
        if (!compiled.ok) throw new Error(`${key}: ${compiled.reason}`);
        return compiled.code;
      }),
    );
    console.info(`${version.name}: ${emitted.length} invariants compile`);
    expect(typeErrors(moduleOf("Test", emitted))).toBe("");
  });
});

const parameter = (value: object) => ({ resourceType: "Parameters", parameter: [{ name: "p", ...value }] });
const amount = (value: number, code = "g") => ({ value, code, system: "http://unitsofmeasure.org" });
const outcome = (...severities: string[]) => ({
  resourceType: "OperationOutcome",
  issue: severities.map((severity) => ({ severity, code: "informational" })),
});
const differential = (element: object) => ({
  resourceType: "StructureDefinition",
  differential: { element: [element] },
});
const system = (...uniqueId: object[]) => ({ resourceType: "NamingSystem", uniqueId });
const official = { type: "uri", value: "urn:a", authoritative: true };
const asking = (item: object) => ({
  resourceType: "Questionnaire",
  item: [{ type: "coding", maxLength: 9, ...item }],
});
const containing = (reference: string) =>
  patient({ contained: [{ resourceType: "Organization", id: "o" }], managingOrganization: { reference } });
const allergen = (allergenicIndicator: boolean) => ({
  ...{ resourceType: "Ingredient", allergenicIndicator },
  substance: { code: { reference: { display: "x" } } },
});
const strength = (presentationRatioRange: object) => ({
  resourceType: "Ingredient",
  substance: { strength: [{ presentationRatioRange }] },
});
const report = (...entry: object[]) => ({
  ...{ resourceType: "DiagnosticReport", composition: { reference: "#c" } },
  contained: [
    { resourceType: "Composition", id: "c", section: [{ entry }] },
    { resourceType: "Observation", id: "o" },
  ],
});
const supported = (mustSupport: boolean) => ({
  resourceType: "StructureDefinition",
  snapshot: { element: [{ path: "Patient", mustSupport }] },
});

describe.skipIf(!hasFhirPackages)("the corrected invariants", () => {
  it.each<["R4B" | "R5", string, object, object]>([
    ["R4B", "dom-3", containing("#o"), containing("Organization/o")],
    ["R4B", "ref-1", patient({ managingOrganization: { display: "x" } }), containing("#p")],
    ["R4B", "ing-1", allergen(false), allergen(true)],
    [
      "R4B",
      "inv-2",
      strength({ lowNumerator: { unit: "g" }, highNumerator: amount(1) }),
      strength({ lowNumerator: amount(2), highNumerator: amount(1) }),
    ],
    [
      "R5",
      "bdl-14",
      { resourceType: "Bundle", type: "history" },
      bundle("history", [{ request: { method: "PATCH" } }]),
    ],
    [
      "R5",
      "bdl-16",
      bundle("batch-response", [], { issues: outcome("warning", "information") }),
      bundle("batch-response", [], { issues: outcome("warning", "error") }),
    ],
    ["R5", "dgr-1", report(), report({ reference: "#o" })],
    ["R5", "dom-3", containing("#o"), containing("Organization/o")],
    [
      "R5",
      "eld-28",
      differential({ path: "A", valueAlternatives: ["urn:a"] }),
      differential({ path: "A", valueAlternatives: ["urn:a"], mustHaveValue: true }),
    ],
    ["R5", "nsd-3", system(official, { ...official, authoritative: false }), system(official, official)],
    [
      "R5",
      "per-1",
      parameter({ valuePeriod: { start: "2020-01-15", end: "2020-01" } }),
      parameter({ valuePeriod: { start: "2020-01-15", end: "2020-01-10" } }),
    ],
    [
      "R5",
      "que-10",
      asking({ answerConstraint: "optionsOrString" }),
      asking({ answerConstraint: "optionsOnly" }),
    ],
    ["R5", "ref-1", containing("#o"), containing("#p")],
    [
      "R5",
      "rng-2",
      parameter({ valueRange: { low: amount(1.04), high: amount(1) } }),
      parameter({ valueRange: { low: amount(3, "kg"), high: amount(900) } }),
    ],
    ["R5", "sdf-26", supported(false), supported(true)],
  ])("of %s: %s tells valid data from invalid", async (version, key, right, wrong) => {
    const guard = await (bases[version] ??= guardIn(version));
    const mentions = (value: object) =>
      guard
        .validate(value)
        .issues.flatMap(({ rule, message }) => (rule === key || message.includes(key) ? rule : []));
    expect(mentions(right)).toEqual([]);
    expect(mentions(wrong)).toContain(key);
  });
  const bases: Record<string, ReturnType<typeof guardIn>> = {};

  it("include R4B's warning about the resources that R4 lacks", async () => {
    const { validate } = await guardIn("R4B");
    const rulesOf = (resourceType: string) =>
      validate(patient({ contained: [{ resourceType, id: "a" }] })).issues.map(({ rule }) => rule);
    expect(rulesOf("Citation")).toContain("dom-r4b");
    expect(rulesOf("Basic")).not.toContain("dom-r4b");
  });
});

describe.skipIf(!hasFhirPackages)("an invariant", () => {
  const holds = async (version: "R4B" | "R5", expression: string, value: any, at = "") => {
    const guard = await guardIn(
      version,
      profile("P", value.resourceType, { [at]: invariant("p-1", expression) }),
    );
    const found = guard.validate(value).issues.filter(({ message }) => message.includes("p-1"));
    return found.length === 0 ? true : found[0]!.rule === "not-checked" ? undefined : false;
  };

  it.each([
    ["(name.given as string).exists()", patient({ name: [{ given: ["a", "b"] }] })],
    ["(deceased as DateTime).exists()", patient({ deceasedDateTime: "2020" })],
    ["@T10:00:00.000 + 0.5 's' = @T10:00:00.000", patient()],
  ])("that says %s holds in R4B and fails in R5", async (expression, value) => {
    expect([await holds("R4B", expression, value), await holds("R5", expression, value)]).toEqual([
      true,
      false,
    ]);
  });

  const sized = (size: string) => patient({ photo: [{ size }] });
  it.each<[string, string, object, boolean | undefined]>([
    ["photo.all(size > 9 and size + 1 = 11)", "", sized("10"), true],
    ["photo.size.first() < 9", "", sized("10"), false],
    ["$this > 9", "photo.size", sized("10"), true],
    ["photo.all(size.exists())", "", sized("9007199254740993"), true],
    ["photo.all(size = 9007199254740992)", "", sized("9007199254740993"), undefined],
    [
      "value = 10 and value > 9 and value is integer64",
      "parameter",
      parameter({ valueInteger64: "10" }),
      true,
    ],
    ["descendants().value.exists($this = 10L)", "", parameter({ valueInteger64: "10" }), true],
    [
      "contained.ofType(CanonicalResource).url = 'urn:a'",
      "",
      patient({
        contained: [
          { resourceType: "Library", url: "urn:a" },
          { resourceType: "Device", url: "urn:b" },
        ],
      }),
      true,
    ],
    [
      "name.all($this is DataType and family is PrimitiveType and $this is Base)",
      "",
      patient({ name: [{ family: "F" }] }),
      true,
    ],
  ])("of R5 reads %s", async (expression, at, value, verdict) => {
    expect(await holds("R5", expression, value, at)).toBe(verdict);
  });

  it.each(["", "telecom"])("finds the items of a slice from %j", async (at) => {
    const rule = invariant("p-1", `${at ? "" : "telecom."}slice(%profile, 'phone').all(use.exists())`);
    const elements: Record<string, object> = { "": {}, telecom: slicedBy("value", "system") };
    const slice = { "telecom:phone": {}, "telecom:phone.system": { fixedCode: "phone" } };
    const { errors } = await guardIn(
      "R5",
      profile("P", "Patient", { ...elements, [at]: { ...elements[at], ...rule }, ...slice }),
    );
    expect(errors(patient({ telecom: [{ system: "email" }, { system: "phone", use: "home" }] }))).toEqual([]);
    expect(errors(patient({ telecom: [{ system: "phone" }] }))).toEqual([
      `p-1 Patient${at && ".telecom[0]"}`,
    ]);
  });

  it("of a context knows which of several types holds the extension", async () => {
    const contextInvariant = ["ofType(CodeableConcept).coding.empty()"];
    const context = ["CodeableConcept", "HumanName"].map((expression) => ({ type: "element", expression }));
    const { validate } = await guardIn("R5", extension("E", {}, { context, contextInvariant }));
    const marked = { extension: [{ url: urlOf("E"), valueId: "a" }] };
    const rulesOf = (more: object) =>
      validate(patient(more), {
        profile: undefined,
        ignoreRules: ["dom-6", "extensible-binding"],
      }).issues.map(({ rule }) => rule);
    expect(rulesOf({ name: [marked], maritalStatus: marked })).toEqual([]);
    expect(rulesOf({ maritalStatus: { ...marked, ...concept("a") } })).toEqual(["extension-context"]);
  });
});
