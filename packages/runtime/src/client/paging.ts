import type { Bundle, OperationOutcome } from "fhir/r4.js";
import { itemsOf, own } from "../json.js";
import { linkIn, send, type Answer, type Call, type Connection } from "./http.js";
import type { Page, Results } from "./methods.js";
import type { RequestOptions } from "./options.js";
import { faultOf, isResource, resourceIn } from "./results.js";
import type { CapabilityTable } from "./table.js";

export interface Listing {
  readonly connection: Connection;
  readonly table: CapabilityTable;
  /** The type of the matches; undefined where the whole server is asked. */
  readonly type: string | undefined;
  readonly call: Call;
  readonly options: RequestOptions;
}

export function resultsOf(listing: Listing): Results<unknown, unknown> {
  async function* matches(): AsyncGenerator<unknown, void> {
    for await (const page of pagesOf(listing)) yield* page.matches;
  }
  return {
    [Symbol.asyncIterator]: matches,
    pages: () => pagesOf(listing),
    async all() {
      const found: unknown[] = [];
      for await (const match of matches()) found.push(match);
      return found;
    },
  };
}

async function* pagesOf(listing: Listing): AsyncGenerator<Page<unknown, unknown>, void> {
  const { connection, options } = listing;
  const visited = new Set<string>();
  for (let { call } = listing; ;) {
    const answer = await send(connection, call, options);
    if (visited.has(answer.url.href)) return;
    yield pageOf(listing, answer);
    const links = itemsOf(own(answer.body, "link"));
    const next = own(
      links.find((link) => own(link, "relation") === "next"),
      "url",
    );
    if (typeof next !== "string" || next === "") return;
    if (call.method === "GET") visited.add(call.url.href).add(answer.url.href);
    const url = linkIn(connection, answer, next);
    if (visited.has(url.href)) return;
    call = { method: "GET", url, label: call.label };
  }
}

function pageOf({ table, type, options }: Listing, answer: Answer): Page<unknown, unknown> {
  const bundle = resourceIn(answer, "Bundle");
  const page: Page<unknown, unknown> = {
    matches: [],
    included: [],
    outcomes: [],
    invalid: [],
    total: typeof bundle.total === "number" ? bundle.total : undefined,
    bundle: bundle as unknown as Bundle,
  };
  for (const entry of itemsOf(bundle.entry)) {
    const resource = own(entry, "resource");
    if (!isResource(resource)) continue;
    const { resourceType } = resource;
    // The mode is optional, so the type of a resource has a say too.
    const mode = own(own(entry, "search"), "mode");
    if (resourceType === "OperationOutcome" && (mode === "outcome" || (!mode && type !== resourceType))) {
      page.outcomes.push(resource as unknown as OperationOutcome);
      continue;
    }
    const declared = Object.hasOwn(table.resources ?? {}, resourceType) && table.resources?.[resourceType];
    const fault = faultOf(resource, declared ? declared.guards : [], options);
    if (fault) {
      if (!options.onInvalid) throw fault;
      options.onInvalid(fault);
      page.invalid.push(fault);
    } else if (mode !== "include" && resourceType === (type ?? resourceType)) page.matches.push(resource);
    else page.included.push(resource);
  }
  return page;
}
