import { createRequire } from "node:module";

/** ts-morph, loaded at first use. `require` takes half the time of `import`, which first scans it for its exports. */
export function morph(): typeof import("ts-morph") {
  return createRequire(import.meta.url)("ts-morph") as typeof import("ts-morph");
}
