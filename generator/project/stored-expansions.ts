import { dirname, join, resolve } from "node:path";
import { InputError } from "../errors.js";
import {
  EXPANSIONS_FILE,
  readExpansions,
  serializeExpansions,
  type ServerExpansions,
} from "../load/expansions.js";
import type { LoadedLibrary } from "../load/index.js";
import { checkServerUrl } from "../terminology/server/connection.js";
import { DEFAULT_OUT, type ConfigFile } from "./config/config.js";
import { guidesIn, type Guide } from "./config/guides.js";
import type { Settings } from "./config/settings.js";
import type { Changes } from "./disk/transaction.js";

/** For the commands that only read: the expansions beside either place where `generate` puts a lock. */
export function storedExpansions(cwd: string, configFile: ConfigFile | undefined): ServerExpansions {
  const directory = configFile?.directory ?? cwd;
  const out = resolve(directory, configFile?.config.out ?? DEFAULT_OUT);
  return readExpansions(resolve(directory, EXPANSIONS_FILE), join(out, EXPANSIONS_FILE));
}

/** The libraries with the expansions that a run of `generate` uses, the change to their file, and its text. */
export async function planExpansions(
  settings: Settings,
  libraries: readonly LoadedLibrary[],
  guides: readonly Guide[],
): Promise<{ libraries: readonly LoadedLibrary[]; changes: Changes; text?: string }> {
  const { terminology, refreshTerminology: refresh, offline, onProgress } = settings;
  if (refresh && terminology === undefined)
    throw new InputError(
      "A refresh needs a terminology server. Name one with --terminology, or in the config.",
    );
  if (refresh && offline) throw new InputError("--offline forbids a refresh of the expansions.");
  if (terminology !== undefined) checkServerUrl(terminology);
  const file = join(dirname(settings.lockFile), EXPANSIONS_FILE);
  const stored = readExpansions(file);
  const changes: Changes = new Map();
  if (terminology === undefined && stored.size === 0) return { libraries, changes };

  const { expandFor } = await import("./expansions.js");
  const { isSelected, selectedIn } = await import("./workspaces/workspaces.js");
  const found = new Map(stored);
  const needed = new Set<string>();
  const warned: LoadedLibrary[] = [];
  for (const library of libraries) {
    const sources = guidesIn(library, guides).flatMap((guide) => [
      ...selectedIn(guide),
      ...guide.package.list("Questionnaire").filter((source) => isSelected(guide, source)),
    ]);
    const result = await expandFor({ ...library, expansions: found }, sources, {
      server: terminology,
      offline,
      refresh,
      // A project that has its expansions goes on without the server.
      needsServer: refresh || stored.size === 0,
      onProgress,
    });
    for (const [key, expansion] of result.expansions) found.set(key, expansion);
    for (const key of result.needed) needed.add(key);
    warned.push({ ...library, warnings: [...library.warnings, ...result.warnings] });
  }
  // Other runs may share the folder of guides that no config lists.
  const dropsUnused = refresh && settings.isFromConfig;
  const expansions = new Map([...found].filter(([key]) => !dropsUnused || needed.has(key)));
  const text = serializeExpansions(expansions);
  if (text !== serializeExpansions(stored)) changes.set(file, text);
  return { libraries: warned.map((library) => ({ ...library, expansions })), changes, text };
}
