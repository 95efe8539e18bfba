import { setImmediate } from "node:timers/promises";
import { engineFor } from "../engine/engine-choice.js";
import type { Engine } from "../engine/engine.js";
import { piecesIn, type InputOptions } from "../instances/inputs.js";
import type { FhirPackage } from "../load/library.js";
import { withAnswers, type AsyncMemberOf } from "../runtime/terminology.js";
import { check, type CheckOptions, type Report } from "./check.js";
import { Pool } from "./threads/pool.js";

export interface CheckFilesOptions extends Omit<InputOptions, "untyped" | "coreFor"> {
  /** How many threads check NDJSON, the main one included. */
  readonly threads: number;
  /** Asks a terminology server. The main thread then does all the checking, so that each code is asked about once. */
  readonly memberOf?: AsyncMemberOf | undefined;
  /** Gets the reports in the order of the input. Reading waits for it. */
  onReport(report: Report): Promise<void>;
}

/** How many reports may wait to be printed. It bounds memory. */
const WINDOW = 16;
/** Less NDJSON than this is checked before a thread has started. */
const WORTH_A_THREAD = 1024 * 1024;

/** Checks every resource at the paths. Gives the warnings about the definitions that were used. */
export async function checkFiles(
  paths: readonly string[],
  engine: Engine,
  options: CheckOptions,
  { threads, memberOf, onReport, onRead, onSkip }: CheckFilesOptions,
): Promise<string[]> {
  const window: Promise<void>[] = [];
  let printed = Promise.resolve();
  let pool: Pool | undefined;
  let bytes = 0;
  const scopeFor = (resource: unknown): Engine => engineFor(engine, resource, options.profile);
  const coreFor = (resource: unknown): FhirPackage => scopeFor(resource).models.library.core;
  // A worker mirrors one engine.
  const isShared = threads > 1 && !memberOf && engine.others.length === 0;
  try {
    for await (const piece of piecesIn(paths, {
      untyped: options.untyped,
      coreFor,
      onRead,
      onSkip,
    })) {
      const offered =
        "bytes" in piece && isShared && (bytes += piece.bytes.length) > WORTH_A_THREAD
          ? (pool ??= new Pool(threads - 1, engine.log, options)).offer(piece)
          : undefined;
      const report = memberOf
        ? withAnswers({ memberOf }, (hooks) => check(scopeFor, piece, options, hooks.memberOf))
        : (offered?.then((found) => found ?? check(scopeFor, piece, options)) ??
          check(scopeFor, piece, options));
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
  // A quiet run need not look for the guides' faults. It does say that a server failed, as that can hide errors.
  if (options.detail === "errors") return [...engine.notices];
  return [...new Set([...engine.warnings, ...(pool?.warnings ?? [])])];
}
