interface Entry<Value> {
  readonly url: string;
  readonly value: Value;
  readonly next: Entry<Value> | undefined;
}

/**
 * Values by URL, for a fixed set of URLs that are looked up often. A `Map` would hash each instance's long
 * string in full. Those of one guide differ in length and ending, so that is all that this looks at first.
 */
export class UrlTable<Value> {
  declare private readonly buckets: (Entry<Value> | undefined)[];

  /** `size` is a power of two. */
  constructor(size: number = 4096) {
    this.buckets = new Array<undefined>(size).fill(undefined);
  }

  get(url: string): Value | undefined {
    for (let entry = this.buckets[this.sketch(url)]; entry; entry = entry.next)
      if (entry.url.length === url.length && entry.url === url) return entry.value;
    return undefined;
  }

  set(url: string, value: Value): void {
    const at = this.sketch(url);
    this.buckets[at] = { url, value, next: this.buckets[at] };
  }

  /** The first value of a URL stays. */
  add(url: string, value: Value): void {
    if (this.get(url) === undefined) this.set(url, value);
  }

  private sketch(url: string): number {
    const { length } = url;
    const ending =
      length < 4
        ? 0
        : url.charCodeAt(length - 1) * 31 +
          url.charCodeAt(length - 2) * 961 +
          url.charCodeAt(length - 4) * 77;
    return (length + ending) & (this.buckets.length - 1);
  }
}
