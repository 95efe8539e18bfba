import { copy } from "../builder/copy.js";
import { mergePattern } from "../builder/merge.js";
import { isObject, itemsOf, matchesPattern, own, type JsonObject } from "../json.js";
import { applyOverrides, combine, type Draft } from "./overrides.js";
import { numberedUuid, placeholdersOf } from "./placeholders.js";
import type { Cookbook, Part, Recipe } from "./recipe.js";
import { leaveOpen, wireResource, type Maker, type Link, type Spot } from "./references.js";
import type { Decisions, Fork } from "./search.js";

/** Makes one value from recipes, and notes each fork on the way. */
export class ValueMaker implements Maker {
  readonly forks: Fork[] = [];
  readonly links: Link[] = [];
  private readonly book: Cookbook;
  private readonly decisions: Decisions;
  private uuids: number = 0;

  constructor(book: Cookbook, decisions: Decisions) {
    this.book = book;
    this.decisions = decisions;
  }

  choose<Way>({ id, path }: Spot, what: string, ways: readonly Way[]): Way | undefined {
    if (ways.length > 1) this.forks.push({ id: `${id}:${what}`, path, ways: ways.length });
    const way = this.decisions.get(`${id}:${what}`) ?? 0;
    return ways[way < ways.length ? way : 0];
  }

  uuid(): string {
    return numberedUuid(++this.uuids);
  }

  /** The whole value. */
  makeWhole(url: string, overrides: JsonObject | undefined): unknown {
    const value = this.profile(url, { id: "", path: "" }, overrides);
    for (const link of this.links) if (link.target.held) leaveOpen(this, link);
    return value;
  }

  profile(url: string, spot: Spot, overrides?: JsonObject): unknown {
    const index = this.choose(spot, "version", this.book.profiles[url] ?? []) as number;
    return this.make(this.recipe(index), spot, undefined, overrides);
  }

  private recipe(index: number): Recipe {
    return this.book.recipes[index] as Recipe;
  }

  /** `given` is what a pattern further up demands of this value. */
  private make(recipe: Recipe, spot: Spot, given: unknown, overrides?: JsonObject): unknown {
    const { primitive, values } = recipe;
    if (primitive === undefined)
      return this.makeObject(recipe, spot, given, combine(recipe.preset, overrides));
    if (given !== undefined) return given;
    if (primitive === "uuid" && !values) return this.uuid();
    return this.choose(spot, "value", values ?? placeholdersOf(primitive));
  }

  private makeObject(recipe: Recipe, spot: Spot, given: unknown, overrides: JsonObject | undefined): Draft {
    const { resourceType, claim, target, values = [], parts = [] } = recipe;
    const start = values.some((value) => matchesPattern(given, value))
      ? {}
      : this.choose(spot, "value", values);
    const isClaimed = claim && this.choose({ ...spot, path: `${spot.path}.meta` }, "claim", [true, false]);
    const draft: Draft = {
      ...(resourceType && { resourceType }),
      ...(isClaimed && { meta: { profile: [claim] } }),
      ...(copy(mergePattern(given, start ?? {})) as Draft),
    };
    const firstLink = this.links.length;
    const taken = new Set<string>();
    parts.forEach((part, index) => {
      if (part.isFiller && overrides && Object.keys(overrides).length > 0) return;
      for (let item = 0; item < Math.max(part.count ?? 1, 1); item++)
        this.addPart(draft, part, { ...spot, id: `${spot.id}/${index}.${item}` }, taken, overrides);
    });
    // A reference that the profile fixes, or the caller gives, stays as it is.
    const isOpen =
      /^\w+\/example$/.test(String(draft.reference)) && own(overrides, "reference") === undefined;
    if (target && isOpen) this.links.push({ reference: draft, target, spot });
    if (overrides) applyOverrides(draft, overrides);
    if (resourceType) wireResource(this, draft, spot, firstLink, overrides);
    return draft;
  }

  /** `taken` holds the items of lists that earlier parts have made or completed. */
  private addPart(draft: Draft, part: Part, at: Spot, taken: Set<string>, overrides: JsonObject = {}): void {
    const { options, choice, count, isList } = part;
    const overridden = options.filter(
      ([key]) => Object.hasOwn(overrides, key) && overrides[key] !== undefined,
    );
    const preset = options.filter(([key]) => !isList && count !== 0 && draft[key] !== undefined);
    const settled = overridden.length > 0 ? overridden : preset;
    const hasRival =
      choice &&
      Object.keys(overrides).some((key) => key.startsWith(choice) && /^[A-Z]/.test(key.slice(choice.length)));
    const ways = settled.length > 0 ? settled : count === 0 || hasRival ? [undefined, ...options] : options;
    const path = `${at.path}.${choice ?? options[0]?.[0]}`;
    const option = this.choose({ ...at, path }, "part", ways);
    if (!option) return;

    const [key, index] = option;
    const inner = own(overrides, key);
    if (Object.hasOwn(overrides, key) && (isList || !isObject(inner))) return;
    const recipe = this.recipe(index);
    const spot = { id: `${at.id}#${options.indexOf(option)}`, path: `${at.path}.${key}` };
    const made =
      recipe.element === undefined
        ? undefined
        : this.make(this.recipe(recipe.element), { ...spot, id: `${spot.id}_` }, undefined);
    const element = isObject(made) && Object.keys(made).length > 0 ? made : undefined;
    if (!isList) {
      draft[key] = this.make(recipe, spot, draft[key], inner as JsonObject | undefined);
      if (element) draft[`_${key}`] = element;
      return;
    }
    const items = [...itemsOf(draft[key])];
    const found = items.findIndex((item, at) => !taken.has(`${key} ${at}`) && this.fits(recipe, item));
    const isNew = found < 0 || (count === 0 && this.choose({ ...spot, path }, "item", [false, true]));
    const position = isNew ? items.length : found;
    taken.add(`${key} ${position}`);
    items[position] = this.make(recipe, spot, items[position]);
    draft[key] = items;
    const elements = itemsOf(draft[`_${key}`]);
    if (element || elements.length > 0)
      draft[`_${key}`] = items.map((_, at) => (at === position ? element : elements[at]) ?? null);
  }

  /** Whether a recipe can complete an item of a pattern without contradicting it. */
  private fits({ values, isOpen, parts = [] }: Recipe, item: unknown): boolean {
    if (values && !isOpen && !values.some((value) => matchesPattern(mergePattern(item, value), value)))
      return false;
    return parts.every(({ options, isList, count }) =>
      options.every(([key, index]) => {
        const child = own(item, key);
        return isList || count === 0 || child === undefined || this.fits(this.recipe(index), child);
      }),
    );
  }
}
