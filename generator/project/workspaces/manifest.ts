import { join } from "node:path";
import satisfies from "semver/functions/satisfies.js";
import { InputError } from "../../errors.js";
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

export function readManifest(directory: string): Manifest | undefined {
  return readJsonIfPresent<Manifest>(join(directory, "package.json"));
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
function exportOf(module: string): unknown {
  return { import: `./dist/${module}.js`, require: `./dist/cjs/${module}.js` };
}

export interface ManifestParts {
  readonly name: string;
  readonly description: string;
  readonly mark: Mark;
  /** The versions of the workspaces that it imports. */
  readonly needs: ReadonlyMap<string, string>;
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
  for (const [other, version] of needs) {
    const range = earlier.dependencies?.[other];
    dependencies.push([
      other,
      range && (range.includes(":") || satisfies(version, range)) ? range : `^${version}`,
    ]);
  }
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
      "./package.json": "./package.json",
      ...Object.fromEntries(added),
    },
    // For `moduleResolution: node10`, which does not read `exports`.
    typesVersions: {
      "*": Object.fromEntries(
        modules
          .filter(([, module]) => !module.startsWith("generated/extensions/"))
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
