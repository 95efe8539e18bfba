// The entry of a worker thread: it checks the batches that it is sent, and answers in the same order.
import { parentPort, workerData } from "node:worker_threads";
import { loadLibrary } from "../load/index.js";
import { check } from "./check.js";
import type { Batch } from "./ndjson.js";
import type { WorkerAnswer, WorkerTask } from "./pool.js";
import { engineOf, warningsOf } from "./recipe.js";

const { recipe, options } = workerData as WorkerTask;
const engine = engineOf(await loadLibrary(recipe.load), recipe);
let told = 0;

parentPort?.on("message", (batch: Batch) => {
  const report = check(engine, batch, options);
  const warnings = warningsOf(engine).slice(told);
  told += warnings.length;
  parentPort?.postMessage({ report, warnings } satisfies WorkerAnswer);
});
