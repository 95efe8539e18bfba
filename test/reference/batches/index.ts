// The cases of a run.
import type { Version } from "../cores.js";
import { guides } from "../examples.js";
import { randomProfile } from "../profiles/index.js";
import { randomQuestionnaire } from "../questionnaires.js";
import { Random } from "../random.js";
import { SHARES, type Batch, type Group } from "./batch.js";
import { fitter, profileBatches, type Maker } from "./definitions.js";
import { guideBatches } from "./mutants.js";

export type { Group, Input } from "./batch.js";

/** Shares `count` cases out among the groups of sources, where their names match. */
export async function batchesFor(
  version: Version,
  seed: number,
  count: number,
  only: string,
): Promise<Batch[]> {
  const all = guides.filter((guide) => (guide.version ?? "R4") === version);
  const ofExamples = (hasSource: boolean) => {
    const some = all.filter(({ name, source }) => name.match(only) && !!source === hasSource);
    return some.length > 0 && ((count: number) => guideBatches(some, seed, count));
  };
  const ofDefinitions = (group: Group, make: Maker) =>
    !!group.match(only) && ((count: number) => profileBatches(group, make, version, seed, count));
  const sources: Record<Group, false | ((count: number) => Batch[] | Promise<Batch[]>)> = {
    "core examples": ofExamples(false),
    "random profiles": ofDefinitions("random profiles", (index) =>
      randomProfile(new Random(seed, "profile", index), `P${index}`, version),
    ),
    "fitted profiles": ofDefinitions("fitted profiles", await fitter(all[0]!, seed)),
    questionnaires: ofDefinitions("questionnaires", (index) =>
      randomQuestionnaire(new Random(seed, "questionnaire", index), `Q${index}`, version),
    ),
    guides: ofExamples(true),
  };
  const chosen = (Object.keys(sources) as Group[]).filter((group) => sources[group]);
  const total = chosen.reduce((sum, group) => sum + SHARES[group], 0);
  const batches: Batch[] = [];
  for (const group of chosen) {
    const make = sources[group];
    if (make) batches.push(...(await make(Math.ceil((count * SHARES[group]) / total))));
  }
  return batches;
}
