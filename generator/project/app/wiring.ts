// Makes generated code importable from an app: as workspaces of its package manager, or as a plain folder.
import { join } from "node:path";
import { InputError } from "../../errors.js";
import { RUNTIME } from "../../emit/module.js";
import { isObject } from "../../runtime/values.js";
import { coreNameOf, type FhirVersion } from "../../versions/index.js";
import type { Layout } from "../config/config.js";
import { jsonText, pathFrom, readIfPresent, readJsonIfPresent } from "../disk/files.js";
import type { Changes } from "../disk/transaction.js";
import { FHIR_TYPES_VERSION, readManifest } from "../workspaces/manifest.js";
import { folderOf } from "../workspaces/workspace-names.js";
import { localRange, type App } from "./find-app.js";
import {
  includes,
  manifestPatterns,
  PNPM_WORKSPACE,
  pnpmPatterns,
  withPnpmPattern,
} from "./workspace-list.js";

type Json = Record<string, unknown>;

export interface Wiring {
  readonly changes: Changes;
  /** What has changed, for the user. */
  readonly lines: readonly string[];
  readonly warnings: readonly string[];
}

/** The package.json files that are being edited, by folder. An app that stands alone is its own root. */
class Manifests {
  readonly #opened = new Map<string, { before: string | undefined; json: Json }>();

  in(folder: string): Json {
    const file = join(folder, "package.json");
    const known = this.#opened.get(file);
    if (known) return known.json;
    const before = readIfPresent(file)?.toString("utf8");
    const json = before === undefined ? { private: true, type: "module" } : readJsonIfPresent(file);
    if (!isObject(json)) throw new InputError("The file must hold a JSON object.", { file });
    this.#opened.set(file, { before, json });
    return json;
  }

  /** Each file keeps its indentation and its line ends. */
  changes(): Changes {
    const changes: Changes = new Map();
    for (const [file, { before, json }] of this.#opened) {
      if (before === undefined) changes.set(file, jsonText(json));
      else if (JSON.stringify(readJsonIfPresent(file)) !== JSON.stringify(json)) {
        const text = `${JSON.stringify(json, undefined, /^[ \t]+/m.exec(before)?.[0] ?? 2)}\n`;
        changes.set(file, before.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text);
      }
    }
    return changes;
  }
}

/** The changes after which an install lets `app` import these guides. `versions` are their FHIR versions. */
export function wire(
  app: App,
  out: string,
  layout: Layout,
  guides: readonly string[],
  versions: readonly FhirVersion[],
): Wiring {
  const manifests = new Manifests();
  const manifest = manifests.in(app.directory);
  const changes: Changes = new Map();
  const lines: string[] = [];
  const warnings: string[] = [];

  const added: string[] = [];
  if (layout === "workspaces") {
    lines.push(...listWorkspaces(app, out, manifests, changes));
    // Under pnpm and Yarn's Plug'n'Play, an app can import only what it depends on.
    for (const name of guides.length > 0 ? [...guides, ...versions.map(coreNameOf), RUNTIME] : []) {
      const range = localRange(app.manager, pathFrom(app.directory, join(out, folderOf(name))));
      const [section = "dependencies", present] = dependencyIn(manifest, name) ?? [];
      if (present !== undefined && /^(workspace|file|link|portal):/.test(present)) continue;
      setDependency(manifest, section, name, range);
      added.push(name);
    }
  }
  const [, types] = dependencyIn(manifest, "@types/fhir") ?? [];
  if (types === undefined) {
    setDependency(manifest, "devDependencies", "@types/fhir", FHIR_TYPES_VERSION);
    added.push("@types/fhir");
  } else if (layout === "folder" && types.replace(/^[\^=]/, "") !== FHIR_TYPES_VERSION) {
    warnings.push(
      `The generated code needs @types/fhir ${FHIR_TYPES_VERSION}, and package.json asks for ${types}.`,
    );
  }
  if (added.length > 0) lines.push(`Added ${added.join(", ")} to package.json.`);
  return { changes: new Map([...changes, ...manifests.changes()]), lines, warnings };
}

function listWorkspaces(app: App, out: string, manifests: Manifests, changes: Changes): string[] {
  const { root, directory, manager } = app;
  const patterns = manager === "pnpm" ? (pnpmPatterns(root) ?? []) : manifestPatterns(root);
  refuseSecondRuntime(app, out, patterns);
  const lines: string[] = [];
  const shown = (name: string): string => pathFrom(directory, join(root, name));

  if (!includes(patterns, pathFrom(root, join(out, "runtime")))) {
    const pattern = `${pathFrom(root, out)}/*`;
    if (manager === "pnpm") changes.set(join(root, PNPM_WORKSPACE), withPnpmPattern(root, pattern));
    else {
      const manifest = manifests.in(root);
      const { workspaces } = manifest;
      const packages = [...patterns, pattern];
      manifest.workspaces = isObject(workspaces) ? { ...workspaces, packages } : packages;
    }
    lines.push(
      `Added "${pattern}" to the workspaces of ${shown(manager === "pnpm" ? PNPM_WORKSPACE : "package.json")}.`,
    );
  }
  if (manager === "yarn-classic" && manifests.in(root).private !== true) {
    manifests.in(root).private = true;
    lines.push(`Marked ${shown("package.json")} as private, without which Yarn 1 refuses workspaces.`);
  }
  return lines;
}

/** Workspaces have one name each, so a monorepo has room for one folder of generated packages. */
function refuseSecondRuntime({ root, directory }: App, out: string, patterns: readonly string[]): void {
  const other = patterns
    .filter((pattern) => pattern.endsWith("/*"))
    .map((pattern) => join(root, pattern.slice(0, -"/*".length)))
    .find((folder) => folder !== out && readManifest(join(folder, "runtime"))?.name === RUNTIME);
  if (other === undefined) return;
  throw new InputError(
    `There are generated workspaces in ${pathFrom(directory, other)} already, and a second set would have the same names. ` +
      "To share them, name their config with --config. To keep this app's apart, use --layout folder.",
  );
}

function dependencyIn(manifest: Json, name: string): [section: string, range: string] | undefined {
  for (const section of ["dependencies", "devDependencies"]) {
    const ranges = manifest[section];
    if (isObject(ranges) && typeof ranges[name] === "string") return [section, ranges[name]];
  }
  return undefined;
}

/** In the order in which package managers keep them. */
function setDependency(manifest: Json, section: string, name: string, range: string): void {
  const ranges = Object.entries({ ...(manifest[section] as Json | undefined), [name]: range });
  manifest[section] = Object.fromEntries(ranges.sort(([a], [b]) => a.localeCompare(b, "en")));
}
