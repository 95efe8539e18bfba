import { Worker } from "node:worker_threads";
import type { Lookup, LookupLog } from "../../engine/lookup-log.js";
import { messageOf } from "../../errors.js";
import type { Batch } from "../../instances/ndjson.js";
import type { CheckOptions, Report } from "../check.js";

export interface WorkerTask {
  /** What the main thread has found since the last task. */
  readonly facts: readonly Lookup[];
  readonly batch: Batch;
}

interface Member {
  readonly worker: Worker;
  /** One for each batch that it has been sent and has not answered. */
  readonly waiting: ((report: Report | undefined) => void)[];
  /** How many facts it has been told. */
  told: number;
}

/** Enough to keep a worker busy while the main thread is at a batch of its own. */
const QUEUED = 3;
/** A larger batch is one huge line, which is not worth a copy. */
const MAX_BATCH_BYTES = 8 * 1024 * 1024;
/** A worker keeps almost nothing from one line to the next, so it needs less than V8's default of 48 MB. */
const YOUNG_MEGABYTES = 6;

/** Worker threads that take batches off the main thread. */
export class Pool {
  readonly warnings = new Set<string>();
  readonly #members = new Set<Member>();

  constructor(
    size: number,
    readonly log: LookupLog,
    options: CheckOptions,
  ) {
    while (this.#members.size < size) this.#members.add(this.#start(options));
  }

  /** Undefined if no worker has room. The promise gives undefined if the worker lacks a fact, or fails. */
  offer(batch: Batch): Promise<Report | undefined> | undefined {
    const member = [...this.#members].find(({ waiting }) => waiting.length < QUEUED);
    if (!member || batch.bytes.length > MAX_BATCH_BYTES) return undefined;
    const { facts } = this.log;
    member.worker.postMessage({ facts: facts.slice(member.told), batch } satisfies WorkerTask);
    member.told = facts.length;
    return new Promise((resolve) => member.waiting.push(resolve));
  }

  async close(): Promise<void> {
    await Promise.all([...this.#members].map(({ worker }) => worker.terminate()));
  }

  #start(workerData: CheckOptions): Member {
    const worker = new Worker(new URL("./worker.js", import.meta.url), {
      workerData,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MEGABYTES },
    });
    const member: Member = { worker, waiting: [], told: 0 };
    worker.on("message", (report: Report | undefined) => member.waiting.shift()?.(report));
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
