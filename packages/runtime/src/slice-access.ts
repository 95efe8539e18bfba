import { flatValues, type FlatForm } from "./builder/flat.js";
import type { Check, Format, PrimitiveCheck, Scope } from "./guards/definition.js";
import { placeOf } from "./guards/place.js";
import { Run } from "./guards/run.js";
import { inSlice, type Slice } from "./guards/slices.js";
import { finish, NO_OPTIONS } from "./guards/validate.js";
import { isObject, itemsOf, own } from "./json.js";

/** The types of what a getter takes and gives where no guard has seen the value. */
type Unchecked = readonly [from: unknown, item: unknown, value: unknown];

/** `Value` as many times as `Found` has items. */
type Like<Found, Value> = [Found] extends [readonly unknown[]]
  ? Exclude<Value, undefined>[]
  : undefined extends Found
    ? Value | undefined
    : Value;

/** Finds and guards the items of one slice. */
export interface SliceAccess<Root, Item, Found, Value = Item, Plain extends Unchecked = [Root, Item, Value]> {
  /** What the discriminators put in the slice. An item for which that cannot be decided offline is left out. */
  get(value: Root): Found;
  /** What the discriminators put in the slice. Nothing else is checked, so it has the base type. */
  get(value: Plain[0]): Like<Found, Plain[1] | undefined>;
  // As a callback of `map`, a function has its last signature.
  get(value: Root): Found;
  /** The slice as its setter takes it. For an extension that is its value, or an object of its parts. */
  value(value: Root): Like<Found, Value>;
  /** The slice as its setter takes it. Only the discriminators are checked, so it has the base types. */
  value(value: Plain[0]): Like<Found, Plain[2] | undefined>;
  value(value: Root): Like<Found, Value>;
  /** Whether an item belongs to the slice and meets its rules. */
  is(item: unknown): item is Item;
}

/** Reads a slice that lies below a list from one item of that list. */
export interface SliceInItem<Holder, Found, Value, Plain extends Unchecked = [Holder, Found, Value]> {
  /** As `get`, but from one item of the nearest list above the slice. */
  getIn(item: Holder): Found;
  /** As `get`, but from one item that no guard has seen, so it has the base type. */
  getIn(item: Plain[0]): Like<Found, Plain[1] | undefined>;
  getIn(item: Holder): Found;
  /** As `value`, but from one item of the nearest list above the slice. */
  valueIn(item: Holder): Like<Found, Value>;
  /** As `value`, but from one item that no guard has seen, so it has the base types. */
  valueIn(item: Plain[0]): Like<Found, Plain[2] | undefined>;
  valueIn(item: Holder): Like<Found, Value>;
}

export interface SliceRoute extends FlatForm {
  /** The JSON properties that lead to the slice; a slice keeps only its own items. The last step is the slice. */
  readonly steps: readonly (string | Slice<unknown>)[];
  /** Whether there can be more than one item. */
  readonly many?: boolean;
  /** For a slice below a list: how many steps lead to an item of the list, and whether that can hold several. */
  readonly item?: readonly [steps: number, many?: boolean];
  /** The checks of the item's type: `shape` for an object, `format` for a primitive. */
  readonly shape?: Check;
  readonly format?: Format;
  /** The rules for all items of the sliced element. */
  readonly common?: Check;
  readonly commonOfPrimitive?: PrimitiveCheck;
}

export function accessSlice(route: () => SliceRoute, scope: () => Scope): object {
  const start = (): Run => new Run(scope(), "", "", false, NO_OPTIONS);
  const getter =
    (isFlat: boolean, isInItem: boolean) =>
    (value: unknown): unknown => {
      const way = route();
      const [first, many] = (isInItem && way.item) || [0, way.many];
      const run = start();
      if (isObject(value)) run.place = placeOf(value, "");
      const follow = (item: unknown, at: number): unknown[] => {
        const step = way.steps[at];
        if (typeof step === "string")
          return itemsOf(own(item, step)).flatMap((inner, index) => {
            run.frame.index = index;
            return follow(inner, at + 1);
          });
        if (!step) return [item];
        return (way.format ?? isObject(item)) && item !== null && inSlice(run, step, item)
          ? follow(item, at + 1)
          : [];
      };
      const items = follow(value, first);
      const found = isFlat ? flatValues(items, way) : items;
      return many ? found : found[0];
    };
  return {
    get: getter(false, false),
    value: getter(true, false),
    getIn: getter(false, true),
    valueIn: getter(true, true),
    is(item: unknown): boolean {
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
