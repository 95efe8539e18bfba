import { Option, type Command } from "commander";
import type { SupplyOptions } from "../project/config/settings.js";
import { FHIR_VERSION_NAMES, versionNamed, type FhirVersionName } from "../versions/index.js";

/** The flags that every command has. */
export interface SupplyFlags {
  readonly config?: string;
  readonly packagesDir?: string[];
  readonly registry?: string;
  readonly offline?: boolean;
  readonly fhirVersion?: FhirVersionName;
}

/** For a flag that may be given several times. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function layoutOption(): Option {
  const description = "npm workspaces (the default), or plain TypeScript with relative imports";
  return new Option("--layout <layout>", description).choices(["workspaces", "folder"]);
}

export function withSupplyFlags(command: Command): Command {
  return command
    .option("--config <file>", "the config file (default: igsmith.config.json)")
    .option("--packages-dir <dir>", "a folder of FHIR packages that serves dependencies; repeatable", collect)
    .option("--registry <url>", "a FHIR package registry, in the place of the public ones")
    .option("--offline", "never use the network")
    .option(
      "--fhir-version <version>",
      `${FHIR_VERSION_NAMES.join(", ")}: for instances, and for definitions that state none (default: the guides', else R4)`,
      (name) => versionNamed(name).name,
    );
}

export function supplyOptions({
  config,
  packagesDir,
  registry,
  offline,
  fhirVersion,
}: SupplyFlags): SupplyOptions {
  return { config, packagesDirs: packagesDir, registry, offline, fhirVersion };
}
