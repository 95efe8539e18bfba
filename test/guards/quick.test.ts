// The shortcuts of the runtime must accept nothing of which the general checks would speak.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadEngine } from "../../generator/engine/load-engine.js";
import { checkSlices, quickCheckSlices, Run, scopeOf, validateIn } from "../../generator/runtime/guards.js";
import { CORES, hasFhirPackages } from "../support/fhir-packages.js";
import { ABSENT, observation } from "./support.js";

const odd = fc.constantFrom("", " ", " a", "a  b", "a\n", "\u00a0", "#a", null, undefined, 1, [], {}, ["a"]);
const mostly = (usual: fc.Arbitrary<unknown>, rare: fc.Arbitrary<unknown> = odd) =>
  fc.oneof({ arbitrary: usual, weight: 8 }, rare);
const texts = (...values: string[]) => mostly(fc.constantFrom(...values));
const stray = fc.constantFrom(
  { id: "a" },
  ABSENT,
  { other: "a" },
  { _text: ABSENT },
  { _code: {} },
  { type: "Group" },
);
const object = (properties: Record<string, fc.Arbitrary<unknown>>, requiredKeys: string[] = []) =>
  mostly(
    fc
      .tuple(fc.record(properties, { requiredKeys }), mostly(fc.constant({}), stray))
      .map(([own, more]) => ({ ...own, ...(more as object) })),
  );
const list = (item: fc.Arbitrary<unknown>) => mostly(fc.array(item, { maxLength: 2 }), item);

const codingProperties = {
  system: texts(
    "http://a.example",
    "https://a.example",
    "http://hl7.org/fhir/administrative-gender",
    "http://loinc.org/a",
    "http:",
    "http://a b",
    "httpx",
    "urn:oid:a",
    "urn:ietf:rfc:3986",
  ),
  code: texts("a", "male", "a b", "א"),
  display: texts("A name"),
};
const coding = mostly(object(codingProperties, ["system", "code"]), object(codingProperties));
const concept = object({ coding: list(coding), text: texts("A name") });
const reference = object({
  reference: texts(
    "Patient/1",
    "Group/1",
    "Basic/1",
    "Nothing/1",
    "Patient/",
    "Patient/a b",
    "Patient/1?a",
    "Patient/1/2",
  ),
  display: texts("A name"),
});
const places = fc.record(
  {
    method: concept,
    category: list(concept),
    subject: reference,
    focus: list(reference),
    performer: list(reference),
  },
  { requiredKeys: [] },
);

/** A property that is `undefined` means nothing, but no quick test accepts it. Nor do they run with a `resolve` hook. */
function unplain(value: any): unknown {
  if (Array.isArray(value)) return value.map(unplain);
  if (typeof value !== "object" || value === null) return value;
  return {
    ...Object.fromEntries(Object.entries(value).map(([key, item]) => [key, unplain(item)])),
    off: undefined,
  };
}

describe.each(["R4", "R4B", "R5"] as const)("in %s", (fhirVersion) => {
  it.skipIf(fhirVersion !== "R4" && !hasFhirPackages)("the quick tests change no result", async () => {
    const engine = await loadEngine({
      offline: true,
      fhirVersion,
      packagesDirs: fhirVersion === "R4" ? [] : CORES,
    });
    const verdicts = new Set();
    fc.assert(
      fc.property(places, (more) => {
        const result = validateIn(engine, observation(more));
        expect(result).toEqual(validateIn(engine, unplain(observation(more)), { resolve: () => undefined }));
        verdicts.add(result.valid);
      }),
      { seed: 1, numRuns: 3000 },
    );
    expect(verdicts.size).toBe(2);
  });
});

it("a slicing's table changes no result", () => {
  const url = fc.constantFrom("a", "b", "c", "http://example.org/a", 1);
  const slice = fc.record({
    where: fc.tuple(mostly(fc.constant("url"), fc.constant("id")), url),
    min: fc.constantFrom(undefined, undefined, 1, 2),
    max: fc.constantFrom(undefined, 1, 1, 0, 2),
  });
  const items = mostly(fc.array(mostly(fc.record({ url })), { maxLength: 4 }));
  let tabled = 0;
  fc.assert(
    fc.property(fc.array(slice, { minLength: 1, maxLength: 3 }), items, (slices, value) => {
      const slicing: any = {
        slices: slices.map((rest, index) => ({
          ...rest,
          name: `slice${index}`,
          check: (_: unknown, run: Run) => run.warn("value", "met", `slice${index}`),
        })),
      };
      const [quick, general] = [quickCheckSlices, checkSlices].map((check) => {
        const run = new Run(scopeOf([], false), "", "Patient", true, {});
        check(run, "extension", value, slicing);
        return run.findings.issues;
      });
      expect(quick).toEqual(general);
      if (slicing.prepared.table) tabled++;
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(tabled).toBeGreaterThan(300);
});
