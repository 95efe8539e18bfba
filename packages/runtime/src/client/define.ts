import { missingFrom, type MissingCapability } from "./check.js";
import { connect } from "./http.js";
import { INTERACTIONS, type Site } from "./interactions.js";
import { operationMethod } from "./operations.js";
import type { ClientOptions } from "./options.js";
import { listed, type CapabilityTable, type Endpoint } from "./table.js";

/** A CapabilityStatement, with all that it imports. */
export interface Capabilities<Client> {
  /** The canonical URL. */
  readonly url: string;
  /** A client with the interactions and operations that the statement declares, and no others. */
  client(options: ClientOptions): Client;
  /** The SHALL and SHOULD items that a server's own CapabilityStatement lacks. */
  checkCapabilities(metadata: unknown): MissingCapability[];
}

/** Assembles a statement's value. The generated annotation gives it its type. */
export function defineCapabilities<Client>(table: CapabilityTable): Capabilities<Client> {
  return {
    url: table.url,
    client(options) {
      const site = { connection: connect(options), table };
      const resources = Object.entries(table.resources ?? {}).map(([type, entry]) => [
        type,
        methodsOf({ ...site, type, entry }, entry),
      ]);
      return { ...methodsOf(site, table), ...Object.fromEntries(resources) } as Client;
    },
    checkCapabilities: (metadata) => missingFrom(table, metadata),
  };
}

function methodsOf(
  site: Site,
  { interactions, operations = {} }: Endpoint<keyof typeof INTERACTIONS>,
): object {
  return Object.fromEntries([
    ...listed(interactions).map(([code]) => {
      const [name, run] = INTERACTIONS[code];
      return [name, (...given: never[]) => run(site, ...given)];
    }),
    ...Object.entries(operations).map(([name, operation]) => [name, operationMethod(site, operation)]),
  ]) as object;
}
