import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

// Most runs need none of these, and their callers are synchronous, so they are required on first use.
export const jsonc = (): typeof import("jsonc-parser") => require("jsonc-parser");
export const saxes = (): typeof import("saxes") => require("saxes");
