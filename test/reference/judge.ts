// Puts one case to both validators, and says where they differ.
import { remembered } from "../../generator/common/json.js";
import { Engine } from "../../generator/engine/engine.js";
import { malformedExpressionsIn } from "../../generator/fhirpath/malformed-expressions.js";
import { CORE_STRUCTURES, type Library } from "../../generator/load/index.js";
import { Models } from "../../generator/model/models.js";
import { validateIn } from "../../generator/runtime/guards.js";
import { fromJson } from "../../packages/runtime/src/json/index.js";
import { derivedView } from "../snapshot/derived-view.js";
import { publishedView } from "../snapshot/published-view.js";
import { describeDifference, differences, unversioned, type Difference } from "../snapshot/views.js";
import { compare, type Disagreement } from "./compare.js";
import { publishedInCore } from "./cores.js";
import { lineageOf } from "./examples.js";
import type { Hl7Validator } from "./hl7-validator.js";
import { KINDS, type Case, type Kind } from "./kinds/index.js";

export interface Outcome extends Case {
  /** The validator threw an exception, and so gave nothing to compare. */
  crash?: string | undefined;
  found: Disagreement[];
  listed: Kind[];
  unlisted: Disagreement[];
}

function sort(found: Disagreement[], facts: Case): Outcome {
  const kinds = found.map((disagreement) => KINDS.find((kind) => kind.covers(disagreement, facts)));
  return {
    ...facts,
    found,
    listed: [...new Set(kinds.flatMap((kind) => kind ?? []))],
    unlisted: found.filter((_, index) => !kinds[index]),
  };
}

export class Judge {
  readonly #engine: Engine;
  readonly #packages: string[];
  readonly #reference: Hl7Validator;
  readonly #published = new Map<string, any>();

  readonly #lookUps = {
    lineage: (url: string) => lineageOf(this.#engine.models.library, url),
    valueSet: (url: string) => {
      const { packages, core } = this.#engine.models.library;
      return [...packages, core].flatMap((from) => from.find("ValueSet", unversioned(url)))[0]?.resource;
    },
    knowsSystem: (url: string) => {
      const { packages, core } = this.#engine.models.library;
      return [...packages, core].some(
        (from) => from.find("CodeSystem", url)[0]?.resource.content === "complete",
      );
    },
  };

  constructor(library: Library, packages: string[], reference: Hl7Validator) {
    this.#engine = new Engine(new Models(library, { furtherFaults: malformedExpressionsIn }));
    this.#packages = packages;
    this.#reference = reference;
  }

  async instance(text: string): Promise<Outcome> {
    const { errors: found = [], crash } = await this.#reference.ask(this.#packages, { validate: text });
    // A few of its errors have no place.
    const errors = found.map((error) => ({ ...error, path: error.path ?? "" }));
    const resource = fromJson(text);
    const { issues } = validateIn(this.#engine, resource);
    return {
      ...sort(crash ? [] : compare(resource, issues, errors), {
        resource,
        ...this.#lookUps,
        ours: issues,
        theirs: errors,
      }),
      crash,
    };
  }

  #coreDefinition(url: string): any {
    const { core } = this.#engine.models.library;
    return remembered(this.#published, url, () =>
      publishedInCore(core, "StructureDefinition", url.slice(CORE_STRUCTURES.length)),
    );
  }

  async snapshot(url: string): Promise<Outcome> {
    const source = this.#engine.sourceOf(url)!;
    const facts = { resource: source.resource, ...this.#lookUps, ours: [], theirs: [] };
    const theirs = new Map<string, any>();
    const wanted = new Set([url]);
    for (const next of wanted) {
      const { snapshot, crash } = await this.#reference.ask(this.#packages, { snapshot: next });
      if (!snapshot) return { ...sort([], facts), crash };
      theirs.set(next, JSON.parse(snapshot));
      const { baseDefinition, differential } = theirs.get(next);
      const named = differential.element.flatMap(({ type = [] }: any) =>
        type.flatMap(({ profile = [] }: any) => profile),
      );
      for (const other of [baseDefinition, ...named])
        if (!other.startsWith(CORE_STRUCTURES)) wanted.add(other);
    }
    const root = this.#engine.models.snapshots.root(source);
    const expected = publishedView(
      theirs.get(url),
      (other) => theirs.get(other) ?? this.#coreDefinition(unversioned(other)),
    );
    // The value of a primitive is an element of its own in their snapshots, and the primitive itself in ours.
    const isOfOurs = ({ element }: Difference) => !element.endsWith(".status.value");
    const found = differences(derivedView(root), expected, root.name)
      .filter(isOfOurs)
      .map((item): Disagreement => ({
        side: "snapshot",
        rule: item.aspect,
        path: item.element,
        message: describeDifference(item),
      }));
    return sort(found, facts);
  }
}
