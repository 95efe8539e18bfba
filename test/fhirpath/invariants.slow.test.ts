import { build } from "esbuild";
import fc from "fast-check";
import fhirpath from "fhirpath";
import r4 from "fhirpath/fhir-context/r4";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import type { Code } from "../../generator/code/code.js";
import { compileInvariant, correctedExpression } from "../../generator/fhirpath/index.js";
import { isPrimitiveType } from "../../generator/fhirpath/schema.js";
import { R4_CORRECTIONS } from "../../generator/versions/r4-corrections.js";
import { FhirPathError } from "../../packages/runtime/src/fhirpath/index.js";
import { hasShared, repository } from "../support/shared.js";
import {
  coreExamples,
  guideExamples,
  type Invariant,
  invariants,
  type Occurrence,
  visitElements,
} from "./corpus.js";
import known from "./known-invariant-failures.json" with { type: "json" };
import { mutate, seededRandom } from "./mutations.js";
import { environment, load, moduleOf, typeErrors } from "./support.js";

function emit(
  entry: Invariant,
  expression = correctedExpression(entry.key, entry.expression, entry.context.schema),
): Code | undefined {
  const compiled = compileInvariant(expression, entry.context);
  return compiled.ok ? compiled.code : undefined;
}

const compiled = invariants.flatMap((entry) => {
  const emitted = emit(entry);
  return emitted ? [{ ...entry, emitted, test: load(emitted) }] : [];
});

function holds(
  test: ReturnType<typeof load>,
  { node, element, resource, rootResource }: Occurrence,
  overrides = {},
) {
  try {
    return test(node, environment(resource, { rootResource, ...overrides }), element);
  } catch (error) {
    if (error instanceof FhirPathError) return false;
    throw error;
  }
}

const occurrences = new Map<string, Occurrence[]>();
for (const [source, example] of [...coreExamples(25), ...guideExamples()]) {
  visitElements(source, example, (occurrence) => {
    for (let type: Invariant["type"] = occurrence.type; type; type = type.base) {
      if (!occurrences.get(type.name)?.push(occurrence)) occurrences.set(type.name, [occurrence]);
    }
  });
}

describe("the invariants of R4 and of the reference guides", () => {
  it("compile, unless they are malformed", () => {
    const refused = invariants.filter((entry) => !emit(entry)).map((entry) => entry.key);
    console.log(`${compiled.length} of ${invariants.length} invariants compile`);
    expect([...new Set(refused)]).toEqual(hasShared ? Object.keys(known.malformed) : []);
  });

  it("type-check with TypeScript 5 and 7, with no casts", () => {
    const source = moduleOf(
      "Test",
      compiled.map((entry) => entry.emitted),
    );
    expect(source.replace(/"(\\.|[^"\\])*"/g, "")).not.toMatch(/\b(as|any)\b/);
    expect(typeErrors(source)).toBe("");
  });

  it("include the published text of every correction", () => {
    const unused = R4_CORRECTIONS.filter(
      ({ key, published }) =>
        !invariants.some((entry) => key.test(entry.key) && entry.expression === published),
    );
    expect(unused).toEqual([]);
  });

  it("accept the examples, where they are part of a base type", () => {
    const failures = compiled
      .filter((entry) => entry.isBase && entry.severity === "error" && entry.key !== "ele-1")
      .flatMap(({ key, type, test }) =>
        (occurrences.get(type!.name) ?? [])
          .filter((occurrence) => !holds(test, occurrence, { memberOf: () => true }))
          .map(({ source }) => `${key} ${source}`),
      );
    const listed = Object.keys(known.invalidExamples).filter((name) => hasShared || name.endsWith(".json"));
    expect([...new Set(failures)].sort()).toEqual(listed);
  });

  it("give a boolean or a FhirPathError for any data, and leave it unchanged", () => {
    const names = [...new Set(invariants.flatMap((entry) => entry.expression.match(/[a-z]\w+/g) ?? []))];
    const key = fc.oneof(
      fc.constantFrom(...names),
      fc.constantFrom(
        "contained",
        "extension",
        "id",
        "value",
        "code",
        "entry",
        "_value",
        "valueString",
        "__proto__",
      ),
    );
    const values = fc.sample(
      fc.object({ key, maxKeys: 30, maxDepth: 2, values: [fc.jsonValue({ maxDepth: 0 })] }),
      { seed: 4, numRuns: 60 },
    );
    const cyclic: any = { id: "a" };
    const cyclicList: any[] = [cyclic];
    cyclicList.push(cyclicList);
    for (const name of names) cyclic[name] ??= name.length % 2 ? cyclic : cyclicList;
    const before = JSON.stringify(values);
    for (const node of [...values, cyclic, cyclicList, null, undefined, 1, "#", [], [null]]) {
      const occurrence = { node, element: node, resource: node, rootResource: node } as Occurrence;
      const results = compiled.map(({ test }) => typeof holds(test, occurrence, { resolve: () => cyclic }));
      expect(new Set(results)).toEqual(new Set(["boolean"]));
    }
    expect(JSON.stringify(values)).toBe(before);
  });

  it("need at most 4 KB of helpers for a Patient, and no unit conversion", async () => {
    const keys = /^(dom-\d|ext-1|ref-1|per-1|cpt-2|att-1|pat-1|txt-\d|qty-3|il-id-chk)$/;
    const contents = moduleOf(
      "Test",
      compiled.filter((entry) => keys.test(entry.key)).map((entry) => entry.emitted),
    );
    const { outputFiles } = await build({
      stdin: { contents, loader: "ts", resolveDir: repository },
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
    });
    const size = gzipSync(outputFiles[0]!.contents).length;
    console.log(`A Patient's invariants and their helpers: ${size} bytes, minified and gzipped`);
    expect(outputFiles[0]!.text).not.toContain("[lb_av]");
    expect(size).toBeLessThan(4096);
  });
});

