// The entry of a worker thread: it checks the batches that it is sent, and answers in the same order.
import { parentPort, workerData } from "node:worker_threads";
import { check, type CheckOptions } from "../check.js";
import type { WorkerTask } from "./pool.js";
import { NotTold, WorkerScope } from "./worker-scope.js";

const workerScope = new WorkerScope();

parentPort?.on("message", ({ facts, batch }: WorkerTask) => {
  for (const fact of facts) workerScope.learn(fact);
  try {
    parentPort?.postMessage(check(() => workerScope, batch, workerData as CheckOptions));
  } catch (error) {
    if (!(error instanceof NotTold)) throw error;
    // The main thread checks this batch, and so finds the fact for the next.
    parentPort?.postMessage(undefined);
  }
});
