import { setFlagsFromString } from "node:v8";

/** How much bytecode a function runs before it is optimized. V8's own figure is 66 KB. */
const BUDGET_BYTES = 1_500_000;

/**
 * Keeps V8 from optimizing code that is only lukewarm, which takes a third of the processor time of `generate`.
 * The flag is that of Node 20's V8. It affects the whole process, so only a command may call this.
 */
export function optimizeOnlyHotCode(): void {
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString(`--interrupt-budget=${BUDGET_BYTES}`);
}
