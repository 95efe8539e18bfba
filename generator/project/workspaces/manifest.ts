import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import satisfies from "semver/functions/satisfies.js";
import { InputError } from "../../errors.js";
import { GUARD_INDEX, NODE_GUARD_INDEX } from "../base/compact-guards.js";
import { GUARD_DECLARATIONS } from "../build/guard-declarations.js";
import { readJsonIfPresent } from "../disk/files.js";

/** `latest` is STU3, so the version is pinned. */
export const FHIR_TYPES_VERSION = "0.0.44";

const FIRST_VERSION = "1.0.0";

/** Marks a package.json as one that igsmith keeps up to date. */
export interface Mark {
  readonly version: 1;
  readonly role: "guide" | "dependency" | "base";
  /** The FHIR package, as `id@version`. */
  readonly guide?: string;
  /** The dependencies that igsmith added, and may take away again. */
  readonly needs?: readonly string[];
}

export interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly exports?: Readonly<Record<string, unknown>>;
  readonly igsmith?: Mark;
  readonly [key: string]: unknown;
}

/** The folder layout has no package.json. This file holds the name, the dependencies and the mark in its place. */
export const FOLDER_MANIFEST = ".igsmith/folder.json";

export function readManifest(directory: string): Manifest | undefined {
  return (
    readJsonIfPresent<Manifest>(join(directory, "package.json")) ??
    readJsonIfPresent<Manifest>(join(directory, FOLDER_MANIFEST))
  );
}

/** The packages in `out`, by folder. */
export function existingWorkspaces(out: string): Map<string, Manifest> {
  const folders = existsSync(out)
    ? readdirSync(out, { withFileTypes: true }).filter((entry) => entry.isDirectory())
    : [];
  return new Map(
    folders.flatMap(({ name }) => {
      try {
        const manifest = readManifest(join(out, name));
        return manifest ? [[join(out, name), manifest] as const] : [];
      } catch {
        // Someone else's broken package is no reason to stop.
        return [];
      }
    }),
  );
}

/** The manifest that a workspace has, provided that igsmith may write there. */
export function ownManifest(directory: string, name: string): Manifest | undefined {
  const manifest = readManifest(directory);
  if (manifest && manifest.name !== name) {
    const reason = `This folder holds the package ${manifest.name ?? "of something else"}, so ${name} cannot go there. Choose another --out or --name.`;
    throw new InputError(reason, { file: join(directory, "package.json") });
  }
  return manifest;
}

export function versionOf(manifest: Manifest | undefined): string {
  return manifest?.version ?? FIRST_VERSION;
}

/** The conditions for one subpath. `module` is a path below dist/, without an extension. Its types lie beside it. */
function exportOf(module: string): object {
  return { import: `./dist/${module}.js`, require: `./dist/cjs/${module}.js` };
}

/** Guards have one set of types for both formats. A guide's all come from one file, which re-exports its chunks. */
function guardsExport({ role }: Mark): unknown {
  const module = `generated/guards/${role === "base" ? "*" : "index"}`;
  return { types: `./${GUARD_DECLARATIONS}`, ...exportOf(module) };
}

/** Bundlers for Node have the condition `module` too, and get the file that needs no CommonJS. */
function coreIndexExport(): object {
  const whole = `./dist/generated/${GUARD_INDEX}.js`;
  return {
    types: `./${GUARD_DECLARATIONS}`,
    ...exportOf(`generated/${GUARD_INDEX}`),
    import: { module: whole, node: `./dist/generated/${NODE_GUARD_INDEX}.js`, default: whole },
  };
}

/** Another generated package. */
export interface Sibling {
  readonly version: string;
  /** Undefined where siblings go by their versions. */
  readonly localRange: string | undefined;
}

/** A range that someone has chosen stays, unless it is one that a registry could answer where none may. */
function rangeOf({ version, localRange }: Sibling, earlier: string | undefined): string {
  const isChosen = earlier?.includes(":") && !/^(workspace:\^|(file|link):\.\.\/[^/]+)$/.test(earlier);
  if (earlier && (isChosen || (!localRange && satisfies(version, earlier)))) return earlier;
  return localRange ?? `^${version}`;
}

export interface ManifestParts {
  readonly name: string;
  readonly description: string;
  readonly mark: Mark;
  /** The workspaces that it imports. */
  readonly needs: ReadonlyMap<string, Sibling>;
  /** The subpaths that are not a generated module of the same name, with their modules below dist/. */
  readonly subpaths: ReadonlyMap<string, string>;
}

/** A workspace's package.json. Its version, and whatever else people have put there, stays. */
export function manifestOf(
  { name, description, mark, needs, subpaths }: ManifestParts,
  earlier: Manifest = {},
): Manifest {
  const dependencies = Object.entries(earlier.dependencies ?? {}).filter(
    ([other]) => !earlier.igsmith?.needs?.includes(other),
  );
  for (const [other, sibling] of needs)
    dependencies.push([other, rangeOf(sibling, earlier.dependencies?.[other])]);
  dependencies.push(["@types/fhir", FHIR_TYPES_VERSION]);
  const modules = [...subpaths, ["*", "generated/*"] as const];
  const added = Object.entries(earlier.exports ?? {}).filter(
    ([, target]) => !JSON.stringify(target).includes('"./dist/'),
  );
  return {
    name,
    version: versionOf(earlier),
    description,
    files: ["dist", "src"],
    engines: { node: ">=20" },
    ...earlier,
    type: "module",
    sideEffects: earlier.sideEffects ?? false,
    main: "./dist/cjs/generated/index.js",
    types: "./dist/cjs/generated/index.d.ts",
    exports: {
      ".": exportOf("generated/index"),
      ...Object.fromEntries(modules.map(([subpath, module]) => [`./${subpath}`, exportOf(module)])),
      ...(mark.role === "base" && { [`./${GUARD_INDEX}`]: coreIndexExport() }),
      "./guards/*": guardsExport(mark),
      "./package.json": "./package.json",
      ...Object.fromEntries(added),
    },
    // For `moduleResolution: node10`, which does not read `exports`.
    typesVersions: {
      "*": Object.fromEntries(
        modules
          .filter(([subpath, module]) =>
            mark.role === "base" ? !module.startsWith("generated/extensions/") : module.endsWith(subpath),
          )
          .map(([subpath, module]) => [
            subpath,
            [`./dist/cjs/${module}.d.ts`, ...(subpath === "*" ? ["./*"] : [])],
          ]),
      ),
    },
    dependencies: Object.fromEntries(dependencies.sort(([a], [b]) => (a < b ? -1 : 1))),
    igsmith: { ...mark, needs: [...needs.keys()].sort() },
  };
}
