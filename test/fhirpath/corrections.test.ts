import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { correctedExpression } from "../../generator/fhirpath/index.js";
import { R4_CORRECTIONS } from "../../generator/versions/r4-corrections.js";
import { corePackage } from "../../generator/load/core.js";
import { repository } from "../support/shared.js";
import { environment, invariant, schema } from "./support.js";

const structures = corePackage()
  .list("StructureDefinition")
  .map(({ resource }) => resource);
const elements = structures.flatMap((structure) => structure.differential?.element ?? []);

/** An invariant of R4, corrected and compiled. `place` is a path, with the variant after a space. */
function rule(key: string, place: string) {
  const [path = "", type] = place.split(" ");
  const constraints = elements
    .filter((element) => element.path === path)
    .flatMap((element) => element.constraint ?? []);
  return invariant(
    correctedExpression(key, constraints.find((entry) => entry.key === key)!.expression!, schema),
    path,
    type,
  );
}

const div = (content: string) => `<div xmlns="http://www.w3.org/1999/xhtml">${content}</div>`;
const category = (code: string) => ({ category: [{ coding: [{ code }] }] });
const holding = (content: object, contained = {}) => ({ contained: [{ id: "a", ...contained }], ...content });

const CASES: [key: string, place: string, valid: unknown[], invalid: unknown[]][] = [
  ["vsd-0", "ValueSet", [{}, { name: "Abc" }], [{ name: "A b" }]],
  [
    "app-4",
    "Appointment",
    [{ cancelationReason: {}, status: "noshow" }],
    [{ cancelationReason: {}, status: "booked" }],
  ],
  ["bdl-8", "Bundle.entry", [{}, { fullUrl: "urn:a" }], [{ fullUrl: "a/_history/1" }]],
  ["con-3", "Condition", [category("encounter-diagnosis")], [category("problem-list-item")]],
  [
    "dom-3",
    "DomainResource",
    [
      {},
      holding({ subject: { reference: "#a" } }),
      holding({ extension: [{ valueCanonical: "#a" }] }),
      holding({ text: { div: div('<img src="#a"/>') } }),
      holding({}, { target: [{ reference: "#" }] }),
    ],
    [holding({}), holding({ subject: { reference: "#b", display: "#a" } })],
  ],
  ["dom-6", "DomainResource", [{ text: { div: "x" } }], [{}]],
  ["eld-19", "ElementDefinition", [{ path: "A.b[x]" }], [{ path: "A b" }]],
  ["eld-20", "ElementDefinition", [{ path: "A.b[x]" }], [{ path: "A.B" }]],
  [
    "inv-1",
    "Task",
    [{ authoredOn: "2020", lastModified: "2020-05" }],
    [{ authoredOn: "2021", lastModified: "2020-05" }],
  ],
  ["inv-1", "Extension", [{}], [{ code: {} }]],
  [
    "mdd-1",
    "MedicationDispense",
    [{ whenPrepared: "2020", whenHandedOver: "2020-05" }],
    [{ whenPrepared: "2021", whenHandedOver: "2020" }],
  ],
  ["md-1", "MessageDefinition.focus", [{}, { max: "*" }, { max: "1" }], [{ max: "0" }]],
  [
    "msq-3",
    "MolecularSequence",
    [{ _coordinateSystem: {} }, { coordinateSystem: 0 }],
    [{ coordinateSystem: 2 }],
  ],
  [
    "opd-3",
    "OperationDefinition.parameter",
    [{ targetProfile: ["a"], type: "Claim" }],
    [{ targetProfile: ["a"], type: "string" }],
  ],
  [
    "per-1",
    "Period",
    [
      {},
      { start: "2020-01-01", end: "2020-01-01T10:00:00Z" },
      { start: "2020-01-01T12:00:00+05:00", end: "2020-01-01T09:00:00+01:00" },
    ],
    [
      { start: "2020-02", end: "2020-01-31" },
      { start: "2020-01-01T10:00:01Z", end: "2020-01-01T10:00:00Z" },
    ],
  ],
  [
    "que-2",
    "Questionnaire",
    [{ item: [{ linkId: "a" }], contained: [{ resourceType: "Questionnaire", item: [{ linkId: "a" }] }] }],
    [{ item: [{ linkId: "a", item: [{ linkId: "a" }] }] }],
  ],
  [
    "que-7",
    "Questionnaire.item.enableWhen",
    [{ operator: "exists", answerBoolean: true }],
    [{ operator: "exists", answerString: "a" }],
  ],
  ["que-12", "Questionnaire.item", [{ enableWhen: [{}] }], [{ enableWhen: [{}, {}] }]],
  ["ras-2", "RiskAssessment.prediction", [{}, { probabilityRange: {} }], [{ probabilityDecimal: 101 }]],
  [
    "ref-1",
    "Reference",
    [{}, { reference: "Patient/1" }, holding({ reference: "#a" })],
    [holding({ reference: "#b" }), { reference: "#" }],
  ],
  [
    "rng-2",
    "Range",
    [{ low: { unit: "g" }, high: { value: 1 } }],
    [{ low: { value: 1, unit: "kg" }, high: { value: 2, unit: "g" } }],
  ],
  [
    "tim-9",
    "Timing.repeat",
    [{ offset: 1, when: ["AC", "PC"] }],
    [{ offset: 1, when: ["AC", "C"] }, { offset: 1 }],
  ],
  ["txt-1", "Narrative.div", [div("")], [div("<script>a</script>")]],
  ["txt-2", "Narrative.div", [div("<script>a</script>")], [div(" <p/> ")]],
  ["vs-1", "Observation.effective[x] dateTime", ["2020-01-01"], ["2020-01"]],
  ["vs-1", "Observation.effective[x] Period", [{ start: "2020" }], []],
];

