// Turns a guide's package and the generated packages that it imports into one package.
import { posix } from "node:path";
import { isObject } from "../../runtime/values.js";
import { specifierOf, splitSpecifier, withSpecifiers } from "../build/specifiers.js";
import { jsonText, type Files } from "../disk/files.js";
import type { Manifest } from "../workspaces/manifest.js";
import { folderOf } from "../workspaces/workspace-names.js";

export interface BuiltPackage {
  readonly manifest: Manifest;
  readonly files: Files;
}

/** The files of `name`, with its siblings below vendor/ and imported by relative paths. */
export function selfContained(name: string, packages: ReadonlyMap<string, BuiltPackage>): Files {
  const held = new Set([name]);
  const dependencies: Record<string, string> = {};
  for (const one of held) {
    for (const [other, range] of Object.entries(packages.get(one)?.manifest.dependencies ?? {})) {
      if (packages.has(other)) held.add(other);
      else dependencies[other] ??= range;
    }
  }
  const rootOf = (one: string): string => (one === name ? "." : `vendor/${folderOf(one)}`);
  const resolved = (one: string, subpath: string, conditions: readonly string[]): string | undefined => {
    const target = resolveExport(packages.get(one)?.manifest.exports ?? {}, subpath, conditions);
    return target && posix.join(rootOf(one), target);
  };

  const files: Files = new Map();
  for (const one of held) {
    for (const [path, text] of packages.get(one)?.files ?? []) {
      // A sibling's maps would lead to sources that stay behind.
      if (one !== name && (!path.startsWith("dist/") || path.endsWith(".map"))) continue;
      const place = posix.join(rootOf(one), path);
      const conditions = [path.startsWith("dist/cjs/") ? "require" : "import", "default"];
      if (path.endsWith(".ts")) conditions.push("types");
      const relative = (specifier: string): string | undefined => {
        const { name: other, subpath } = splitSpecifier(specifier);
        const target = held.has(other) ? resolved(other, subpath, conditions) : undefined;
        return target && specifierOf(place, target.replace(/\.(js|d\.ts)$/, ""));
      };
      const code = one === name ? text : text.replace(/\/\/# sourceMappingURL=.*\s*$/, "");
      files.set(place, /\.[jt]s$/.test(path) ? withSpecifiers(code, relative) : text);
    }
    if (one !== name)
      files.set(`${rootOf(one)}/package.json`, jsonText({ type: "module", sideEffects: false }));
  }

  // An app cannot install the core and the runtime by themselves, so they become subpaths, such as `/r4`.
  const bases = [...held].filter((one) => packages.get(one)?.manifest.igsmith?.role === "base");
  const entryOf = (one: string, condition: string): string =>
    `./${resolved(one, "", [condition, "default"])}`;
  const { igsmith, ...manifest } = packages.get(name)?.manifest ?? {};
  const { "*": versioned } = manifest.typesVersions as Record<string, object>;
  return files.set(
    "package.json",
    jsonText({
      ...manifest,
      files: [...((manifest.files as string[] | undefined) ?? ["dist", "src"]), "vendor"],
      exports: {
        ...Object.fromEntries(
          bases.map((one) => [
            `./${folderOf(one)}`,
            { import: entryOf(one, "import"), require: entryOf(one, "require") },
          ]),
        ),
        ...manifest.exports,
      },
      typesVersions: {
        "*": {
          ...Object.fromEntries(
            bases.map((one) => [folderOf(one), [entryOf(one, "require").replace(/\.js$/, ".d.ts")]]),
          ),
          ...versioned,
        },
      },
      dependencies,
    }),
  );
}

/** Node's algorithm for `exports`, as far as generated packages use it. */
function resolveExport(
  exports: NonNullable<Manifest["exports"]>,
  subpath: string,
  conditions: readonly string[],
): string | undefined {
  const wanted = subpath ? `./${subpath}` : ".";
  const [key = ""] = Object.hasOwn(exports, wanted)
    ? [wanted]
    : Object.keys(exports)
        .filter((pattern) => pattern.endsWith("*") && wanted.startsWith(pattern.slice(0, -1)))
        .sort((a, b) => b.length - a.length);
  let target = exports[key];
  while (isObject(target)) target = Object.entries(target).find(([name]) => conditions.includes(name))?.[1];
  return typeof target === "string" ? target.replace("*", () => wanted.slice(key.length - 1)) : undefined;
}
