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
import { libraryOfCore } from "../load/core.js";
import type { CorePackage } from "../load/library.js";
import { Models } from "../model/models.js";

/** Releases of one FHIR version share its core, so that what two of them leave alone is one object. */
const elementsOf = memoize(
  (core: CorePackage) => new ModelElements(new Keys(new Models(libraryOfCore(core)))),
);

/** A release's constraints, laid over its core to give whole element trees again. */
export class Release {
  readonly #core: ModelElements;
  readonly guide: string;
  readonly definitions: ReadonlyMap<string, DefinitionRecord>;
  readonly valueSets: ReadonlyMap<string, CodeSet>;

  constructor(
    { guide, definitions, valueSets }: Constraints,
    readonly core: CorePackage,
  ) {
    this.#core = elementsOf(core);
    this.guide = guide;
    this.definitions = new Map(Object.entries(definitions));
    this.valueSets = new Map(Object.entries(valueSets));
  }

  /** Undefined if the definition is not available. */
  readonly root = (key: string): Element | undefined => {
    const record = this.definitions.get(key);
    if (record) return this.#tree(record);
    const structure = this.#core.keys.find(key);
    return structure && this.#core.root(structure);
  };

  parents(key: string): readonly string[] {
    const structure = this.#core.keys.find(key);
    return this.definitions.get(key)?.parents ?? (structure ? parentsOf(structure) : []);
  }

  /** Whether the core has a resource of this name. */
  isResource(type: string): boolean {
    return this.#core.keys.find(type)?.kind === "resource";
  }

  /** Whether an element is of one of the core's datatypes, and says nothing more of that type's elements. */
  isPlainDatatype({ rules: { type }, children }: Element): boolean {
    const structure = type === undefined ? undefined : this.#core.keys.find(type);
    return (
      structure !== undefined &&
      structure.kind !== "resource" &&
      this.#core.root(structure).children() === children()
    );
  }

  /** Undefined if the value set is not available. */
  codes(key: string): CodeSet | undefined {
    const { models } = this.#core.keys;
    const ofCore = models.library.core.find("ValueSet", key).at(-1);
    return this.valueSets.get(key) ?? (ofCore && codeSetOf(models.valueSets.of(ofCore), models));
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
