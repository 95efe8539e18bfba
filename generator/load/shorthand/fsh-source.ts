import { readFileSync } from "node:fs";
import { join } from "node:path";
import { hashOf } from "../../common/json.js";
import { InputError } from "../../errors.js";
import { installed } from "../../installation.js";
import { CORE_ID, CORE_VERSION, corePackage } from "../core.js";
import { assertUsable } from "../fhir-version.js";
import type { SourceFile } from "../files.js";
import { type Manifest, requirementsOf, UNVERSIONED } from "../packages/manifest.js";
import type { PackageFinder } from "../packages/package-finder.js";
import { createPackage, type LoadedPackage } from "../packages/package.js";
import type { Remote } from "../packages/remote-packages.js";
import { memoPath, readMemo, saveMemo } from "../packages/saved-work.js";
import { compareVersions, labelOf, type Requirement } from "../packages/versions.js";
import { readDefinitions } from "../sources/definitions.js";
import { looseIdOf, looseManifest } from "../sources/loose-manifest.js";
import type { FshProject } from "./fsh-project.js";
import {
  type Compiled,
  compileFsh,
  findModule,
  importSushi,
  jsonFile,
  readSushiConfig,
  type SushiConfig,
  type SushiInput,
} from "./sushi.js";

const DEFAULT_CANONICAL = "http://example.org";
const RESOURCE_FOLDERS = [
  "capabilities",
  "extensions",
  "models",
  "operations",
  "profiles",
  "resources",
  "vocabulary",
];
/** SUSHI lets any project use these without declaring them. */
const AUTOMATIC: readonly Requirement[] = [
  "hl7.fhir.uv.tools.r4",
  "hl7.terminology.r4",
  "hl7.fhir.uv.extensions.r4",
].map((id) => ({ id, version: "latest" }));
const ERRORS_SHOWN = 10;

interface Context {
  readonly cwd: string;
  readonly finder: PackageFinder;
  readonly remote: Remote;
}

/** What compiling gave. It is kept from run to run, as SUSHI takes many seconds. */
interface Build {
  readonly manifest: Manifest;
  readonly resourceFolders: string[];
  readonly resources: Compiled["resources"];
  readonly warnings: string[];
  readonly used: { readonly requirement: Requirement; readonly hash: string }[];
}

/** The guide that FHIR Shorthand defines, together with the JSON and XML definitions beside it. */
export async function readFsh(project: FshProject, context: Context): Promise<LoadedPackage> {
  const { name, folder, config, texts, files } = project;
  const sushiFolder = findModule("fsh-sushi", [folder, context.cwd, installed()]);
  if (!sushiFolder) {
    throw new InputError(
      "FHIR Shorthand is compiled by SUSHI. Install it: npm install --save-dev fsh-sushi",
      { file: name },
    );
  }
  const memo = memoPath(context.remote.cacheDir, `fsh ${folder}`);
  const sushiManifest = readFileSync(join(sushiFolder, "package.json"), "utf8");
  const fingerprint = hashOf(
    JSON.stringify([sushiManifest, config, texts, files.map((file) => [file.path, hashOf(file.read())])]),
  );
  let build = readMemo<Build>(memo, fingerprint);
  if (!build || !(await isCurrent(build, context.finder))) {
    context.remote.progress(`Compiling ${name} with SUSHI`);
    build = await compile(project, sushiFolder, context.finder);
    saveMemo(memo, fingerprint, build);
  }

  const generated = build.resources.map(({ file, json }, index) =>
    jsonFile(`fsh-generated/${index}.json`, file, json),
  );
  const all = [...generated, ...filesIn(project, build.resourceFolders)];
  const definitions = readDefinitions(all, { tolerant: true });
  const warnings = [...build.warnings, ...definitions.warnings];
  if (!config)
    warnings.push(
      `${name} has no sushi-config.yaml, so canonical URLs start with ${DEFAULT_CANONICAL} unless ^url sets them.`,
    );
  const manifest = config ? build.manifest : looseManifest(definitions);
  return createPackage(manifest, { ...definitions, warnings }, async () => all, config !== undefined);
}

async function isCurrent({ used }: Build, finder: PackageFinder): Promise<boolean> {
  for (const { requirement, hash } of used) {
    if ((await finder.supply(requirement)).package?.hash !== hash) return false;
  }
  return true;
}

function filesIn({ config, files }: FshProject, folders: readonly string[]): SourceFile[] {
  return files.filter(({ path }) => !config || folders.some((folder) => path.startsWith(`${folder}/`)));
}

