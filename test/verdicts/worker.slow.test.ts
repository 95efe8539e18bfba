import { it } from "vitest";
import { loadEngine } from "../../generator/engine/load-engine.js";
import { validateIn } from "../../generator/runtime/guards.js";
import { WorkerScope } from "../../generator/validate/threads/worker-scope.js";
import { guideFiles, urlOf } from "../support/definitions.js";
import { folderWith } from "../support/project.js";
import { statements } from "./statements.js";
import { expectVerdict } from "./topics.js";
import { versions } from "./versions.js";

it("gives a worker thread what it needs for versions and global profiles", async () => {
  const cwd = folderWith(guideFiles([...versions.definitions, ...statements.definitions]));
  const engine = await loadEngine({ sources: ["guide"], cwd, offline: true });
  const cases = [...versions.cases, ...statements.cases.filter(({ profile }) => !profile)];
  for (const { value, profile } of cases) validateIn(engine, value, { profile: profile && urlOf(profile) });

  const worker = new WorkerScope();
  for (const fact of structuredClone(engine.log.facts)) worker.learn(fact);
  for (const item of cases)
    expectVerdict(validateIn(worker, item.value, { profile: item.profile && urlOf(item.profile) }), item);
});
