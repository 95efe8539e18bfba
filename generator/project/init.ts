import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../errors.js";
import { DEFAULT_VERSION, versionNamed, type FhirVersion } from "../versions/index.js";
import { appAt, igsmithCommand, installCommand } from "./app/find-app.js";
import { wire } from "./app/wiring.js";
import { CONFIG_FILE, DEFAULT_OUT, type GuideConfig } from "./config/config.js";
import { guidesOf, type Guide } from "./config/guides.js";
import { loadGuides } from "./config/load-guides.js";
import { newConfig, sourceInConfig } from "./config/new-config.js";
import { settingsFrom, type GenerateOptions } from "./config/settings.js";
import { jsonText, pathFrom } from "./disk/files.js";
import { commit } from "./disk/transaction.js";
import { checkPackageName, defaultPackageName } from "./workspaces/workspace-names.js";

/** Writes a new config, and wires its output into the app. It uses no network. Returns what to tell the user. */
export async function init(
  options: GenerateOptions,
): Promise<{ lines: string[]; warnings: readonly string[] }> {
  const { cwd = process.cwd(), sources = [], name, layout = "workspaces" } = options;
  const file = resolve(cwd, options.config ?? CONFIG_FILE);
  if (existsSync(file))
    throw new InputError(
      "The config exists already, and is left as it is. To add a guide to it, run `igsmith add`.",
      { file: options.config ?? CONFIG_FILE },
    );
  if (name !== undefined && sources.length !== 1) throw new InputError("--name needs exactly one source.");
  if (name !== undefined) checkPackageName(name);

  const guides: GuideConfig[] = [];
  const names: (string | undefined)[] = [];
  const versions = new Set<FhirVersion>();
  for (const source of sources) {
    const guide = await guideOffline(source, options);
    const byDefault = name === undefined ? guide?.name : undefined;
    versions.add(
      guide?.fhirVersion ?? (options.fhirVersion ? versionNamed(options.fhirVersion) : DEFAULT_VERSION),
    );
    // Without the package at hand, only its id can name it. That name is written down, so that it holds.
    const written = name ?? (byDefault ? undefined : nameFromId(source, sources));
    guides.push({ source: sourceInConfig(source, file, cwd), name: written });
    names.push(written ?? byDefault);
  }
  // Guides of one default name get their versions added to it.
  const known = names.flatMap((one) => (one && names.indexOf(one) === names.lastIndexOf(one) ? [one] : []));
  const app = appAt(resolve(cwd));
  const wiring = wire(app, resolve(cwd, options.out ?? DEFAULT_OUT), layout, known, [...versions]);
  commit(
    new Map([[file, jsonText(newConfig(file, guides, options, options.fhirVersion))], ...wiring.changes]),
  );

  const igsmith = igsmithCommand(app.manager);
  const unnamed = sources.filter((_, index) => !known.includes(names[index] ?? ""));
  const next =
    sources.length === 0
      ? `${igsmith} add SOURCE, with a guide such as hl7.fhir.us.core@6.1.0`
      : [
          ...(unnamed.length > 0
            ? unnamed.map((source) => `${igsmith} add ${source}`)
            : [`${igsmith} generate`]),
          installCommand(app.manager),
        ].join(" && ");
  return {
    lines: [`Wrote ${pathFrom(cwd, file)}.`, ...wiring.lines, `Next: ${next}`],
    warnings: wiring.warnings,
  };
}

async function guideOffline(source: string, options: GenerateOptions): Promise<Guide | undefined> {
  try {
    const settings = settingsFrom({ ...options, sources: [source], offline: true }, undefined);
    return guidesOf(settings, await loadGuides(settings))[0];
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function nameFromId(source: string, sources: readonly string[]): string | undefined {
  const release = (text: string): string[] => /^(\w[\w.-]*)[@#]([^\s/]+)$/.exec(text)?.slice(1) ?? [];
  const [id, version = ""] = release(source);
  const isOneOfSeveral = sources.some((other) => other !== source && release(other)[0] === id);
  return id === undefined ? undefined : defaultPackageName({ id, version }, isOneOfSeveral);
}
