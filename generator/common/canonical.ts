/** The two halves of `url|version`. */
export function splitCanonical(canonical: string): { url: string; version: string | undefined } {
  const bar = canonical.indexOf("|");
  return bar < 0
    ? { url: canonical, version: undefined }
    : { url: canonical.slice(0, bar), version: canonical.slice(bar + 1) || undefined };
}

/** A canonical without its version. */
export function urlOf(canonical: string): string {
  return splitCanonical(canonical).url;
}
