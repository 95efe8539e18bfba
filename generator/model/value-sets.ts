import type { Coding } from "fhir/r4.js";
import { urlOf } from "../common/canonical.js";
import { remembered, textOf } from "../common/json.js";
import type { Definition } from "../load/library.js";
import type { Canonical } from "../snapshot/constraints.js";
import { addConcept, emptyExpansion, expansionByUrl, isFinite } from "../terminology/expansion.js";
import { answerFor, expansionFrom, type Named } from "../terminology/server-expansions.js";
import type { Terminology } from "../terminology/terminology.js";
import type { Value, ValueSet } from "./types.js";

/** Value sets as the model has them: one object each, expanded when first looked into. */
export class ValueSets {
  readonly #known = new Map<Definition<"ValueSet"> | string, ValueSet>();
  /** By URL: the definitions that have been resolved so far, and the canonicals that have none. */
  readonly #bound = new Map<string, Set<Named>>();

  constructor(
    readonly terminology: Terminology,
    readonly isUsable: (definition: Definition<"ValueSet">) => boolean,
  ) {}

  resolve({ url, from }: Canonical): ValueSet {
    const definition = this.terminology.library.resolve("ValueSet", url, from);
    remembered(this.#bound, urlOf(url), () => new Set()).add(definition ?? url);
    return definition ? this.of(definition) : (this.#fromServer(url) ?? this.#missing(urlOf(url)));
  }

  /** What the definitions that have been modelled so far mean by a URL. */
  boundAs(url: string): Named[] {
    return [...(this.#bound.get(url) ?? [])];
  }

  /** The definition of a value set, or else the canonicals by which it is bound. */
  sourcesOf(valueSet: ValueSet): Named[] {
    return this.boundAs(valueSet.url).filter((named) =>
      typeof named === "string" ? !valueSet.package : this.#known.get(named) === valueSet,
    );
  }

  /** A value set that no package has, and that a terminology server has expanded. */
  #fromServer(canonical: string): ValueSet | undefined {
    const answer = answerFor(canonical, this.terminology.library);
    if (!answer) return undefined;
    const { name: computableName, title, version, anyCase = [] } = answer;
    return remembered(this.#known, `expanded ${canonical}`, () => ({
      ...unavailable(urlOf(canonical)),
      ...{ computableName, title, version, anyCase, expansion: expansionFrom(answer), isFromServer: true },
    }));
  }

  #missing(url: string): ValueSet {
    return remembered(this.#known, url, () => unavailable(url));
  }

  /** A value set of some codings that a definition lists in place. It goes by those codings. */
  listing(codings: readonly Coding[]): ValueSet {
    const url = codings.map(({ system, code }) => `${system}#${code}`).join(" or ");
    return remembered(this.#known, url, () => {
      const expansion = emptyExpansion(codings.some(({ system, code }) => !system || !code));
      for (const { system, code, display } of codings)
        if (system && code) addConcept(expansion, system, code, display);
      return { ...unavailable(url), id: "listed", expansion };
    });
  }

  of(definition: Definition<"ValueSet">): ValueSet {
    const { terminology } = this;
    const { url = "", id, name, title, version } = definition.resource;
    if (!this.isUsable(definition)) return this.#missing(url);
    const valueSet: ValueSet = this.#known.get(definition) ?? {
      url,
      package: definition.package,
      id: textOf(id) ?? url,
      computableName: name,
      title: textOf(title),
      version,
      get expansion() {
        return terminology.expand(definition);
      },
      get isFromServer() {
        return answerFor(definition, terminology.library) !== undefined;
      },
      get anyCase() {
        const { systems, anyCase } = this.expansion;
        return [...systems.keys()].filter((system) => anyCase.has(system));
      },
    };
    this.#known.set(definition, valueSet);
    return valueSet;
  }
}

function unavailable(url: string): ValueSet {
  return {
    url,
    package: undefined,
    id: url.split("/").at(-1) ?? url,
    computableName: undefined,
    title: undefined,
    version: undefined,
    expansion: expansionByUrl(url),
    anyCase: [],
  };
}

export interface Concept {
  readonly system: string;
  readonly code: string;
  readonly display: string | undefined;
}

/** The members that are known offline. */
export function conceptsOf({ expansion }: ValueSet): Concept[] {
  return [...expansion.systems].flatMap(([system, concepts]) =>
    [...concepts].map(([code, display]) => ({ system, code, display })),
  );
}

/** The types that a binding has an effect on. */
export function isBindable(type: string): boolean {
  return [
    "code",
    "string",
    "uri",
    "Coding",
    "CodeableConcept",
    "Quantity",
    "Age",
    "Count",
    "Distance",
    "Duration",
  ].includes(type);
}

/** The value set that a value must be in, if any. */
export function requiredValueSet({ binding }: Value): ValueSet | undefined {
  return binding?.strength === "required" ? binding.valueSet : undefined;
}

/** Above this, a union of codes costs the compiler more than it gives, and the type is `string`. */
export const MAX_UNION = 2000;

/** Whether a value set's codes make a union type. */
export function hasUnion(valueSet: ValueSet): boolean {
  const size = [...valueSet.expansion.systems.values()].reduce((sum, concepts) => sum + concepts.size, 0);
  return isFinite(valueSet.expansion) && size > 0 && size <= MAX_UNION;
}