describe("corrections", () => {
  it.each(CASES)("%s on %s tells valid from invalid", (key, place, valid, invalid) => {
    const test = rule(key, place);
    const verdict = (node: unknown) => {
      try {
        return test(node, environment(node, { memberOf: (code: string) => code === "Claim" }));
      } catch (error) {
        // txt-1 fails with its reason.
        if (key === "txt-1" && (error as Error).name === "FhirPathError") return false;
        throw error;
      }
    };
    expect([...valid, ...invalid].map(verdict)).toEqual([
      ...valid.map(() => true),
      ...invalid.map(() => false),
    ]);
  });

  it("let a contained resource refer to its container, and go without narrative", () => {
    const env = environment({}, { rootResource: {} });
    expect([
      rule("ref-1", "Reference")({ reference: "#" }, env),
      rule("dom-6", "DomainResource")({}, env),
    ]).toEqual([true, true]);
  });

  it("leave alone another expression under the same key, and the same under another key", () => {
    expect(correctedExpression("per-1", "start.exists()", schema)).toBe("start.exists()");
    expect(correctedExpression("mine", "htmlChecks()", schema)).toBe("htmlChecks()");
  });

  it("are all tested and documented", () => {
    const manual = readFileSync(join(repository, "docs", "fhirpath.md"), "utf8");
    const documented = [...manual.matchAll(/`([a-z]+-\d+)`/g)].map((match) => match[1]!);
    for (const keys of [documented, CASES.map(([key]) => key)]) {
      expect(R4_CORRECTIONS.filter((entry) => !keys.some((key) => entry.key.test(key)))).toEqual([]);
    }
  });
});

describe("cost", () => {
  /** Counts reads of the items' properties, which a quadratic rule would multiply. */
  function watched(length: number, make: (index: number) => object) {
    const counter = { reads: 0 };
    const handler = { get: (target: any, key: string) => (counter.reads++, target[key]) };
    return { counter, items: Array.from({ length }, (_, index) => new Proxy(make(index), handler)) };
  }

  it("of ref-1 and dom-3 is linear in the contained resources", () => {
    const { counter, items } = watched(2000, (index) => ({ resourceType: "Basic", id: `c${index}` }));
    const references = items.map((_, index) => ({ reference: `#c${index}` }));
    const resource = { resourceType: "Patient", contained: items, generalPractitioner: references };
    const env = environment(resource);
    const test = rule("ref-1", "Reference");
    expect(references.every((reference) => test(reference, env))).toBe(true);
    expect(rule("dom-3", "DomainResource")(resource, env)).toBe(true);
    expect(counter.reads).toBeLessThan(20 * items.length);
  });

  it("of bdl-7 is linear in the entries", () => {
    const { counter, items } = watched(20_000, (index) => ({ fullUrl: `urn:${index}` }));
    const test = rule("bdl-7", "Bundle");
    expect(test({ entry: items }, environment({}))).toBe(true);
    expect(counter.reads).toBeLessThan(10 * items.length);
    expect(test({ entry: [...items, { fullUrl: "urn:7" }] }, environment({}))).toBe(false);
  });

  it("is saved within one run only", () => {
    const test = rule("ref-1", "Reference");
    const resource = holding({});
    expect(test({ reference: "#a" }, environment(resource))).toBe(true);
    resource.contained.pop();
    expect(test({ reference: "#a" }, environment(resource))).toBe(false);
  });
});
