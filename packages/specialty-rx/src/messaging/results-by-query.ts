import { pairsOf, parseSearch } from "./search-result.js";

export interface QueryResult<Result> {
  /** The query string as it was sent. */
  readonly query: string;
  /** Missing if the response has no result for it. */
  readonly result: Result | undefined;
}

/** How well a `self` link fits a query string, or `undefined` if it is another search. */
function fitOf(query: string, self: string): number | undefined {
  const asked = parseSearch(query);
  const run = parseSearch(self);
  if (asked.type !== run.type) return undefined;
  let shared = 0;
  for (const [name, value] of pairsOf(asked.parameters)) {
    if (run.parameters.getAll(name).includes(value)) shared++;
    // A server may drop a parameter or cap `_count`, but another value makes it another search.
    else if (name !== "_count" && run.parameters.has(name)) return undefined;
  }
  const dropped = pairsOf(asked.parameters).length - shared;
  // Adding the patient is the server's job, so that does not count against a link.
  const added = pairsOf(run.parameters).filter(
    ([name]) => !asked.parameters.has(name) && !/^(patient|subject)$/.test(name),
  );
  return shared - dropped + 1 / (2 + added.length);
}

/** Pairs each query string with its search result, whatever order the results came in. */
export function resultsByQuery<Result extends { readonly query: string | undefined }>(
  queries: readonly string[],
  results: readonly Result[],
): QueryResult<Result>[] {
  const pairs = queries.flatMap((query, at) =>
    results.flatMap((result) => {
      const fit = fitOf(query, result.query ?? "");
      return fit === undefined ? [] : [{ at, result, fit }];
    }),
  );
  const chosen = new Map<number, Result>();
  const free = new Set(results);
  for (const { at, result } of pairs.sort((a, b) => b.fit - a.fit)) {
    if (!chosen.has(at) && free.delete(result)) chosen.set(at, result);
  }
  // A link that names no type, such as a stored search's, leaves only the position to go by.
  const byPosition = (result: Result | undefined): Result | undefined =>
    result && free.has(result) && queries.length === results.length && !parseSearch(result.query ?? "").type
      ? result
      : undefined;
  return queries.map((query, at) => ({ query, result: chosen.get(at) ?? byPosition(results[at]) }));
}
