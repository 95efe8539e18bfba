import { memoize } from "../common/lazy.js";
import type { Models } from "./models.js";
import { memberFrom, upperFirst, word } from "./naming/identifiers.js";
import { isRareVariant } from "./open-types.js";
import { fieldNamed, flatForm, sliceChains, slicesOf } from "./queries.js";
import type { Field, Shape, Slice, Value } from "./types.js";

/** One thing that a builder can set: an element, a variant of a choice, or a slice. */
export interface Member {
  /** `telecomPhone` gives `addTelecomPhone`. */
  readonly name: string;
  readonly field: Field;
  readonly value: Value;
  /** For a slice: the slices that it reslices, then itself. */
  readonly slices: readonly Slice[];
  /** For an extension on a primitive: that primitive. If it is a list, the extension has a getter but no method. */
  readonly on?: Member;
  /** Whether it takes plain values alone, and no callback. */
  readonly isPlain?: boolean;
  readonly min: number;
  readonly max: number;
}

/** Gives the members of shapes their names. Elements keep theirs; a slice that collides takes a longer one. */
export function membersIn(models: Models): (shape: Shape) => readonly Member[] {
  return memoize((shape: Shape): Member[] => {
    const elements = elementsOf(shape);
    const reserved = [...elementsOf(shape.base).map(({ name }) => name), "absent"];
    const scope = models.names(shape.owner.package).scope(`members ${shape.name}`, { reserved });

    const slicesIn = (element: Member, on?: Member): Member[] =>
      sliceChains(element.value).flatMap((slices) => {
        const slice = slices.at(-1) as Slice;
        if (slice.max === 0) return [];
        const long = element.name + word(slice.sliceName);
        const wishes = slice.value.type === "Extension" ? [memberFrom(slice.sliceName), long] : [long];
        const name = scope.claim(
          `${on ? `_${on.name}.` : ""}${element.name}:${slice.sliceName}`,
          ...wishes.map((wish) => (on ? on.name + upperFirst(wish) : wish)),
        );
        return [
          {
            name,
            field: element.field,
            value: slice.value,
            slices,
            min: slice.min,
            max: slice.max,
            ...(on && { on }),
          },
        ];
      });

    return elements.flatMap((element) => {
      const { kind, shape: inner } = element.value;
      const extension =
        kind === "primitive" && inner && elementsOf(inner).find(({ name }) => name === "extension");
      return [element, ...slicesIn(element), ...(extension ? slicesIn(extension, element) : [])];
    });
  });
}

function elementsOf(shape: Shape): Member[] {
  // ext-1 demands the value of a simple extension, though its definition often leaves that at 0..1.
  const flat = flatForm(shape);
  const parts = fieldNamed(shape, "extension")?.variants.flatMap(slicesOf) ?? [];
  return shape.fields
    .filter((field) => field.max > 0)
    .flatMap((field) =>
      field.variants.map((value) => {
        const min = value === flat && parts.length === 0 ? 1 : field.min;
        return {
          name: value.key,
          field,
          value,
          slices: [],
          min,
          max: field.max,
          isPlain: isRareVariant(shape, field, value),
        };
      }),
    );
}

/**
 * For a repeating slice that its guide once allowed only once: the name of the getter for all its items. Such a
 * slice keeps its setter and its getter for one item, so that code which uses them still compiles.
 */
export function formerlySingle({ slices, max }: Member): string | undefined {
  const slice = slices.at(-1);
  return slice && max > 1
    ? slice.owner.package.formerlySingle?.[`${slice.owner.url}#${slice.id}`]
    : undefined;
}

/** The members that have methods. */
export function settable(members: readonly Member[]): Member[] {
  return members.filter(({ on }) => !on?.field.isList);
}

/** The shape of a listed primitive's `_name`, where the profile says anything of it: its methods take that too. */
export function listedElementShape({ field, value: { kind, shape } }: Member): Shape | undefined {
  return field.isList && kind === "primitive" && shape?.base !== shape ? shape : undefined;
}
