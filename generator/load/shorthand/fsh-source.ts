import { readFileSync } from "node:fs";
import { join } from "node:path";
import { hashOf } from "../../common/json.js";
import { InputError } from "../../errors.js";
import { installed } from "../../installation.js";
import { assertUsable } from "../fhir-version.js";
import type { SourceFile } from "../files.js";
import { type Manifest, requirementsOf, UNVERSIONED } from "../packages/manifest.js";
import type { Outcome, PackageFinder } from "../packages/package-finder.js";
import { createPackage, type LoadedPackage } from "../packages/package.js";
import type { Remote } from "../packages/remote-packages.js";
import { memoPath, readMemo, saveMemo } from "../packages/saved-work.js";
import { compareVersions, labelOf, type Requirement } from "../packages/versions.js";
import { readDefinitions } from "../sources/definitions.js";
import { looseIdOf, looseManifest } from "../sources/loose-manifest.js";
import type { FshProject } from "./fsh-project.js";
import { coreForSushi } from "./sushi-core.js";
import { automaticBeside, declaredIn, inPrecedence } from "./sushi-packages.js";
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
const ERRORS_SHOWN = 10;

interface Context {
  readonly cwd: string;
  readonly finder: PackageFinder;
  readonly remote: Remote;
}

type Supplied = Outcome & { readonly requirement: Requirement };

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
  const memo = memoPath(context.remote.cacheDir, `fsh ${folder} ${context.remote.core.id}`);
  const sushiManifest = readFileSync(join(sushiFolder, "package.json"), "utf8");
  const fingerprint = hashOf(
    JSON.stringify([sushiManifest, config, texts, files.map((file) => [file.path, hashOf(file.read())])]),
  );
  let build = readMemo<Build>(memo, fingerprint);
  if (!build || !(await isCurrent(build, context.finder))) {
    context.remote.progress(`Compiling ${name} with SUSHI`);
    build = await compile(project, sushiFolder, context);
    saveMemo(memo, fingerprint, build);
  }

  const generated = build.resources.map(({ file, json }, index) =>
    jsonFile(`fsh-generated/${index}.json`, file, json),
  );
  const all = [...generated, ...filesIn(project, build.resourceFolders)];
  const definitions = readDefinitions(all, { tolerant: true, core: context.remote.core });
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

async function compile(
  project: FshProject,
  sushiFolder: string,
  { finder, remote }: Context,
): Promise<Build> {
  const { fhirVersion } = remote.core;
  const sushi = importSushi(sushiFolder);
  const config: SushiConfig = project.config
    ? readSushiConfig(sushi, project.config)
    : { canonical: DEFAULT_CANONICAL, fhirVersion: [fhirVersion.core.version], FSHOnly: true };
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
  const core = await coreForSushi(finder, remote.core);

  async function gather(requirements: readonly Requirement[]): Promise<Supplied[]> {
    const supplied: Supplied[] = [];
    for (const requirement of requirements)
      supplied.push({ requirement, ...(await finder.supply(requirement)) });
    return supplied;
  }

  async function compileWith(supplied: readonly Supplied[]): Promise<Compiled> {
    const inputs: SushiInput[] = [];
    for (const loaded of packagesOf(supplied))
      inputs.push({ id: loaded.id, version: loaded.version, files: await loaded.openFiles() });
    return compileFsh(sushi, project.texts, config, [...inPrecedence(core, inputs), own], remote.core);
  }

  // Nothing is downloaded for a project that compiles with what is at hand. After that, any error may be
  // caused by a missing definition, whatever it says.
  const declared = project.config ? manifest.requirements.toReversed() : await newestInFolders(finder);
  const automatic = automaticBeside(declared, fhirVersion);
  const atHand: Requirement[] = [];
  for (const requirement of declared) if (await finder.isAtHand(requirement.id)) atHand.push(requirement);
  let supplied = await gather(atHand);
  let result = await compileWith(supplied);
  for (const more of [declared, [...automatic, ...declared]]) {
    if (result.errors.length === 0) break;
    const before = packagesOf(supplied).length;
    supplied = await gather(more);
    if (packagesOf(supplied).length > before) result = await compileWith(supplied);
  }

  const [first, ...others] = result.errors;
  if (first) {
    const hidden = others.length > ERRORS_SHOWN ? [`And ${others.length - ERRORS_SHOWN} more.`] : [];
    const lines = [
      first.reason,
      ...others.slice(0, ERRORS_SHOWN).map(({ message }) => message),
      ...hidden,
      ...problemsOf(supplied, automatic),
    ];
    throw new InputError(lines.join("\n"), first.place.file ? first.place : { file: project.name });
  }
  const [example] = result.harmlessErrors;
  const warnings = example
    ? [
        `SUSHI reports errors in examples or mappings, which igsmith does not use. The first: ${example.message}`,
      ]
    : [];
  const used = supplied.flatMap(({ requirement, package: loaded }) =>
    loaded ? { requirement, hash: loaded.hash } : [],
  );
  // What SUSHI took from an automatic package must be found again when the definitions are checked.
  const implied = automatic.filter((one) => used.some(({ requirement }) => requirement === one));
  return {
    manifest: { ...manifest, requirements: [...manifest.requirements, ...implied] },
    resourceFolders,
    resources: result.resources,
    warnings,
    used,
  };
}

function packagesOf(supplied: readonly Supplied[]): LoadedPackage[] {
  return supplied.flatMap((one) => one.package ?? []);
}

/** The packages whose absence may explain SUSHI's errors. */
function problemsOf(supplied: readonly Supplied[], automatic: readonly Requirement[]): string[] {
  const failed = supplied.filter(({ problem }) => problem !== undefined);
  const lines = failed
    .filter(({ requirement }) => !automatic.includes(requirement))
    .map(
      ({ requirement, problem, package: loaded }) =>
        `${labelOf(requirement)} is not available: ${problem}.${loaded ? ` SUSHI was given ${labelOf(loaded)}.` : ""}`,
    );
  const missing = failed.filter((one) => automatic.includes(one.requirement) && !one.package);
  if (missing.length === 0) return lines;
  const ids = missing.map(({ requirement }) => requirement.id).join(", ");
  return [
    ...lines,
    `SUSHI gives every project these packages, which are not available: ${ids}. If the project uses them, supply them with --packages-dir.`,
  ];
}

function manifestOf(config: SushiConfig): Manifest {
  return {
    id: config.packageId ?? config.id ?? looseIdOf(config.canonical),
    version: config.version ?? UNVERSIONED,
    title: config.title,
    canonical: config.canonical,
    fhirVersions: config.fhirVersion,
    requirements: declaredIn(config),
  };
}

async function newestInFolders(finder: PackageFinder): Promise<Requirement[]> {
  const manifests = (await finder.inFolders())
    .map(({ manifest }) => manifest)
    .sort((a, b) => compareVersions(a.version, b.version));
  return requirementsOf([...new Map(manifests.map(({ id, version }) => [id.toLowerCase(), version]))]);
}
