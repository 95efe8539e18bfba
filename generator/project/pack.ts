import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import validVersion from "semver/functions/valid.js";
import { create } from "tar";
import { RUNTIME } from "../emit/links.js";
import { InputError, messageOf } from "../errors.js";
import { installed } from "../installation.js";
import { CONFIG_FILE, readConfig } from "./config/config.js";
import { guidesOf } from "./config/guides.js";
import { loadGuides } from "./config/load-guides.js";
import { settingsOf, sourcesOf, type GenerateOptions, type Settings } from "./config/settings.js";
import { copiedRuntime } from "./contents.js";
import { jsonText, readIfPresent, writtenSources, type Files } from "./disk/files.js";
import { commit, type Changes } from "./disk/transaction.js";
import { WRITTEN_FILES, type WrittenFiles } from "./disk/written-files.js";
import { planGeneration } from "./generate.js";
import { selfContained, type BuiltPackage } from "./layouts/self-contained.js";
import type { GenerateResult } from "./result.js";
import { existingWorkspaces, type Manifest } from "./workspaces/manifest.js";
import { checkPackageName } from "./workspaces/workspace-names.js";

export interface PackOptions extends Omit<GenerateOptions, "sources" | "check" | "build" | "layout"> {
  /** The folder for the tarball. By default, the working directory. */
  readonly out?: string | undefined;
  /** The npm version. By default, that of the guide's workspace, or 1.0.0. */
  readonly version?: string | undefined;
}

export interface Packed {
  readonly file: string;
  readonly name: string;
  readonly version: string;
  readonly warnings: GenerateResult["warnings"];
}

/**
 * Makes a tarball of one guide that depends on no other generated package. `wanted` is a guide of the
 * config, or else a source. It writes nothing but the tarball.
 */
export async function pack(wanted: string | undefined, options: PackOptions = {}): Promise<Packed> {
  const { cwd = process.cwd(), out = ".", version, ...others } = options;
  if (version !== undefined && validVersion(version) !== version)
    throw new InputError(`"${version}" is not an npm version. Write it as 1.2.3.`);
  const scratch = mkdtempSync(join(tmpdir(), "igsmith-pack-"));
  try {
    const { settings, name } = await settingsFor(wanted, { ...others, cwd }, join(scratch, "fhir"));
    const { result, changes } = await planGeneration(settings);
    const packages = new Map(
      result.workspaces.map(({ name, folder }) => [name, builtPackage(join(result.out, folder), changes)]),
    );
    packages.set(RUNTIME, copiedRuntime("", "build"));
    const guide = name ?? result.workspaces.find(({ role }) => role === "guide")?.name;
    if (guide === undefined) throw new InputError(`${wanted} is base FHIR, and not a guide.`);

    const files = selfContained(guide, packages);
    const own = JSON.parse(files.get("package.json") ?? "{}") as Manifest;
    const manifest = { ...own, name: options.name ?? guide, version: version ?? own.version ?? "" };
    files
      .set("package.json", jsonText(manifest))
      .set("vendor/runtime/LICENSE", readFileSync(installed("LICENSE"), "utf8"));
    const readme = files.get("README.md");
    if (readme) files.set("README.md", readme.replaceAll(guide, manifest.name));
    const file = resolve(
      cwd,
      out,
      `${manifest.name.replace("@", "").replace("/", "-")}-${manifest.version}.tgz`,
    );
    await writeTarball(files, scratch, file);
    return { file, name: manifest.name, version: manifest.version, warnings: result.warnings };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** A guide of the config is built in its workspace's place, so that it keeps its names, version and written code. */
async function settingsFor(
  wanted: string | undefined,
  options: GenerateOptions & { cwd: string },
  emptyFolder: string,
): Promise<{ settings: Settings; name?: string }> {
  const config = readConfig(options.cwd, options.config)?.config;
  const built = (more: GenerateOptions): Settings => ({
    ...settingsOf({ ...options, ...more, layout: "workspaces" }),
    baseResources: config?.baseResources ?? [],
  });
  const ofConfig = config?.guides.length ? built({ name: undefined, include: undefined }) : undefined;
  const mayBeListed =
    wanted === undefined ||
    ofConfig?.guides.some((guide) => guide.name === wanted || sourcesOf(guide).includes(wanted)) ||
    (ofConfig && [...existingWorkspaces(ofConfig.out).values()].some(({ name }) => name === wanted));
  if (ofConfig && mayBeListed) {
    const guides = guidesOf(ofConfig, await loadGuides(ofConfig));
    const found = guides.filter(
      ({ name, config }) => wanted === undefined || wanted === name || sourcesOf(config).includes(wanted),
    );
    if (found.length > 1)
      throw new InputError(`Name the guide to pack: ${found.map(({ name }) => name).join(", ")}.`);
    const [guide] = found;
    if (guide) {
      const { name = guide.name, include = guide.config.include } = options;
      const guides = ofConfig.guides.map((entry) =>
        entry === guide.config ? { ...entry, include: include && [...include] } : entry,
      );
      checkPackageName(name);
      return { settings: { ...ofConfig, guides }, name: guide.name };
    }
  }
  if (wanted === undefined)
    throw new InputError(
      `No source is given, and there is no ${CONFIG_FILE} with a guide here. Name a guide.`,
    );
  return { settings: built({ sources: [wanted], out: emptyFolder }) };
}

/** A workspace as it would be once the changes were made. */
function builtPackage(directory: string, changes: Changes): BuiltPackage {
  const textOf = (path: string): string =>
    changes.get(join(directory, path)) ?? readIfPresent(join(directory, path))?.toString("utf8") ?? "";
  const record = JSON.parse(textOf(WRITTEN_FILES)) as WrittenFiles;
  const paths = [
    ...Object.keys(record.files).filter((path) => /^(dist|src)\/|^README/.test(path)),
    ...(existsSync(directory) ? readdirSync(directory) : []).filter((name) =>
      /^(README|CHANGELOG|LICEN[CS]E)(\.\w+)?$/i.test(name),
    ),
  ];
  return {
    manifest: JSON.parse(textOf("package.json")) as Manifest,
    files: new Map([...paths.map((path) => [path, textOf(path)] as const), ...writtenSources(directory)]),
  };
}

/** The same files always give the same bytes. */
async function writeTarball(files: Files, scratch: string, file: string): Promise<void> {
  const paths = [...files.keys()].sort().map((path) => `package/${path}`);
  commit(new Map([...files].map(([path, text]) => [join(scratch, "package", path), text])));
  const partial = `${file}.igsmith-new`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    // The time is the one that npm gives every file that it packs.
    await create(
      { file: partial, cwd: scratch, gzip: true, portable: true, mtime: new Date("1985-10-26T08:15:00Z") },
      paths,
    );
    renameSync(partial, file);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    throw new InputError(`It cannot be written: ${messageOf(error)}`, { file }, { cause: error });
  }
}
