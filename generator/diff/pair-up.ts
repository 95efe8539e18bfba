export interface Pairing<Item> {
  readonly pairs: readonly (readonly [Item, Item])[];
  readonly removed: readonly Item[];
  readonly added: readonly Item[];
}

/** Pairs old items with new ones by each test in turn, the surest first. Pairs are in the old order. */
export function pairUp<Item>(
  old: readonly Item[],
  now: readonly Item[],
  tests: readonly ((old: Item, now: Item) => boolean)[],
): Pairing<Item> {
  const partners = new Map<Item, Item>();
  const free = new Set(now);
  for (const test of tests) {
    for (const item of old) {
      const partner = partners.has(item) ? undefined : [...free].find((other) => test(item, other));
      if (partner === undefined) continue;
      partners.set(item, partner);
      free.delete(partner);
    }
  }
  return {
    pairs: old.flatMap((item) => (partners.has(item) ? [[item, partners.get(item) as Item] as const] : [])),
    removed: old.filter((item) => !partners.has(item)),
    added: [...free],
  };
}
