interface Entry<Value> {
  readonly url: string;
  readonly value: Value;
  readonly next: Entry<Value> | undefined;
}

const BUCKETS = 4096;

/**
 * Values by URL, for a fixed set of URLs that are looked up often. A `Map` would hash each instance's long
 * string in full. Those of one guide differ in length and ending, so that is all that this looks at first.
 */
export class UrlTable<Value> {
  private readonly buckets: (Entry<Value> | undefined)[] = new Array(BUCKETS).fill(undefined);

  get(url: string): Value | undefined {
    for (let entry = this.buckets[sketch(url)]; entry; entry = entry.next)
      if (entry.url.length === url.length && entry.url === url) return entry.value;
    return undefined;
  }

  /** The first value of a URL stays. */
  add(url: string, value: Value): void {
    if (this.get(url) === undefined)
      this.buckets[sketch(url)] = { url, value, next: this.buckets[sketch(url)] };
  }
}

function sketch(url: string): number {
  const { length } = url;
  if (length < 4) return length;
  const ending =
    url.charCodeAt(length - 1) * 31 + url.charCodeAt(length - 2) * 961 + url.charCodeAt(length - 4) * 77;
  return (length + ending) % BUCKETS;
}
