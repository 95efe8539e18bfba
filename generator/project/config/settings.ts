import { dirname, join, resolve } from "node:path";
import { InputError } from "../../errors.js";
import type { GuidePatch } from "../../load/patches.js";
import type { FhirVersionName } from "../../versions/index.js";
import { appAround, type PackageManager } from "../app/find-app.js";
import { bundledOptions } from "../bundled/bundled-guides.js";
import {
  checkConfig,
  CONFIG_FILE,
  DEFAULT_OUT,
  LOCK_FILE,
  readConfig,
  type Config,
  type ConfigFile,
  type GuideConfig,
  type Layout,
} from "./config.js";

/** Where packages come from. Every command takes these. */
export interface SupplyOptions {
  /** The path of a config file. */
  readonly config?: string | undefined;
  /** Folders of FHIR packages that serve dependencies. */
  readonly packagesDirs?: readonly string[] | undefined;
  readonly registry?: string | undefined;
  readonly offline?: boolean | undefined;
  /** The FHIR version of instances, and of definitions that state none. By default it is the guides', or else R4. */
  readonly fhirVersion?: FhirVersionName | undefined;
  /** Where relative paths start. By default, the working directory. */
  readonly cwd?: string | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
}

export interface GenerateOptions extends SupplyOptions {
  /** Folders, files, archives, URLs or `id@version`. With none, the config's guides are generated. */
  readonly sources?: readonly string[] | undefined;
  readonly out?: string | undefined;
  /** `folder` writes plain TypeScript with relative imports, in the place of npm workspaces. */
  readonly layout?: Layout | undefined;
  /** The npm name, where there is one guide. */
  readonly name?: string | undefined;
  /** `false` writes the TypeScript sources alone. */
  readonly build?: boolean | undefined;
  /** Write nothing, and report what would change. */
  readonly check?: boolean | undefined;
  /** Fail where a rule or a definition has a fault, instead of leaving it out. */
  readonly strict?: boolean | undefined;
  /** The FHIR base URL of a terminology server, which expands the value sets that are not stored yet. */
  readonly terminology?: string | undefined;
  /** Ask that server again about those that are stored, too. */
  readonly refreshTerminology?: boolean | undefined;
  readonly include?: readonly string[] | undefined;
  readonly requireValues?: boolean | readonly string[] | undefined;
}

export interface Supply {
  readonly packagesDirs: readonly string[];
  readonly registry: string | undefined;
  readonly offline: boolean;
  readonly fhirVersion: FhirVersionName | undefined;
  readonly onProgress: ((message: string) => void) | undefined;
}

/** Options and config, merged. */
export interface Settings extends Supply {
  /** Where the paths of sources start. */
  readonly cwd: string;
  readonly out: string;
  readonly lockFile: string;
  readonly configFile: ConfigFile | undefined;
  /** Whether the guides are the config's, and so all that the lock is for. */
  readonly isFromConfig: boolean;
  readonly guides: readonly GuideConfig[];
  /** The sources of those among them that nobody listed, and that are there for another's helper. */
  readonly impliedSources?: readonly string[];
  readonly build: boolean;
  readonly layout: Layout;
  readonly baseResources: NonNullable<Config["baseResources"]>;
  readonly siblings: NonNullable<Config["siblings"]>;
  /** That of the app around `out`. */
  readonly manager: PackageManager;
  readonly strict: boolean;
  readonly terminology: string | undefined;
  readonly refreshTerminology: boolean;
}

export function supplyOf(options: SupplyOptions, configFile: ConfigFile | undefined): Supply {
  const { cwd = process.cwd(), packagesDirs = [], onProgress } = options;
  const { config, directory = cwd } = configFile ?? {};
  return {
    packagesDirs: [
      ...packagesDirs.map((path) => resolve(cwd, path)),
      ...(config?.packagesDirs ?? []).map((path) => resolve(directory, path)),
    ],
    registry: options.registry ?? config?.registry,
    offline: options.offline ?? config?.offline ?? false,
    fhirVersion: options.fhirVersion ?? config?.fhirVersion,
    onProgress,
  };
}

