import { setImmediate } from "node:timers/promises";
import { check, type CheckOptions, type Report } from "./check.js";
import { piecesIn, type InputOptions } from "./inputs.js";
import { Pool } from "./pool.js";
import { warningsOf } from "./recipe.js";
import type { LoadedScope } from "./scope.js";

export interface CheckFilesOptions extends Omit<InputOptions, "untyped"> {
  /** How many threads check NDJSON, the main one included. Each compiles the guards for itself. */
  readonly threads: number;
  /** Gets the reports in the order of the input. Reading waits for it. */
  onReport(report: Report): Promise<void>;
}

/** How many reports may wait to be printed. It bounds memory. */
const WINDOW = 16;

/** Checks every resource at the paths. Gives the warnings about the definitions that were used. */
export async function checkFiles(
  paths: readonly string[],
  { engine, recipe }: LoadedScope,
  options: CheckOptions,
  { threads, onReport, onRead, onSkip }: CheckFilesOptions,
): Promise<string[]> {
  const window: Promise<void>[] = [];
  let printed = Promise.resolve();
  let pool: Pool | undefined;
  try {
    for await (const piece of piecesIn(paths, { untyped: options.untyped, onRead, onSkip })) {
      const offered =
        "bytes" in piece && threads > 1
          ? (pool ??= new Pool(threads - 1, { recipe, options })).offer(piece)
          : undefined;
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
