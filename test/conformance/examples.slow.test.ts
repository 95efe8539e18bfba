import { afterAll, describe, expect, it } from "vitest";
import type { Engine } from "../../generator/engine/engine.js";
import { validateIn } from "../../packages/runtime/src/guards/package-validate.js";
import { seededRandom } from "../fhirpath/mutations.js";
import { hasFhirPackages } from "../support/fhir-packages.js";
import { hasShared } from "../support/shared.js";
import { corpora as earlierCorpora, laterCorpora, type Example } from "./corpus.js";
import invalid from "./invalid-examples.json" with { type: "json" };
import { mutationsFor, whileMutated } from "./mutations.js";

const corpora = [...earlierCorpora, ...laterCorpora];

/** Definitions make up most of R4's examples, and are much alike. */
const MUTATED_PER_TYPE = 40;
const LARGEST_MUTATED = 200_000;

const counts: Record<string, number> = {};
const count = (name: string) => (counts[name] = (counts[name] ?? 0) + 1);
afterAll(() => console.info(counts));

/** The rules that an example breaks, by its claims or by the profile that it is an example of. */
function brokenRules(engine: Engine, { resource, exampleOf }: Example): string[] {
  const profiles =
    exampleOf && engine.sourceOf(exampleOf)?.resource.type === resource.resourceType ? [exampleOf] : [];
  const issues = [undefined, ...profiles].flatMap(
    (profile) => validateIn(engine, resource, { profile }).issues,
  );
  return [...new Set(issues.filter(({ severity }) => severity === "error").map(({ rule }) => rule))];
}

/** Puts in one fault of each kind, and gives those that are not reported where they are. */
function missedMutations(engine: Engine, { name, resource, exampleOf }: Example, seed: number): string[] {
  const random = seededRandom(seed);
  const source = [exampleOf, ...(resource.meta?.profile ?? []), resource.resourceType]
    .map((url) => url && engine.sourceOf(url))
    .find((found) => found?.resource.type === resource.resourceType && engine.models.available(found));
  const definitions = engine.models.snapshots.lineage(source).map((ancestor) => ancestor.resource);
  const all = mutationsFor(resource, definitions);

  return [...new Set(all.map(({ kind }) => kind))].flatMap((kind) => {
    const mutation = random.pick(all.filter((candidate) => candidate.kind === kind));
    const { path, rules } = mutation;
    const { issues } = whileMutated(mutation, () =>
      validateIn(engine, resource, { profile: source.resource.url }),
    );
    // A differential may name a choice by its one type.
    const isAtPath = (at: string) => at === path || (at.endsWith("[x]") && path.startsWith(at.slice(0, -3)));
    const isCaught = issues.some((issue) => isAtPath(issue.path) && rules.includes(issue.rule));
    const isUndecidable = issues.some(
      (issue) =>
        issue.path.replace(/\[\d+\]$/, "") === path.replace(/\[\d+\]$/, "") &&
        { binding: /cannot be expanded/, slice: /whether this is the slice/ }[kind as string]?.test(
          issue.message,
        ),
    );
    count(`${kind} mutations ${isCaught ? "caught" : isUndecidable ? "not-checked" : "missed"}`);
    return isCaught || isUndecidable ? [] : [`${name}: ${kind} at ${path}`];
  });
}

describe("the examples", () => {
  it.skipIf(!hasShared || !hasFhirPackages)("are listed only for guides that exist", () => {
    const listed = invalid.flatMap(({ examples }) => Object.keys(examples));
    expect(corpora.map(({ name }) => name)).toEqual(expect.arrayContaining([...new Set(listed)]));
  });

  it.each(corpora)(
    "of $name are accepted unless listed, and refused once mutated",
    async ({ name, open }) => {
      const { engine, examples } = await open();
      const refused: string[] = [];
      const missed: string[] = [];
      const perType = new Map<string, number>();
      let seed = 1;
      for (const example of examples) {
        const rules = brokenRules(engine, example);
        count(
          `examples of ${/^R\d/.test(name) ? name : "guides"} ${rules.length > 0 ? "refused" : "accepted"}`,
        );
        refused.push(...rules.map((rule) => `${example.name} ${rule}`));
        const type = example.resource.resourceType;
        perType.set(type, (perType.get(type) ?? 0) + 1);
        if (rules.length > 0 || perType.get(type)! > MUTATED_PER_TYPE) continue;
        if (JSON.stringify(example.resource).length <= LARGEST_MUTATED)
          missed.push(...missedMutations(engine, example, (seed += 104_729)));
      }
      const listed = invalid.flatMap(({ rule, examples }: any) =>
        (examples[name] ?? []).map((file: string) => `${file} ${rule}`),
      );
      expect.soft(refused.sort()).toEqual(listed.sort());
      expect(missed).toEqual([]);
    },
  );
});
