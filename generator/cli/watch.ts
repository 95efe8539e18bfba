import { once } from "node:events";
import { existsSync } from "node:fs";
import { basename, resolve, sep } from "node:path";
import { watch as watchPaths } from "chokidar";
import { InputError } from "../errors.js";
import { EXPANSIONS_FILE } from "../load/expansions.js";
import { CONFIG_FILE, LOCK_FILE } from "../project/config/config.js";
import { settingsOf, sourcesOf, type GenerateOptions } from "../project/config/settings.js";
import { printable } from "./terminal.js";

/** Editors save in several steps. */
const SETTLE_MS = 150;

/** Runs now, and again after each change to an input. A broken definition is reported, and the watch goes on. */
export async function watch(options: GenerateOptions, run: () => Promise<unknown>): Promise<void> {
  const { out } = settingsOf(options);
  const isOutput = (path: string): boolean =>
    (path + sep).startsWith(out + sep) ||
    [LOCK_FILE, EXPANSIONS_FILE].some((name) => basename(path).startsWith(name));
  const watcher = watchPaths(inputsOf(options), {
    ignoreInitial: true,
    ignored: (path) => isOutput(path) || ["node_modules", ".git"].includes(basename(path)),
  });
  let isStale = true;
  // Only files count: a run that fails makes and removes the folders that lead to its output.
  watcher.on("all", (event) => (isStale ||= !event.endsWith("Dir")));
  await once(watcher, "ready");

  for (;;) {
    while (!isStale) await once(watcher, "all");
    await new Promise((done) => setTimeout(done, SETTLE_MS));
    isStale = false;
    try {
      watcher.add(inputsOf(options));
      await run();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.error(`error: ${printable(error.message)}`);
    }
    console.log("Watching for changes. Press Ctrl+C to stop.");
  }
}

/** From the settings and not from a result, so that a source is watched even while it is broken. */
function inputsOf(options: GenerateOptions): string[] {
  const { guides, cwd, packagesDirs, configFile } = settingsOf(options);
  const sources = guides.flatMap(sourcesOf).map((source) => resolve(cwd, source));
  return [
    ...sources.filter((path) => existsSync(path)),
    ...packagesDirs,
    configFile?.file ?? resolve(cwd, CONFIG_FILE),
  ];
}
