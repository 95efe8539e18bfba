// Makes and extends a config from the flags of `init` and `add`.
import { existsSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { InputError } from "../../errors.js";
import { pathFrom } from "../disk/files.js";
import { DEFAULT_OUT, type Config, type ConfigFile, type GuideConfig } from "./config.js";
import type { GenerateOptions } from "./settings.js";

/** A path on the command line starts at the working directory, and one in the config at the config. */
function inConfig(path: string, file: string, cwd: string): string {
  return isAbsolute(path) ? path : pathFrom(dirname(file), resolve(cwd, path));
}

export function sourceInConfig(source: string, file: string, cwd: string): string {
  return existsSync(resolve(cwd, source)) ? inConfig(source, file, cwd) : source;
}

const SCHEMA = "node_modules/igsmith/dist/config.schema.json";

/** In a monorepo, igsmith may be installed at the root. */
function schemaFrom(folder: string): string | undefined {
  if (existsSync(resolve(folder, SCHEMA))) return resolve(folder, SCHEMA);
  return dirname(folder) === folder ? undefined : schemaFrom(dirname(folder));
}

export function newConfig(
  file: string,
  guides: GuideConfig[],
  options: GenerateOptions,
  fhirVersion?: Config["fhirVersion"],
): Config {
  const { cwd = process.cwd(), out = DEFAULT_OUT, layout, packagesDirs, registry, offline } = options;
  return {
    $schema: `./${pathFrom(dirname(file), schemaFrom(resolve(cwd)) ?? resolve(cwd, SCHEMA))}`,
    version: 1,
    out: inConfig(out, file, cwd),
    layout: layout === "folder" ? layout : undefined,
    baseResources: [],
    fhirVersion,
    guides,
    packagesDirs: packagesDirs?.map((folder) => inConfig(folder, file, cwd)),
    registry,
    offline,
  };
}

/** The config with the flags that a later `generate` needs as well. Throws if they contradict it. */
export function withFlags({ file, directory, config }: ConfigFile, options: GenerateOptions): Config {
  const { cwd = process.cwd(), out, layout, packagesDirs = [], registry = config.registry } = options;
  const refuse = (key: string, value: string): never => {
    throw new InputError(
      `The config sets ${key} to "${value}" for all of its guides. Leave --${key} out, or change the config first.`,
      { file: pathFrom(cwd, file) },
    );
  };
  const { out: presentOut = DEFAULT_OUT, layout: presentLayout = "workspaces" } = config;
  if (out !== undefined && resolve(cwd, out) !== resolve(directory, presentOut)) refuse("out", presentOut);
  if (layout !== undefined && layout !== presentLayout) refuse("layout", presentLayout);

  const present = config.packagesDirs ?? [];
  const more = packagesDirs
    .filter((folder) => !present.some((other) => resolve(directory, other) === resolve(cwd, folder)))
    .map((folder) => inConfig(folder, file, cwd));
  return { ...config, registry, ...(more.length > 0 && { packagesDirs: [...present, ...more] }) };
}
