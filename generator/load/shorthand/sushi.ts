import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type * as fhir from "fhir/r4.js";
import type * as SushiModule from "fsh-sushi";
import satisfies from "semver/functions/satisfies.js";
import type { JsonObject } from "../../common/json.js";
import { InputError, messageOf, type Place } from "../../errors.js";
import { installed } from "../../installation.js";
import type { SourceFile } from "../files.js";
import { parseFhir } from "../formats/read-resource.js";
import type { NamedText } from "../formats/syntax-error.js";
import type { CorePackage } from "../library.js";
import { withSnapshot } from "./sushi-snapshot.js";

type Sushi = typeof SushiModule;
export type SushiConfig = SushiModule.fshtypes.Configuration;
type Definitions = SushiModule.fhirdefs.FHIRDefinitions;

/** A package to hand to SUSHI. */
export interface SushiInput {
  readonly id: string;
  readonly version: string;
  readonly files: readonly SourceFile[];
}

export interface Compiled {
  /** Each with the FSH file that it came from. */
  readonly resources: { readonly file: string; readonly json: JsonObject }[];
  readonly errors: InputError[];
  /** Errors in examples and mappings, which no rule depends on. */
  readonly harmlessErrors: InputError[];
}

/** The folder of an npm package, as the first of the given folders that sees one finds it. */
export function findModule(name: string, folders: readonly string[]): string | undefined {
  for (const folder of folders) {
    try {
      return dirname(createRequire(join(folder, "package.json")).resolve(`${name}/package.json`));
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Throws for a version outside igsmith's peer range. npm does not enforce it on a SUSHI that is elsewhere. */
export function importSushi(folder: string): Sushi {
  const manifestAt = (path: string): JsonObject => JSON.parse(readFileSync(path, "utf8")) as JsonObject;
  const range = String((manifestAt(installed("package.json")).peerDependencies as JsonObject)["fsh-sushi"]);
  const version = String(manifestAt(join(folder, "package.json")).version);
  if (!satisfies(version, range, { includePrerelease: true })) {
    throw new InputError(
      `This is SUSHI ${version}, but igsmith needs ${range}. Install it: npm install --save-dev "fsh-sushi@${range}"`,
      { file: folder },
    );
  }
  return createRequire(import.meta.url)(folder) as Sushi;
}

/** Throws what SUSHI finds wrong with a sushi-config.yaml, if it cannot be read at all. */
export function readSushiConfig(sushi: Sushi, { text, name }: NamedText): SushiConfig {
  const { result, errors } = quietly(sushi, () => sushi.sushiImport.importConfiguration(text, name));
  if (!result) throw new InputError(errors[0]?.reason ?? "SUSHI cannot read it.", { file: name });
  return result;
}

/**
 * Compiles FSH in memory. SUSHI is handed every package, the later ones taking precedence, so it never
 * reaches for the network or the disk itself.
 */
export async function compileFsh(
  sushi: Sushi,
  texts: readonly NamedText[],
  config: SushiConfig,
  packages: readonly SushiInput[],
  core: CorePackage,
): Promise<Compiled> {
  const unmute = mute(sushi);
  try {
    return await compileMuted(sushi, texts, config, packages, core);
  } finally {
    unmute();
  }
}

async function compileMuted(
  sushi: Sushi,
  texts: readonly NamedText[],
  config: SushiConfig,
  packages: readonly SushiInput[],
  core: CorePackage,
): Promise<Compiled> {
  const definitions = await sushi.fhirdefs.createFHIRDefinitions({ options: { log: () => undefined } });
  const fromR5 = (sushi.fhirdefs.R5_DEFINITIONS_NEEDED_IN_R4 as JsonObject[])
    .filter(({ url }) => core.find("StructureDefinition", String(url)).length === 0)
    .map((json) => jsonFile(`${String(json.id)}.json`, "SUSHI", json));
  for (const input of [{ id: "sushi-r5forR4", version: "1.0.0", files: fromR5 }, ...packages])
    await register(sushi, definitions, input, core);
  definitions.optimize();

  const unused: SushiModule.fshtypes.SourceInfo[] = [];
  const { result = [], errors } = quietly(sushi, () => {
    const tank = sushi.utils.fillTank(
      texts.map(({ text, name }) => new sushi.sushiImport.RawFSH(text, name)),
      config,
    );
    tank.checkDuplicateNameEntities();
    unused.push(
      ...[...tank.getAllInstances().filter(({ usage }) => usage === "Example"), ...tank.getAllMappings()].map(
        ({ sourceInfo }) => sourceInfo,
      ),
    );
    const output = sushi.sushiExport.exportFHIR(tank, definitions);
    const { profiles, extensions, logicals, resources, valueSets, codeSystems, instances } = output;
    const defining = instances.filter(
      ({ _instanceMeta: { usage }, resourceType }) =>
        usage === "Definition" || (usage === "Example" && resourceType === "Questionnaire"),
    );
    return [profiles, extensions, logicals, resources, valueSets, codeSystems, defining]
      .flat()
      .map((resource) => ({
        file: output.fshMap.get(resource.getFileName())?.file ?? resource.getFileName(),
        json: resource.toJSON(true) as JsonObject,
      }));
  });

  // A syntax error may have swallowed the definitions that follow it, wherever it is.
  const isHarmless = ({ place, reason }: InputError): boolean =>
    !/\b(extraneous|mismatched|viable|token recognition)\b|^missing /.test(reason) &&
    unused.some(
      ({ file, location }) =>
        file === place.file &&
        location &&
        location.startLine <= (place.line ?? 0) &&
        (place.line ?? 0) <= location.endLine,
    );
  return {
    resources: result,
    errors: errors.filter((error) => !isHarmless(error)),
    harmlessErrors: errors.filter(isHarmless),
  };
}

export function jsonFile(path: string, name: string, json: unknown): SourceFile {
  return { path, name, read: () => Buffer.from(JSON.stringify(json)) };
}

async function register(
  sushi: Sushi,
  definitions: Definitions,
  { id, version, files }: SushiInput,
  core: CorePackage,
): Promise<void> {
  const byKey = new Map(files.map((file) => [file.path, file]));
  const read = (key: string): JsonObject =>
    parseFhir(byKey.get(key)?.read() ?? "", key, { lenient: true, core });
  const deriving = new Set<string>();
  function readInFull(key: string): unknown {
    const resource = read(key);
    if (resource.resourceType !== "StructureDefinition" || resource.snapshot || deriving.has(key))
      return resource;
    deriving.add(key);
    try {
      return withSnapshot(sushi, resource as unknown as fhir.StructureDefinition, definitions);
    } finally {
      deriving.delete(key);
    }
  }
  await definitions.loadVirtualPackage({
    getPackageJSON: () => ({ name: id, version }),
    getResourceByKey: readInFull,
    async registerResources(add) {
      for (const key of byKey.keys()) {
        try {
          add(key, read(key));
        } catch (error) {
          // Not a resource. A malformed definition was refused when its package was read.
          if (!(error instanceof InputError)) throw error;
        }
      }
    },
  });
}

/** SUSHI reports through one global logger. `work` is synchronous, so runs cannot mix their messages. */
function quietly<Result>(
  sushi: Sushi,
  work: () => Result,
): { result: Result | undefined; errors: InputError[] } {
  const { errorsAndWarnings } = sushi.utils;
  const unmute = mute(sushi);
  errorsAndWarnings.reset();
  errorsAndWarnings.shouldTrack = true;
  let result: Result | undefined;
  const thrown: InputError[] = [];
  try {
    result = work();
  } catch (cause) {
    thrown.push(new InputError(`SUSHI failed: ${messageOf(cause)}`, {}, { cause }));
  }
  const logged = errorsAndWarnings.errors.map(({ message, input, location }) => {
    const place: Place = { file: input, line: location?.startLine, column: location?.startColumn };
    return new InputError(message, place);
  });
  errorsAndWarnings.reset();
  unmute();
  return { result, errors: [...logged, ...thrown] };
}

/** How many compilations are using each logger. */
const muted = new Map<object, number>();

/**
 * Keeps SUSHI's log from standard output until the returned function is called. The logger is a stream, which
 * may hold a message back and print it later, so messages go no further than its format, which tracks errors.
 */
function mute({ utils: { logger } }: Sushi): () => void {
  muted.set(logger, (muted.get(logger) ?? 0) + 1);
  logger.write = (info: Parameters<typeof logger.format.transform>[0]) =>
    Boolean(logger.format.transform(info));
  return () => {
    muted.set(logger, (muted.get(logger) ?? 0) - 1);
    if (muted.get(logger) === 0) Reflect.deleteProperty(logger, "write");
  };
}
