import { urlOf } from "../common/canonical.js";
import { lazy, memoize } from "../common/lazy.js";
import { codeSetOf } from "../constraints/code-set.js";
import {
  BLANK,
  partStep,
  startOfChildren,
  startOfPart,
  type Element,
  type Elements,
} from "../constraints/element.js";
import { parentsOf } from "../constraints/extract.js";
import { Keys } from "../constraints/keys.js";
import { ModelElements } from "../constraints/model-elements.js";
import { type CodeSet, type Constraints, type DefinitionRecord, type Rules } from "../constraints/records.js";
import { corePackage } from "../load/core.js";
import { Models } from "../model/models.js";

/** Base R4, which all releases share, so that what two of them leave alone is one object. */
const r4 = lazy(() => {
  const core = corePackage();
  const models = new Models({
    core,
    guides: [],
    packages: [],
    warnings: [],
    resolve: (kind, canonical) => core.find(kind, urlOf(canonical)).at(-1),
  });
  return new ModelElements(new Keys(models));
});

/** A release's constraints, laid over R4 to give whole element trees again. */
export class Release {
  readonly guide: string;
  readonly definitions: ReadonlyMap<string, DefinitionRecord>;
  readonly valueSets: ReadonlyMap<string, CodeSet>;

  constructor({ guide, definitions, valueSets }: Constraints) {
    this.guide = guide;
    this.definitions = new Map(Object.entries(definitions));
    this.valueSets = new Map(Object.entries(valueSets));
  }

  /** Undefined if the definition is not available. */
  readonly root = (key: string): Element | undefined => {
    const record = this.definitions.get(key);
    if (record) return this.#tree(record);
    const structure = r4().keys.find(key);
    return structure && r4().root(structure);
  };

  parents(key: string): readonly string[] {
    const structure = r4().keys.find(key);
    return this.definitions.get(key)?.parents ?? (structure ? parentsOf(structure) : []);
  }

  /** Undefined if the value set is not available. */
  codes(key: string): CodeSet | undefined {
    const { models } = r4().keys;
    const ofR4 = models.library.core.find("ValueSet", key).at(-1);
    return this.valueSets.get(key) ?? (ofR4 && codeSetOf(models.valueSets.of(ofR4), models));
  }

  readonly #tree = memoize(({ type, base, elements }: DefinitionRecord): Element => {
    const deltas = new Map(Object.entries(elements));
    // Every start of an id that ends at, or just before, a separator.
    const reached = new Set(
      [...deltas.keys()].flatMap((id) => [
        id,
        ...[...id.matchAll(/[.:/]/g)].flatMap(({ index }) => [id.slice(0, index), id.slice(0, index + 1)]),
      ]),
    );
    const built = new Map<string, Element>();

    const build = (id: string, start: Element): Element => {
      if (!reached.has(id)) return start;
      const { children: names, repeats, ...delta } = deltas.get(id) ?? {};
      const rules: Rules = Object.fromEntries(
        Object.entries({ ...start.rules, ...delta }).filter(([, value]) => value !== null),
      );
      const children = lazy((): Elements => {
        if (repeats !== undefined) return (built.get(repeats) ?? BLANK).children();
        const starts = id === type ? start.children() : startOfChildren(delta, start, this.root);
        if (!names && !reached.has(`${id}.`)) return starts;
        return new Map(
          (names ?? [...starts.keys()]).map((name) => [
            name,
            build(`${id}.${name}`, starts.get(name) ?? BLANK),
          ]),
        );
      });
      const parts = lazy(
        (): Elements =>
          new Map(
            (rules.types ?? rules.slices)?.map((name) => [
              name,
              build(id + partStep(id, rules, name), startOfPart(element, start, name)),
            ]),
          ),
      );
      const element: Element = { rules, children, parts };
      built.set(id, element);
      return element;
    };
    return build(type, (base === undefined ? undefined : this.root(base)) ?? BLANK);
  });
}
