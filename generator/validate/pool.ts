import { Worker } from "node:worker_threads";
import { messageOf } from "../errors.js";
import type { CheckOptions, Report } from "./check.js";
import type { Batch } from "./ndjson.js";
import type { Recipe } from "./recipe.js";

export interface WorkerTask {
  readonly recipe: Recipe;
  readonly options: CheckOptions;
}

export interface WorkerAnswer {
  readonly report: Report;
  readonly warnings: readonly string[];
}

interface Member {
  readonly worker: Worker;
  /** One for each batch that it has been sent and has not answered. */
  readonly waiting: ((report: Report | undefined) => void)[];
}

/** Enough to keep a worker busy while the main thread is at a batch of its own. */
const QUEUED = 3;
/** A larger batch is one huge line, which is not worth a copy. */
const MAX_BATCH_BYTES = 8 * 1024 * 1024;
/** Nearly all that a worker allocates dies with its line. V8 would let this grow to 48. */
const YOUNG_MEGABYTES = 6;

/** Worker threads that take batches off the main thread. */
export class Pool {
  readonly warnings = new Set<string>();
  readonly #members = new Set<Member>();

  constructor(size: number, task: WorkerTask) {
    while (this.#members.size < size) this.#members.add(this.#start(task));
  }

  /** Undefined if no worker has room. The promise gives undefined if the worker fails before it answers. */
  offer(batch: Batch): Promise<Report | undefined> | undefined {
    const member = [...this.#members].find(({ waiting }) => waiting.length < QUEUED);
    if (!member || batch.bytes.length > MAX_BATCH_BYTES) return undefined;
    member.worker.postMessage(batch);
    return new Promise((resolve) => member.waiting.push(resolve));
  }

  async close(): Promise<void> {
    await Promise.all([...this.#members].map(({ worker }) => worker.terminate()));
  }

  #start(workerData: WorkerTask): Member {
    const worker = new Worker(new URL("./worker.js", import.meta.url), {
      workerData,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
    });
    const member: Member = { worker, waiting: [] };
    worker.on("message", ({ report, warnings }: WorkerAnswer) => {
      for (const warning of warnings) this.warnings.add(warning);
      member.waiting.shift()?.(report);
    });
    worker.on("error", (error) =>
      this.warnings.add(`A worker thread failed, so the main thread did its share: ${messageOf(error)}`),
    );
    worker.on("exit", () => {
      this.#members.delete(member);
      for (const resolve of member.waiting.splice(0)) resolve(undefined);
    });
    return member;
  }
}
