// What the commands that read instances have in common.
import { existsSync } from "node:fs";
import type { Command } from "commander";
import type { Engine } from "../engine/engine.js";
import type { Structure } from "../model/types.js";
import { collect, supplyOptions, type SupplyFlags } from "./options.js";
import type { Progress } from "./terminal.js";

export interface InstanceFlags extends SupplyFlags {
  readonly ig?: string[];
  readonly profile?: string;
  readonly strict?: boolean;
}

const PROGRESS_MILLISECONDS = 200;

export function withInstances(command: Command): Command {
  return command
    .argument("<file...>", "JSON, XML or NDJSON files, gzipped or not; folders; or - for standard input")
    .option("--ig <source>", "a guide; repeatable (default: the config's guides, else base FHIR)", collect)
    .option("--profile <url>", "a profile by URL, name or id (default: those in meta.profile)");
}

export async function loadDefinitions(
  flags: InstanceFlags,
  progress: Progress,
  { takesQuestionnaire = false, willWarn = false }: { takesQuestionnaire?: boolean; willWarn?: boolean } = {},
): Promise<{ engine: Engine; profile?: Structure | undefined; questionnaire?: string; untyped: boolean }> {
  const { CONFIG_FILE } = await import("../project/config/config.js");
  const { loadEngine, profileIn, questionnaireIn } = await import("../engine/load-engine.js");
  const config = flags.config ?? (!flags.ig && existsSync(CONFIG_FILE) ? CONFIG_FILE : undefined);
  const options = {
    ...supplyOptions(flags),
    config,
    sources: flags.ig,
    strict: flags.strict,
    onProgress: progress.report,
  };
  const { engineOfProfile } = await import("../engine/engine-choice.js");
  const loaded = await loadEngine(options, willWarn).finally(progress.clear);
  const engine = flags.profile === undefined ? loaded : engineOfProfile(loaded, flags.profile);
  const questionnaire = takesQuestionnaire && flags.profile && questionnaireIn(engine, flags.profile);
  if (questionnaire) return { engine, questionnaire, untyped: false };
  const profile = flags.profile === undefined ? undefined : profileIn(engine, flags.profile);
  return { engine, profile, untyped: profile !== undefined && profile.kind !== "resource" };
}

/** Shows how far the reading is, a few times a second. A short run shows nothing. */
export function readingProgress(
  progress: Progress,
  counts: () => string,
): (file: string, bytes: number, size: number | undefined) => void {
  let last = performance.now();
  return (file, bytes, size) => {
    if (performance.now() - last < PROGRESS_MILLISECONDS) return;
    last = performance.now();
    const read = size ? `${Math.floor((100 * bytes) / size)}%` : `${Math.round(bytes / 1e6)} MB`;
    progress.report(`${counts()}; ${read} of ${file}`);
  };
}
