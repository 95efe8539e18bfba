import type { Bundle, BundleEntry, FhirResource, OperationOutcome } from "fhir/r4.js";
import type { AnyResource } from "@igsmith/runtime";
import { SpecialtyRxBundleSearchResult } from "../generated/SpecialtyRxBundleSearchResult.js";
import { isObject, isResource, objectsIn } from "./envelope.js";

export interface SearchResultInit {
  /** The search as it was run. It becomes the `self` link. */
  readonly query: string;
  readonly matches?: readonly AnyResource[] | undefined;
  readonly included?: readonly AnyResource[] | undefined;
  readonly outcomes?: readonly OperationOutcome[] | undefined;
  /** The matches on all pages. The default, unless there is a next page, is the length of `matches`. */
  readonly total?: number | undefined;
  /** The URL of the next page. */
  readonly next?: string | undefined;
}

export interface SearchResult<Searchset extends Bundle = SpecialtyRxBundleSearchResult> {
  /** The `self` link: the search as the server ran it, often with `patient` added. */
  readonly query: string | undefined;
  /** No profile binds these: narrow them with `matches.filter(SomeProfile.is)`. */
  readonly matches: FhirResource[];
  /** What `_include` and `_revinclude` brought along. */
  readonly included: FhirResource[];
  /** What the server says about this search, such as why it failed. */
  readonly outcomes: OperationOutcome[];
  readonly total: number | undefined;
  readonly next: string | undefined;
  readonly bundle: Searchset;
}

/** A searchset from its parts. The message gives its entries their fullUrls. */
export function searchsetOf(init: SearchResultInit | Bundle): Bundle {
  if ("resourceType" in init) return init;
  const { query, matches = [], included = [], outcomes = [], next } = init;
  const total = init.total ?? (next === undefined ? matches.length : undefined);
  let builder = SpecialtyRxBundleSearchResult.builder().addLinkSelf({ url: query }).setTotal(total);
  if (next !== undefined) builder = builder.addLink({ relation: "next", url: next });
  const entries = (resources: readonly AnyResource[], mode: string): BundleEntry[] =>
    resources.map((resource) => ({ resource, search: { mode } }) as BundleEntry);
  const entry = [
    ...entries(matches, "match"),
    ...entries(included, "include"),
    ...entries(outcomes, "outcome"),
  ];
  return { ...builder.draft(), ...(entry.length > 0 && { entry }) } as Bundle;
}

/** A search URL in its parts. `type` is missing where the URL names no resource type. */
export function parseSearch(url: string): { type: string | undefined; parameters: URLSearchParams } {
  const [path = "", ...rest] = url.split("?");
  const type = /(?:^|\/)([A-Z][A-Za-z]+)(?:\/_search)?\/?$/.exec(path)?.[1];
  return { type, parameters: new URLSearchParams(rest.join("?")) };
}

/** Iterating over them would need the library DOM.Iterable, which an app may not have. */
export function pairsOf(parameters: URLSearchParams): [name: string, value: string][] {
  const pairs: [string, string][] = [];
  parameters.forEach((value, name) => pairs.push([name, value]));
  return pairs;
}

/** Sorts a searchset's entries by why they are there. It validates nothing. */
export function readSearchResult<Searchset extends Bundle>(bundle: Searchset): SearchResult<Searchset> {
  const link = (name: string): string | undefined =>
    objectsIn(bundle.link).find(({ relation, url }) => relation === name && typeof url === "string")?.url;
  const query = link("self");
  const { type, parameters } = parseSearch(query ?? "");
  const hasIncludes = pairsOf(parameters).some(([name]) => /^_(rev)?include\b/.test(name));
  const matches: FhirResource[] = [];
  const included: FhirResource[] = [];
  const outcomes: OperationOutcome[] = [];
  for (const { resource, search } of objectsIn(bundle.entry as BundleEntry<FhirResource>[] | undefined)) {
    if (!isObject(resource)) continue;
    // `search.mode` is optional. Without it, the resource's type has to tell.
    const mode = search?.mode;
    const isUnasked = mode === undefined && resource.resourceType !== type;
    if (isResource(resource, "OperationOutcome") && (mode === "outcome" || isUnasked))
      outcomes.push(resource);
    else if (mode === "match" || (mode === undefined && !(isUnasked && type && hasIncludes)))
      matches.push(resource);
    else included.push(resource);
  }
  return { query, matches, included, outcomes, total: bundle.total, next: link("next"), bundle };
}
