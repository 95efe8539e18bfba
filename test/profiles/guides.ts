import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { repository } from "../support/shared.js";
import type { Suite } from "./vocabulary.js";

const config = JSON.parse(readFileSync(join(repository, "igsmith.config.json"), "utf8"));

/** Each bundled guide with its tables. A guide that has none fails here. */
export const guides = await Promise.all(
  (config.guides as { source: string }[]).map(async ({ source }) => {
    const name = basename(source);
    const { suites } = (await import(`./cases/${name}.ts`)) as { suites: Suite[] };
    return { name, source, suites };
  }),
);
