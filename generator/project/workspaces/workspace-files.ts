import { join } from "node:path";
import { lazy } from "../../common/lazy.js";
import { formatModules } from "../../emit/formats/modules.js";
import type { Formatter } from "../../emit/formatter.js";
import type { Gap } from "../../emit/guards/guard-module.js";
import { guardsOnlyModule } from "../../emit/guards-only.js";
import { RUNTIME, type Links } from "../../emit/links.js";
import { emitPackage } from "../../emit/package-modules.js";
import { printModule, type ModuleSource } from "../../emit/print.js";
import { readIfPresent, type Files } from "../disk/files.js";
import { clientModules } from "./clients.js";
import { CONSTRAINT_LOCK, constraintLockText } from "./constraint-lock.js";
import { questionnaireExports } from "./questionnaires.js";
import { README_MARK, readmeOf, sampleOf } from "./readme.js";
import { testingModules } from "./testing.js";
import type { Workspace } from "./workspaces.js";

/** A workspace as it is generated, before it is built. */
export interface Emitted {
  /** The TypeScript below src/generated. */
  readonly sources: Files;
  /** Its README and constraint lock. */
  readonly others: Files;
  /** The npm packages that it imports. */
  readonly imports: ReadonlySet<string>;
  readonly aliases: ReadonlyMap<string, string>;
  readonly valueSets: readonly string[];
  readonly gaps: readonly Gap[];
  readonly sample: string | undefined;
}

export async function emitWorkspace(
  links: Links,
  workspace: Workspace,
  packageNames: readonly string[],
  formatter: Formatter,
): Promise<Emitted> {
  const { name, package: guide, role } = workspace;
  const clients = lazy(() => (role === "guide" ? clientModules(links, workspace) : []));
  const { modules, aliases, valueSets, ...emitted } = emitPackage(links, workspace, () => {
    // Questionnaires are named last, so that they take no name that an earlier igsmith gave to something else.
    clients();
    return questionnaireExports(links, workspace);
  });
  const pending: Promise<[string, string]>[] = [];
  const imports = new Set([RUNTIME]);
  const print = (module: ModuleSource): void => {
    const printed = printModule(links.fhirVersion, name, `${guide.id}@${guide.version}`, module, formatter);
    pending.push(printed.text.then((text) => [`src/generated/${printed.path}.ts`, text]));
    for (const other of [links.coreName, ...packageNames]) {
      if (other !== name && printed.imports.some((id) => id.startsWith(`${other}/`))) imports.add(other);
    }
  };
  modules.forEach(print);
  formatModules(links, workspace).forEach(print);
  if (role === "guide")
    [...clients(), ...testingModules(links, workspace), guardsOnlyModule(links, workspace)].forEach(print);

  const distinct = new Map(emitted.gaps.map((gap) => [`${gap.kind} ${gap.subject}`, gap]));
  const gaps = [...distinct].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, gap]) => gap);
  const others: Files = new Map([["README.md", readmeOf(links, workspace, valueSets, gaps)]]);
  if (role === "guide") others.set(CONSTRAINT_LOCK, constraintLockText(links.models, workspace));
  const sample = (sampleOf(links, workspace) ?? workspace.questionnaires?.[0])?.name;
  return { sample, sources: new Map(await Promise.all(pending)), others, imports, aliases, valueSets, gaps };
}

/** Whether a workspace has a README that igsmith did not write. */
export function hasOwnReadme(directory: string): boolean {
  return readIfPresent(join(directory, "README.md"))?.includes(README_MARK) === false;
}
