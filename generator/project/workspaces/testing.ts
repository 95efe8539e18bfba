import type { Links } from "../../emit/links.js";
import type { ModuleSource } from "../../emit/print.js";
import { emitTesting } from "../../emit/testing/module.js";
import { cookbookOf } from "../../examples/recipes.js";
import { closureOf } from "../../model/closure.js";
import { isMeant } from "../config/guides.js";
import type { Workspace } from "./workspaces.js";

/** `example()` for a guide's profiles, and for those of other guides that they build on. */
export function testingModules({ models }: Links, workspace: Workspace): ModuleSource[] {
  const presets = Object.entries(workspace.guide?.config.examples ?? {});
  const cookbook = cookbookOf(models, closureOf(workspace.structures, models), ({ source }) =>
    source.package === workspace.package ? presets.find(([entry]) => isMeant(source, entry))?.[1] : undefined,
  );
  return [emitTesting(workspace.name, cookbook)];
}