/** With sources, a config counts only if it is named: its folders of packages are for its own guides. */
export function settingsOf(options: GenerateOptions, override?: Config): Settings {
  const { cwd = process.cwd(), sources = [] } = options;
  const found =
    sources.length === 0 || options.config !== undefined ? readConfig(cwd, options.config) : undefined;
  return settingsFrom(options, found && override ? { ...found, config: override } : found);
}

/** The same for a config that has been read, or that is yet to be written. */
export function settingsFrom(options: GenerateOptions, configFile: ConfigFile | undefined): Settings {
  const { cwd = process.cwd(), sources = [], name, include, requireValues } = options;
  const isFromConfig = sources.length === 0;
  if (isFromConfig && !configFile) {
    throw new InputError(
      `No source is given, and there is no ${CONFIG_FILE} here. Name a guide, or run \`igsmith add\`.`,
    );
  }
  const { config, directory = cwd } = configFile ?? {};
  const listed: readonly GuideConfig[] = isFromConfig
    ? (config?.guides ?? [])
    : sources.map((source) => ({ source }));
  if (listed.length === 0) {
    throw new InputError('It lists no guides. Add one, such as { "source": "hl7.fhir.us.core@6.1.0" }.', {
      file: configFile?.file,
      element: "guides",
    });
  }
  const guides = listed.map((guide) => ({
    ...bundledOptions(guide.source),
    ...guide,
    name: name ?? guide.name,
    include: include ?? guide.include,
    requireValues:
      requireValues ??
      guide.requireValues ??
      config?.requireValues ??
      bundledOptions(guide.source).requireValues,
  }));
  const out =
    options.out === undefined ? resolve(directory, config?.out ?? DEFAULT_OUT) : resolve(cwd, options.out);
  const { layout = "workspaces" } = checkConfig({ guides: [], layout: options.layout ?? config?.layout });
  return {
    ...supplyOf(options, configFile),
    cwd: isFromConfig ? directory : cwd,
    out,
    lockFile: join(isFromConfig ? directory : out, LOCK_FILE),
    configFile,
    isFromConfig,
    guides: checkConfig({ guides }).guides,
    build: layout === "workspaces" && (options.build ?? true),
    layout,
    baseResources: config?.baseResources ?? "all",
    siblings: config?.siblings ?? "local",
    manager: appAround(dirname(out)).manager,
    strict: options.strict ?? false,
    terminology: options.terminology ?? config?.terminology,
    refreshTerminology: options.refreshTerminology ?? false,
  };
}

/** The patches of a run. A config that is named beside sources lends them those of its patches that apply. */
export function patchesFor({ guides, configFile, isFromConfig }: Settings): GuidePatch[] {
  return isFromConfig
    ? patchesOf(guides, configFile)
    : optionalPatchesFor(guides.flatMap(sourcesOf), configFile);
}

function patchesOf(guides: readonly GuideConfig[], configFile: ConfigFile | undefined): GuidePatch[] {
  return guides.flatMap((guide, guideIndex) =>
    (guide.patches ?? []).map((patch, index) => ({
      ...patch,
      sources: sourcesOf(guide),
      file: configFile?.file,
      place: `guides[${guideIndex}].patches[${index}]`,
    })),
  );
}

/** The config's patches for sources that may be any release of its guides, or other guides, so they need not apply. */
export function optionalPatchesFor(
  sources: readonly string[],
  configFile: ConfigFile | undefined,
): GuidePatch[] {
  const patches = patchesOf(configFile?.config.guides ?? [], configFile);
  return patches.map((patch) => ({ ...patch, sources, isOptional: true }));
}

export function sourcesOf({ source }: GuideConfig): string[] {
  return typeof source === "string" ? [source] : source;
}
