import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { InputError } from "../errors.js";
import { CONFIG_FILE, DEFAULT_OUT, type Config } from "./config/config.js";
import type { GenerateOptions } from "./config/settings.js";
import { jsonText, readIfPresent, readJsonIfPresent } from "./disk/files.js";
import { commit, type Changes } from "./disk/transaction.js";
import { checkPackageName } from "./workspaces/workspace-names.js";

interface AppManifest {
  readonly workspaces?: string[] | { readonly packages?: string[] };
}

/** Writes a new config, and makes its output folder part of the app's workspaces. Returns what to tell the user. */
export function init(options: GenerateOptions): string[] {
  const { cwd = process.cwd(), sources = [], name, packagesDirs, registry, offline } = options;
  const file = resolve(cwd, options.config ?? CONFIG_FILE);
  if (existsSync(file))
    throw new InputError("It exists already, and is left as it is.", { file: options.config ?? CONFIG_FILE });
  if (name !== undefined && sources.length !== 1) throw new InputError("--name needs exactly one source.");

  const from = (folder: string, path: string): string =>
    relative(folder, resolve(cwd, path)).replaceAll("\\", "/") || ".";
  const local = (path: string): string => (isAbsolute(path) ? path : from(dirname(file), path));
  const out = options.out ?? DEFAULT_OUT;
  const config: Config = {
    $schema: `./${from(dirname(file), "node_modules/igsmith/dist/config.schema.json")}`,
    version: 1,
    out: local(out),
    guides: sources.map((source) => ({
      source: existsSync(resolve(cwd, source)) ? local(source) : source,
      name: name && checkPackageName(name),
    })),
    packagesDirs: packagesDirs?.map(local),
    registry,
    offline,
  };
  const changes: Changes = new Map([[file, jsonText(config)]]);
  const lines = [`Wrote ${from(cwd, file)}.`];

  const pattern = `${from(cwd, out)}/*`;
  const manifestFile = join(cwd, "package.json");
  const manifest = readJsonIfPresent<AppManifest>(manifestFile);
  const { workspaces = [] } = manifest ?? {};
  if (!manifest || !Array.isArray(workspaces))
    lines.push(`Add "${pattern}" to the workspaces of your package.json.`);
  else if (!workspaces.includes(pattern)) {
    const indent = /^[ \t]+/m.exec(readIfPresent(manifestFile)?.toString("utf8") ?? "")?.[0] ?? 2;
    changes.set(
      manifestFile,
      `${JSON.stringify({ ...manifest, workspaces: [...workspaces, pattern] }, undefined, indent)}\n`,
    );
    lines.push(`Added "${pattern}" to the workspaces of package.json.`);
  }
  commit(changes);
  if (sources.length === 0)
    lines.push('List a guide under "guides", such as { "source": "hl7.fhir.us.core@6.1.0" }.');
  return [...lines, "Next: npx igsmith generate && npm install"];
}
