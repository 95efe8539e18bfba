import type { Check, Format, PrimitiveCheck, Scope } from "./guards/definition.js";
import { placeOf } from "./guards/place.js";
import { Run } from "./guards/run.js";
import { inSlice, type Slice } from "./guards/slices.js";
import { finish, NO_OPTIONS } from "./guards/validate.js";
import { isObject, itemsOf, own } from "./json.js";

/** Finds and guards the items of one slice. */
export interface SliceAccess<Root, Item, Found> {
  /** What the discriminators put in the slice. An item for which that cannot be decided offline is left out. */
  get(value: Root): Found;
  /** Whether an item belongs to the slice and meets its rules. */
  is(item: unknown): item is Item;
}

export interface SliceRoute {
  /** The JSON properties that lead to the slice; a slice keeps only its own items. The last step is the slice. */
  readonly steps: readonly (string | Slice<unknown>)[];
  /** Whether there can be more than one item. */
  readonly many?: boolean;
  /** The checks of the item's type: `shape` for an object, `format` for a primitive. */
  readonly shape?: Check;
  readonly format?: Format;
  /** The rules for all items of the sliced element. */
  readonly common?: Check;
  readonly commonOfPrimitive?: PrimitiveCheck;
}

export function accessSlice(
  route: () => SliceRoute,
  scope: () => Scope,
): SliceAccess<unknown, unknown, unknown> {
  const start = (): Run => new Run(scope(), "", "", false, NO_OPTIONS);
  return {
    get(value) {
      const { steps, many, format } = route();
      const run = start();
      if (isObject(value)) run.place = placeOf(value, "");
      const found = steps.reduce<readonly unknown[]>(
        (items, step) =>
          typeof step === "string"
            ? items.flatMap((item) => itemsOf(own(item, step)))
            : items.filter((item) => (format ?? isObject(item)) && item !== null && inSlice(run, step, item)),
        [value],
      );
      return many ? found : found[0];
    },
    is(item): item is unknown {
      const { steps, shape, format, common, commonOfPrimitive } = route();
      const slices = steps.slice(
        steps.findLastIndex((step) => typeof step === "string") + 1,
      ) as Slice<unknown>[];
      const run = start();
      if (format) format(run, "", item);
      else if (isObject(item)) {
        // An extension is held to its definition only where it has a parent, and a part of one only within one.
        run.frame.type = "Extension";
        run.enter(run.frame, String(steps.at(-slices.length - 1)), -1, item);
        shape?.(item, run);
      } else return false;
      if (run.stopped || !slices.every((slice) => inSlice(run, slice, item))) return false;
      if (isObject(item)) common?.(item, run);
      else commonOfPrimitive?.(item, run, undefined);
      for (const slice of slices) slice.check?.(item, run, undefined);
      return finish(run).valid;
    },
  };
}