const SAMPLES = 12;
const MUTANTS = 8;

/** fhirpath.js, with the HL7 validator's conversion of the result to a boolean. */
function oracleOf({ expression }: Invariant, type: Occurrence["type"]) {
  // It cannot start from a bare primitive, so an extension carries one.
  const carrier = isPrimitiveType(type) && `value${type.name[0]!.toUpperCase()}${type.name.slice(1)}`;
  const isCarried = carrier && type.name !== "xhtml";
  const path = isCarried
    ? { base: "Extension", expression: `value.select(${expression})` }
    : { base: type.name, expression };
  const userInvocationTable = {
    resolve: { fn: () => [], arity: { 0: [] } },
    memberOf: { fn: () => [], arity: { 1: ["String"] } },
  };
  const evaluate = fhirpath.compile(path, r4, { traceFn: () => {}, userInvocationTable } as any);
  return ({ node, resource, rootResource }: Occurrence): boolean | "error" => {
    try {
      const result = evaluate(isCarried ? { [carrier]: node } : node, {
        resource,
        rootResource,
      }) as unknown[];
      return result.length === 1 ? result[0] !== false : result.length > 0;
    } catch {
      return "error";
    }
  };
}

describe.skipIf(!hasShared)("fhirpath.js", () => {
  it("agrees on the examples and on mutations of them, but for the listed kinds", () => {
    const random = seededRandom(4);
    const found = new Map<string, Set<string>>();
    const verdicts = { true: 0, false: 0, different: 0 };
    for (const entry of compiled) {
      const pool = occurrences.get(entry.type!.name) ?? [];
      const test = load(emit(entry, entry.expression)!);
      const oracles = new Map<string, ReturnType<typeof oracleOf>>();
      for (let count = 0; count < SAMPLES && pool.length > 0; count++) {
        const sample = random.pick(pool);
        const base = sample.type.name;
        if (!oracles.has(base)) oracles.set(base, oracleOf(entry, sample.type));
        for (let round = 0; round <= MUTANTS; round++) {
          const { occurrence, isValueless } = mutate(
            sample,
            round && 1 + (round % 3),
            entry.expression,
            pool,
            random,
          );
          let isUndecided = false;
          const ours = holds(test, occurrence, {
            resolve: () => undefined,
            undecided: () => (isUndecided = true),
          });
          if (isUndecided) continue;
          const theirs = oracles.get(base)!(occurrence);
          const agree = ours === (theirs === true);
          verdicts[agree ? (`${ours}` as "true") : "different"]++;
          if (agree) continue;
          const kind =
            theirs === "error" ? "oracle throws" : isValueless ? "primitive without a value" : "other";
          found.set(kind, (found.get(kind) ?? new Set()).add(entry.key));
        }
      }
    }
    console.log("Verdicts compared with fhirpath.js:", verdicts);
    const listed = known.disagreements.flatMap(({ kind, keys }) => keys.map((key) => `${kind}: ${key}`));
    expect([...found].flatMap(([kind, keys]) => [...keys].map((key) => `${kind}: ${key}`)).sort()).toEqual(
      listed.sort(),
    );
    expect(verdicts.false).toBeGreaterThan(verdicts.true / 10);
  });
});
