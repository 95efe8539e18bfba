import { textOf } from "../../common/json.js";
import { clientModule, clientsIndex, FIXED_NAMES } from "../../emit/clients/client-module.js";
import type { Links } from "../../emit/links.js";
import type { ModuleSource } from "../../emit/print.js";
import { statementsIn, type Workspace } from "./workspaces.js";

/** One module for each CapabilityStatement of a guide, and `clients`, which has them all. */
export function clientModules(links: Links, { guide }: Workspace): ModuleSource[] {
  if (!guide) return [];
  const names = links.models.names(guide.package);
  const modules = statementsIn(links.models, guide).map((statement) => {
    const { url = "", name, id } = statement.source.resource;
    const wish = FIXED_NAMES.includes(name ?? "") ? `${name}Statement` : name;
    return clientModule(links, names.other(url, wish, textOf(id) ?? url, "Client"), statement);
  });
  return modules.length > 0 ? [...modules, clientsIndex(modules.map(({ path }) => path))] : [];
}
