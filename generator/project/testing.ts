import type { Links } from "../emit/links.js";
import type { ModuleSource } from "../emit/print.js";
import type { Workspace } from "./workspaces.js";

export function testingModules(links: Links, workspace: Workspace): ModuleSource[] {
  void [links, workspace];
  return [];
}
