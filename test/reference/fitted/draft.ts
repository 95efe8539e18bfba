// A profile and those that derive from it, while rules are added to them in any order.
import type { Version } from "../cores.js";
import type { Elements } from "../profiles/feature.js";
import type { Random } from "../random.js";
import type { Item, Part, Scope } from "./parts.js";

function merged(earlier: any, later: any): object {
  const both = ["constraint", "extension"].filter((key) => earlier[key] && later[key]);
  return {
    ...earlier,
    ...later,
    ...Object.fromEntries(both.map((key) => [key, [...earlier[key], ...later[key]]])),
  };
}

/** An element or a slice. */
export class Draft {
  /** By layer: what the profile says, what its child says, and so on. */
  readonly #statements: object[] = [];
  readonly #children = new Map<string, { order: number; draft: Draft }>();
  readonly slices: { name: string; draft: Draft; items: Item[] }[] = [];
  /** What a choice with one type goes by, such as `valueQuantity`, if not by its own name. */
  renamed: string | undefined;
  /** Adds a slice for items that are in none yet, once the element is sliced. */
  addSlice: ((fitting: Fitting) => boolean) | undefined;

  /** All that the layers say so far. */
  get said(): any {
    return this.#statements.reduce(merged, {});
  }

  state(layer: number, statement: any): true {
    this.#statements[layer] = merged(this.#statements[layer] ?? {}, statement);
    return true;
  }

  child({ name, order }: Pick<Part, "name" | "order">): Draft {
    if (!this.#children.has(name)) this.#children.set(name, { order, draft: new Draft() });
    return this.#children.get(name)!.draft;
  }

  slice(name: string, items: Item[]): Draft {
    const known = this.slices.find((slice) => slice.name === name);
    if (!known) this.slices.push({ name, items, draft: new Draft() });
    return (known ?? this.slices.at(-1)!).draft;
  }

  /** Whether any layer says something here or below. */
  get isUsed(): boolean {
    return (
      this.#statements.length > 0 ||
      [...this.#children.values(), ...this.slices].some(({ draft }) => draft.isUsed)
    );
  }

  /** The differential of one layer, or of all in one. As in real ones, only a slice is named where it says nothing itself. */
  elements(layer: number | "all", id = ""): Elements {
    const inner: Elements = Object.assign(
      {},
      ...[...this.#children]
        .sort(([, a], [, b]) => a.order - b.order)
        .map(([name, { draft }]) => draft.elements(layer, (id && `${id}.`) + (draft.renamed ?? name))),
    );
    const isSlice = /:[^.]*$/.test(id);
    const isNamed = id === "" || (isSlice && Object.keys(inner).length > 0);
    const stated =
      layer === "all" && this.#statements.length > 0 ? this.said : this.#statements[layer as number];
    const own = stated ?? (isNamed ? {} : undefined);
    const slices = this.slices.map(({ name, draft }) =>
      draft.elements(layer, id + (isSlice ? "/" : ":") + name),
    );
    return Object.assign(own ? { [id]: own } : {}, inner, ...slices);
  }
}

/** What the rules of one profile share. */
export interface Fitting {
  random: Random;
  version: Version;
  layer: number;
  /** In a profile that another names. A failure there is reported for the whole, with no word of its rule. */
  isNamed?: boolean;
  /** The other definitions that the profile names. */
  definitions: any[];
  /** The paths in the example that the rules are about. */
  places: string[];
  /** A name that no other definition, slice or invariant has. */
  newName(): string;
  /** Adds a rule somewhere below some objects. */
  constrain(fitting: Fitting, draft: Draft, scope: Scope, holders: Item[]): boolean;
}

/** Gives false, and changes nothing, where it does not apply. */
export type Rule = (fitting: Fitting, draft: Draft, part: Part) => boolean;