async function compile(project: FshProject, sushiFolder: string, finder: PackageFinder): Promise<Build> {
  const sushi = importSushi(sushiFolder);
  const config: SushiConfig = project.config
    ? readSushiConfig(sushi, project.config)
    : { canonical: DEFAULT_CANONICAL, fhirVersion: [CORE_VERSION], FSHOnly: true };
  const manifest = manifestOf(config);
  assertUsable(manifest, project.config?.name ?? project.name);
  const resourceFolders = [
    ...RESOURCE_FOLDERS.map((name) => `input/${name}`),
    ...(config.parameters ?? [])
      .filter(({ code }) => code === "path-resource")
      .map(({ value }) => value.replace(/^\.\/|\/\*?$/g, "")),
  ].filter((folder) => !folder.startsWith("fsh-generated"));
  // SUSHI knows a project's own JSON and XML files by this name.
  const own = {
    id: "sushi-local",
    version: "LOCAL",
    files: filesIn(project, [...resourceFolders, "input/examples"]),
  };
  const core = await baseR4(finder);

  async function attempt(
    requirements: readonly Requirement[],
  ): Promise<Compiled & Pick<Build, "used"> & { problems: string[] }> {
    const used: Build["used"] = [];
    const inputs: SushiInput[] = [];
    const problems: string[] = [];
    for (const requirement of requirements) {
      const { package: loaded, problem } = await finder.supply(requirement);
      if (problem && !AUTOMATIC.includes(requirement)) {
        problems.push(
          `${labelOf(requirement)} is not available: ${problem}.${loaded ? ` SUSHI was given ${labelOf(loaded)}.` : ""}`,
        );
      }
      if (!loaded) continue;
      used.push({ requirement, hash: loaded.hash });
      inputs.push({ id: loaded.id, version: loaded.version, files: await loaded.openFiles() });
    }
    return { ...(await compileFsh(sushi, project.texts, config, [core, ...inputs, own])), used, problems };
  }

  // Nothing is downloaded for a project that compiles with what is at hand.
  const declared = project.config ? manifest.requirements.toReversed() : await newestInFolders(finder);
  const atHand: Requirement[] = [];
  for (const requirement of declared) if (await finder.isAtHand(requirement.id)) atHand.push(requirement);
  const automatic = AUTOMATIC.filter(({ id }) => !declared.some((requirement) => requirement.id === id));
  let result = await attempt(atHand);
  for (const more of [
    declared.length > atHand.length && declared,
    automatic.length > 0 && [...automatic, ...declared],
  ]) {
    if (more && result.errors.some(mayBeMissingDefinition)) result = await attempt(more);
  }

  const [first, ...others] = result.errors;
  if (first) {
    const hidden = others.length > ERRORS_SHOWN ? [`And ${others.length - ERRORS_SHOWN} more.`] : [];
    const lines = [
      first.reason,
      ...others.slice(0, ERRORS_SHOWN).map(({ message }) => message),
      ...hidden,
      ...result.problems,
    ];
    throw new InputError(lines.join("\n"), first.place.file ? first.place : { file: project.name });
  }
  const [example] = result.exampleErrors;
  const warnings = example
    ? [`SUSHI reports errors in examples, which igsmith does not use. The first: ${example.message}`]
    : [];
  return {
    manifest,
    resourceFolders,
    resources: result.resources,
    warnings,
    used: result.used,
  };
}

function mayBeMissingDefinition({ reason }: InputError): boolean {
  return /not (be )?(found|resolved?|loaded)|(cannot|unable to) (find|locate|resolve)|no element found|not a valid URI|requires the/i.test(
    reason,
  );
}

function manifestOf(config: SushiConfig): Manifest {
  return {
    id: config.packageId ?? config.id ?? looseIdOf(config.canonical),
    version: config.version ?? UNVERSIONED,
    title: config.title,
    canonical: config.canonical,
    fhirVersions: config.fhirVersion,
    requirements: requirementsOf(
      (config.dependencies ?? []).flatMap(({ packageId, version }) =>
        packageId ? [[packageId, version] as const] : [],
      ),
    ),
  };
}

async function newestInFolders(finder: PackageFinder): Promise<Requirement[]> {
  const manifests = (await finder.inFolders())
    .map(({ manifest }) => manifest)
    .sort((a, b) => compareVersions(a.version, b.version));
  return requirementsOf([...new Map(manifests.map(({ id, version }) => [id, version]))]);
}

/** The published package if it is to be had, for its snapshots. Failing that, igsmith's own R4 serves. */
async function baseR4(finder: PackageFinder): Promise<SushiInput> {
  const identity = { id: CORE_ID, version: CORE_VERSION };
  const { package: published } = await finder.find(identity);
  if (published) return { ...identity, files: await published.openFiles() };
  const files = (["StructureDefinition", "ValueSet", "CodeSystem"] as const)
    .flatMap((kind) => corePackage().list(kind))
    .map(({ file, resource }) => jsonFile(file, file, { ...resource, fhirVersion: CORE_VERSION }));
  return { ...identity, files };
}
