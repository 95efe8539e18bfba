import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { check, type CheckOptions, type Report } from "./check.js";
import { piecesIn, type InputOptions } from "./inputs.js";
import { Pool } from "./pool.js";
import { warningsOf } from "./recipe.js";
import type { LoadedScope } from "./scope.js";

export interface CheckFilesOptions extends Omit<InputOptions, "untyped"> {
  /** How many threads check NDJSON, the main one included. By default two, once there is enough of it. */
  readonly threads: number | undefined;
  /** Gets the reports in the order of the input. Reading waits for it. */
  onReport(report: Report): Promise<void>;
}

/** A worker compiles the guards for itself, and for less NDJSON than this it would come too late. */
const WORTH_A_WORKER = 64 * 1024 * 1024;
/** How many reports may wait to be printed. It bounds memory. */
const WINDOW = 16;

/** Checks every resource at the paths. Gives the warnings about the definitions that were used. */
export async function checkFiles(
  paths: readonly string[],
  { engine, recipe }: LoadedScope,
  options: CheckOptions,
  { threads, onReport, onRead, onSkip }: CheckFilesOptions,
): Promise<string[]> {
  const workers = (threads ?? Math.min(2, availableParallelism())) - 1;
  const window: Promise<void>[] = [];
  let printed = Promise.resolve();
  let pool: Pool | undefined;
  let [seen, fileSize] = [0, 0];
  const pieces = piecesIn(paths, {
    untyped: options.untyped,
    onSkip,
    onRead(file, bytes, size) {
      fileSize = size ?? 0;
      onRead?.(file, bytes, size);
    },
  });
  try {
    for await (const piece of pieces) {
      let offered: Promise<Report | undefined> | undefined;
      if ("bytes" in piece && workers > 0) {
        seen += piece.bytes.length;
        if (threads !== undefined || Math.max(seen, fileSize) >= WORTH_A_WORKER)
          pool ??= new Pool(workers, { recipe, options });
        offered = pool?.offer(piece);
      }
      const report =
        offered?.then((found) => found ?? check(engine, piece, options)) ?? check(engine, piece, options);
      printed = Promise.all([report, printed]).then(([ready]) => onReport(ready));
      // A failure is thrown where the promise is awaited, below.
      printed.catch(() => {});
      if (window.push(printed) > WINDOW) await window.shift();
      // Answers arrive only when the event loop turns.
      if (pool && !offered) await setImmediate();
    }
    await printed;
  } finally {
    await pool?.close();
  }
  return [...new Set([...warningsOf(engine), ...(pool?.warnings ?? [])])];
}
