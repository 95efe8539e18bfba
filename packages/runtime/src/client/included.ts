// Typed access to what `_include` and `_revinclude` brought along.
import { itemsOf, own } from "../json.js";
import type { Page } from "./methods.js";

interface Typed {
  readonly resourceType: string;
}

/** The included resources of one type on a page, with the type that their guard promises. */
export function includedIn<Included extends Typed, Type extends Included["resourceType"]>(
  page: Pick<Page<unknown, Included>, "included">,
  type: Type,
): Extract<Included, { resourceType: Type }>[] {
  return page.included.filter(
    (resource): resource is Extract<Included, { resourceType: Type }> => resource.resourceType === type,
  );
}

/** The resource on a page that a reference points to. Undefined if it is not there, or is of another type. */
export function targetOf<
  Match extends Typed,
  Included extends Typed,
  Type extends (Match | Included)["resourceType"],
>(
  page: Pick<Page<Match, Included>, "matches" | "included"> & {
    readonly bundle: { readonly entry?: unknown };
  },
  reference: { readonly reference?: string | undefined } | undefined,
  type: Type,
): Extract<Match | Included, { resourceType: Type }> | undefined {
  const [url, version] = reference?.reference?.split("/_history/") ?? [];
  if (!url) return undefined;
  // An absolute reference may be to another server, whose ids mean other resources.
  const named = itemsOf(page.bundle.entry)
    .filter((entry) => own(entry, "fullUrl") === url)
    .map((entry) => own(entry, "resource"));
  return [...page.included, ...page.matches].find(
    (resource): resource is Extract<Match | Included, { resourceType: Type }> =>
      resource.resourceType === type &&
      (url === `${type}/${String(own(resource, "id"))}` || named.includes(resource)) &&
      (version === undefined || (own(own(resource, "meta"), "versionId") ?? version) === version),
  );
}
