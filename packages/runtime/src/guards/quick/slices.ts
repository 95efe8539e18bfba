// Most slicings go by the text of one property, such as an extension's `url`. A table then gives each item's slice.
import { isObject, type JsonObject } from "../../json.js";
import type { Run } from "../run.js";
import { checkSlices, type Slice, type Slicing } from "../slices.js";
import { UrlTable } from "../url-table.js";

interface Row {
  readonly bit: number;
  readonly check: Slice["check"];
}

/** Each slice has one bit in the numbers here. */
interface SliceTable {
  readonly key: string;
  readonly rows: UrlTable<Row>;
  readonly required: number;
  readonly repeating: number;
}

interface Prepared {
  /** Objects with the same keys have one hidden class, which makes the general loops much faster. */
  readonly slicing: Slicing;
  readonly table: SliceTable | undefined;
}

const MAX_SLICES = 31;

function tableOf({ slices, check }: Slicing): SliceTable | undefined {
  const key = slices[0]?.where?.[0];
  if (key === undefined || check || slices.length > MAX_SLICES) return undefined;
  const table = { key, rows: new UrlTable<Row>(32), required: 0, repeating: 0 };
  for (const [index, slice] of slices.entries()) {
    const { name, where: [property, text] = [], min = 0, max = Infinity } = slice;
    const isUsual = name !== "@default" && !slice.reslices && min <= 1 && (max === 1 || max === Infinity);
    if (!isUsual || property !== key || typeof text !== "string" || table.rows.get(text)) return undefined;
    const bit = 1 << index;
    table.rows.set(text, { bit, check: slice.restates ? undefined : slice.check });
    if (min > 0) table.required |= bit;
    if (max > 1) table.repeating |= bit;
  }
  return table;
}

function withAllKeys({ rules, ordered, check, slices }: Slicing): Slicing {
  const alike = slices.map(({ name, min, max, where, matches, expects, check, restates, reslices }) => {
    return { name, min, max, where, matches, expects, check, restates, reslices };
  });
  return { rules, ordered, check, slices: alike } as Slicing;
}

/** The row of each item, provided that no slice has too few or too many. */
function rowsOf(
  items: readonly unknown[],
  { key, rows, required, repeating }: SliceTable,
): (Row | undefined)[] | undefined {
  const found = new Array<Row | undefined>(items.length);
  let filled = 0;
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    const text = isObject(item) ? item[key] : undefined;
    const row = (found[index] = typeof text === "string" ? rows.get(text) : undefined);
    if (!row) continue;
    if (filled & row.bit & ~repeating) return undefined;
    filled |= row.bit;
  }
  return (filled & required) === required ? found : undefined;
}

/** As `checkSlices`, which takes over wherever there may be something to report of the slicing itself. */
export function quickCheckSlices(
  run: Run,
  key: string,
  value: unknown,
  given: Slicing & { prepared?: Prepared },
): void {
  const { slicing, table } = (given.prepared ??= { slicing: withAllKeys(given), table: tableOf(given) });
  const rows = table && Array.isArray(value) ? rowsOf(value, table) : undefined;
  if (!rows) return checkSlices(run, key, value, slicing);
  const parent = run.frame;
  for (let index = 0; index < rows.length && !run.stopped; index++) {
    const check = rows[index]?.check;
    if (!check) continue;
    const item = (value as JsonObject[])[index] as JsonObject;
    run.enter(parent, key, index, item);
    check(item, run, undefined);
  }
  run.frame = parent;
}
