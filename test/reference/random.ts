import { createHash } from "node:crypto";

/** A stream of random numbers that its names alone decide, so that one case can be made without the others. */
export class Random {
  readonly #seed: string;
  #bytes = Buffer.alloc(0);
  #block = 0;

  constructor(...names: (string | number)[]) {
    this.#seed = names.join("/");
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    if (this.#bytes.length === 0)
      this.#bytes = createHash("sha256").update(`${this.#seed}/${this.#block++}`).digest();
    const value = this.#bytes.readUInt32BE() / 2 ** 32;
    this.#bytes = this.#bytes.subarray(4);
    return value;
  }

  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]!;
  }

  /** Up to `count` different items, in a random order. */
  some<Item>(items: readonly Item[], count: number): Item[] {
    const left = [...items];
    return items.slice(0, count).flatMap(() => left.splice(this.below(left.length), 1));
  }
}

/** A way to draw one of the items, each in proportion to its weight. */
export function weighted<Item>(
  items: readonly Item[],
  weightOf: (item: Item) => number,
): (random: Random) => Item {
  let total = 0;
  const bounds = items.map((item) => (total += weightOf(item)));
  return (random) => {
    const point = random.next() * total;
    let [low, high] = [0, items.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (bounds[middle]! > point) high = middle;
      else low = middle + 1;
    }
    return items[low]!;
  };
}
