import { withCommonImports } from "../build/common-imports.js";
import { compile } from "../build/compile.js";
import { withJoinedGuardDeclarations } from "../build/guard-declarations.js";
import type { Files } from "../disk/files.js";
import { compactGuardIndex, type CompactModule } from "./compact-guards.js";
import { exportsOf, selectFromCore } from "./core-selection.js";
import { topFiles, type Form } from "./prebuilt.js";

/** The whole package of a FHIR core, from which a project takes its part. */
export interface Core {
  /** The npm name. */
  readonly name: string;
  readonly sources: Files;
  build(): Files;
  compactGuards(): ReadonlyMap<string, CompactModule>;
  /** The exports that share a module, with that module. */
  readonly aliases: readonly (readonly [string, string])[];
}

export interface CoreFiles {
  readonly files: Files;
  /** The aliases whose module is among them. */
  readonly aliases: Core["aliases"];
}

/** The part of `baseResources` that is for one of a run's cores. A name that no core exports is refused later. */
export function wantedOf(core: Core, cores: readonly Core[], resources: "all" | string[]): "all" | string[] {
  if (resources === "all" || cores.length === 1) return resources;
  const [own, ...all] = [core, ...cores].map(({ sources }) => exportsOf(sources));
  return resources.filter((name) => own?.has(name) || !all.some((exported) => exported.has(name)));
}

/**
 * The files of a core's workspace: the types and builders that `importers` use and `resources` names, and
 * the guards of everything.
 */
export async function coreFiles(
  core: Core,
  importers: readonly string[],
  resources: "all" | readonly string[],
  form: Form,
): Promise<CoreFiles> {
  const { name, sources } = core;
  const isWhole = resources === "all";
  const { modules, guards, rewritten } = selectFromCore(sources, {
    name,
    importers,
    wanted: isWhole ? [] : resources,
  });
  const isSelected = (path: string): boolean => {
    const module = /\bgenerated\/(.*?)(?:\.d)?\.[jt]s$/.exec(path)?.[1];
    return isWhole || module === undefined || modules.has(module);
  };
  const aliases = core.aliases.filter(([, module]) => isWhole || modules.has(module));
  const replaced: Files = isWhole ? new Map() : rewritten;

  if (form === "kept") return { files: topFiles(sources), aliases };
  if (form === "sources") {
    const selected = [...sources].filter(([path]) => isSelected(path) || path.includes("/guards/"));
    return { files: new Map([...selected, ...replaced]), aliases };
  }
  const files = new Map([
    ...topFiles(sources),
    ...[...core.build()].filter(([path]) => isSelected(path)),
    ...(await compile(replaced, { directory: name, shipsSources: false })),
    ...compactGuardIndex(core.compactGuards(), guards),
  ]);
  return { files: withCommonImports(withJoinedGuardDeclarations(files), name, "core"), aliases };
}
