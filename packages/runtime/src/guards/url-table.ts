/**
 * Values by URL, for a fixed set of URLs that are looked up often. A `Map` would hash each instance's long
 * string in full. Those of one guide differ in length and ending, so that is all that this looks at first.
 */
export class UrlTable<Value> {
  private readonly buckets = new Map<number, { url: string; value: Value }[]>();

  get(url: string): Value | undefined {
    const bucket = this.buckets.get(sketch(url));
    if (bucket) for (const entry of bucket) if (entry.url === url) return entry.value;
    return undefined;
  }

  /** The first value of a URL stays. */
  add(url: string, value: Value): void {
    if (!this.buckets.get(sketch(url))?.push({ url, value })) this.buckets.set(sketch(url), [{ url, value }]);
  }
}

function sketch(url: string): number {
  const { length } = url;
  return length < 4
    ? length
    : (length << 16) ^
        (url.charCodeAt(length - 1) << 9) ^
        (url.charCodeAt(length - 2) << 4) ^
        url.charCodeAt(length - 4);
}
