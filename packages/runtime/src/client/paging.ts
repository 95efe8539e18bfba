import type { Bundle, OperationOutcome } from "fhir/r4.js";
import { itemsOf, own } from "../json.js";
import type { InvalidResultError } from "./errors.js";
import { linkIn, send, type Answer, type Call, type Connection } from "./http.js";
import type { RequestOptions } from "./options.js";
import { faultOf, isResource, resourceIn } from "./results.js";
import type { CapabilityTable } from "./table.js";

/** One page of a search or a history. */
export interface Page<Match, Included> {
  readonly matches: Match[];
  /** What `_include` and `_revinclude` brought along. */
  readonly included: Included[];
  /** What the server has to say of the search. */
  readonly outcomes: OperationOutcome[];
  /** The resources that failed their guards. Without `onInvalid`, the first of them is thrown. */
  readonly invalid: InvalidResultError[];
  /** The number of matches on all pages, if the server gives it. */
  readonly total: number | undefined;
  /** As the server sent it, unchecked. A history's deletions are only here. */
  readonly bundle: Bundle;
}

/** The matches of a search or a history. Nothing is sent until they are iterated, and then a page at a time. */
export interface Results<Match, Included> extends AsyncIterable<Match> {
  /** The pages, with all that they hold besides matches. */
  pages(): AsyncGenerator<Page<Match, Included>, void>;
  /** The matches of all pages. */
  all(): Promise<Match[]>;
}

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
