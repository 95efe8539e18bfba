import { validateIn, type PackageValidateOptions } from "../../packages/runtime/src/guards/validate.js";
import type { ValidationResult } from "../../packages/runtime/src/issue.js";
import { InputError } from "../errors.js";
import { loadLibrary } from "../load/index.js";
import { Models } from "../model/models.js";
import { readConfig } from "../project/config.js";
import { isMeant } from "../project/guides.js";
import { supplyOf, type SupplyOptions } from "../project/settings.js";
import { Engine } from "./engine.js";

export interface ValidatorOptions extends SupplyOptions {
  /** Folders, files, archives, URLs or `id@version`. With none, the validator knows base R4 alone. */
  readonly sources?: readonly string[] | undefined;
  /** Forbid extensions to stand in for required values: in all of the sources' profiles, or in those listed. */
  readonly requireValues?: boolean | readonly string[] | undefined;
}

export interface Validator {
  /** Checks a value against `profile`; by default against those in `meta.profile`, else its base type. Never throws on bad data. */
  validate(value: unknown, options?: PackageValidateOptions): ValidationResult;
  /** The URL of the definition that a URL, name or id means. Throws an `InputError` if there is none, or it is broken. */
  profileUrl(profile: string): string;
  /** Missing dependencies, and faults in the definitions that have been used so far. */
  readonly warnings: readonly string[];
}

/** A validator that runs the same code as a generated package, compiled in memory. */
export async function createValidator(options: ValidatorOptions = {}): Promise<Validator> {
  const { cwd = process.cwd(), sources = [], requireValues = false } = options;
  const supply = supplyOf(
    options,
    options.config === undefined ? undefined : readConfig(cwd, options.config),
  );
  const library = await loadLibrary({
    ...supply,
    cwd,
    sources,
    allowEmpty: true,
    allLocalDependencies: true,
  });
  const models = new Models(library, {
    toleratesLoosening: true,
    requiresValues: (source) =>
      library.guides.includes(source.package) &&
      (typeof requireValues === "boolean"
        ? requireValues
        : requireValues.some((entry) => isMeant(source, entry))),
  });
  const engine = new Engine(models);
  return {
    validate: (value, validateOptions) => validateIn(engine, value, validateOptions),
    profileUrl(profile) {
      const named = library.guides
        .flatMap((guide) => guide.list("StructureDefinition"))
        .find((source) => isMeant(source, profile));
      const source = named ?? engine.sourceOf(profile) ?? engine.sourceOf(profile.split("|")[0] ?? "");
      if (!source)
        throw new InputError(
          `The profile ${profile} is not among the definitions that are loaded. Name its guide with --ig.`,
        );
      return profile.includes(":") && models.structure(source) ? profile : models.structure(source).url;
    },
    get warnings() {
      return [...library.warnings, ...models.warnings];
    },
  };
}
