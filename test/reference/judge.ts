// Puts one case to both validators, and says where they differ.
import { isDeepStrictEqual } from "node:util";
import { remembered } from "../../generator/common/json.js";
import { Engine } from "../../generator/engine/engine.js";
import { malformedExpressionsIn } from "../../generator/fhirpath/malformed-expressions.js";
import { CORE_STRUCTURES, type Library } from "../../generator/load/index.js";
import { Models } from "../../generator/model/models.js";
import { validateIn } from "../../generator/runtime/guards.js";
import { fromJson } from "../../packages/runtime/src/json/index.js";
import { derivedView } from "../snapshot/derived-view.js";
import { publishedView } from "../snapshot/published-view.js";
import {
  describeDifference,
  differences,
  unversioned,
  type ElementView,
  type TypeView,
} from "../snapshot/views.js";
import { compare, type Disagreement } from "./compare.js";
import { publishedInCore, type Version } from "./cores.js";
import { lineageOf } from "./examples.js";
import { flatFormOf } from "./fitted/index.js";
import { itemAt } from "./fitted/parts.js";
import type { Hl7Validator } from "./hl7-validator.js";
import { CAUSES, DERIVATION, KINDS, type Case, type Cause, type Kind } from "./kinds/index.js";
import { needsPackage } from "./kinds/kind.js";
import { parse, print } from "./tree.js";

export interface Outcome extends Case {
  /** The validator threw an exception, and so gave nothing to compare. */
  crash?: string | undefined;
  found: Disagreement[];
  listed: Kind[];
  unlisted: Disagreement[];
}

/** A kind's test takes some of the instance's form for granted. Where that fails, it does not cover the case. */
function covers(kind: Kind, found: Disagreement, facts: Case): boolean {
  try {
    return kind.covers(found, facts);
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

function sort(found: Disagreement[], facts: Case): Outcome {
  const kinds = found.map((disagreement) => KINDS.find((kind) => covers(kind, disagreement, facts)));
  return {
    ...facts,
    found,
    listed: [...new Set(kinds.flatMap((kind) => kind ?? []))],
    unlisted: found.filter((_, index) => !kinds[index]),
  };
}

const placesOfErrors = ({ ours }: Case): Set<string> =>
  new Set(ours.flatMap(({ severity, path }) => (severity === "error" ? path : [])));

/** The value of a primitive is an element of its own in their snapshots, and the primitive itself in ours. */
function withoutValues(view: TypeView, code = ""): TypeView {
  const ofElement = ({ facts, types, slices }: ElementView): ElementView => ({
    facts,
    types: new Map([...types].map(([code, type]) => [code, withoutValues(type, code)])),
    slices: new Map([...slices].map(([name, slice]) => [name, ofElement(slice)])),
  });
  const isKept = ([name]: [string, unknown]) => name !== "value" || !/^[a-z]/.test(code);
  return {
    ...view,
    children: () =>
      new Map([...view.children()].filter(isKept).map(([name, child]) => [name, ofElement(child)])),
  };
}

export class Judge {
  readonly #engine: Engine;
  readonly #packages: string[];
  readonly #reference: Hl7Validator;
  readonly #published = new Map<string, any>();

  readonly #lookUps = {
    lineage: (url: string) => lineageOf(this.#engine.models.library, url),
    codeSystem: (url: string) => this.#find("CodeSystem", url),
    valueSet: (url: string) => this.#find("ValueSet", url),
    questionnaire: (url: string) => this.#find("Questionnaire", url),
    knowsSystem: (url: string, version?: string) => {
      const { packages, core } = this.#engine.models.library;
      return [...packages, core]
        .flatMap((from) => from.find("CodeSystem", url))
        .some(
          ({ resource }) =>
            resource.content === "complete" && (version ?? resource.version) === resource.version,
        );
    },
  };

  constructor(library: Library, packages: string[], reference: Hl7Validator) {
    this.#engine = new Engine(new Models(library, { furtherFaults: malformedExpressionsIn }));
    this.#packages = packages;
    this.#reference = reference;
  }

  /** Where no kind covers a disagreement as it stands, it tries whether one goes when its cause is taken away. */
  async instance(text: string, causes: readonly Cause[] = CAUSES): Promise<Outcome> {
    const outcome = await this.#compare(text);
    // Each is tried alone first, so that none is counted where a later one is enough.
    const attempts = [
      ...causes.map((cause) => ({ cause, later: [] })),
      ...causes.slice(0, -1).map((cause, index) => ({ cause, later: causes.slice(index + 1) })),
    ];
    for (const { cause, later } of attempts) {
      if (outcome.unlisted.length === 0) break;
      const resource = parse(text);
      const isFit = outcome.unlisted.every((found) => covers(cause, found, outcome));
      if (!isFit || !cause.remove(resource, outcome)) continue;
      const without = await this.instance(print(resource), later);
      const isAlike =
        !cause.isRestatement || isDeepStrictEqual(placesOfErrors(without), placesOfErrors(outcome));
      if (isAlike && !without.crash && without.unlisted.length === 0)
        return {
          ...outcome,
          listed: [...new Set([...outcome.listed, cause, ...without.listed])],
          unlisted: [],
        };
    }
    return outcome;
  }

  async #compare(text: string): Promise<Outcome> {
    const { errors: found = [], crash: thrown } = await this.#reference.ask(this.#packages, {
      validate: text,
    });
    // A few of its errors have no place.
    const errors = found.map((error) => ({ ...error, path: error.path ?? "" }));
    const resource = fromJson(text);
    const { issues } = validateIn(this.#engine, resource);
    const facts = {
      resource,
      ...this.#lookUps,
      itemAt: (path: string) => itemAt(this.#version, resource, path),
      ours: issues,
      theirs: errors,
    };
    // With all the definitions at hand, that is how it reports an exception in its snapshot generator.
    const failure = errors.find(({ id }) => id === "Validation_VAL_Profile_NoSnapshot");
    const crash = thrown ?? (failure && !needsPackage(facts) ? failure.message : undefined);
    const outcome = sort(crash ? [] : compare(resource, issues, errors), facts);
    if (outcome.unlisted.every(({ side }) => side !== "ours")) return { ...outcome, crash };
    const urls = new Set(issues.flatMap(({ profile }) => profile ?? []));
    const answers = await Promise.all(
      [...urls].map((snapshot) => this.#reference.ask(this.#packages, { snapshot })),
    );
    const theirSnapshots = answers.flatMap(({ snapshot }) => (snapshot ? JSON.parse(snapshot) : []));
    return { ...sort(outcome.found, { ...facts, theirSnapshots }), theirSnapshots: [] };
  }

  #find(kind: "CodeSystem" | "ValueSet" | "Questionnaire", url: string): any {
    const { packages, core } = this.#engine.models.library;
    return [...packages, core].flatMap((from) => from.find(kind, unversioned(url)))[0]?.resource;
  }

  get #version(): Version {
    return this.#engine.models.library.core.fhirVersion.name as Version;
  }

  #coreDefinition(url: string): any {
    return remembered(this.#published, url, () =>
      publishedInCore(this.#version, "StructureDefinition", url.slice(CORE_STRUCTURES.length)),
    );
  }

  /** Where a derived profile's snapshots differ, ours is held against the validator's of the same rules in one profile. */
  async snapshot(url: string): Promise<Outcome> {
    const outcome = await this.#compareSnapshots(url, url);
    const flat = outcome.unlisted.length > 0 && flatFormOf(url);
    const again = flat && (await this.#compareSnapshots(url, flat));
    return again && !again.crash && again.unlisted.length === 0
      ? { ...outcome, listed: [DERIVATION, ...again.listed], unlisted: [] }
      : outcome;
  }

  async #compareSnapshots(url: string, theirUrl: string): Promise<Outcome> {
    const source = this.#engine.sourceOf(url)!;
    const facts = {
      resource: source.resource,
      ...this.#lookUps,
      itemAt: () => undefined,
      ours: [],
      theirs: [],
    };
    const theirs = new Map<string, any>();
    const wanted = new Set([theirUrl]);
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
      theirs.get(theirUrl),
      (other) => theirs.get(other) ?? this.#coreDefinition(unversioned(other)),
    );
    const found = differences(withoutValues(derivedView(root)), withoutValues(expected), root.name).map(
      (item): Disagreement => ({
        side: "snapshot",
        rule: item.aspect,
        path: item.element,
        message: describeDifference(item),
      }),
    );
    return { ...sort(found, { ...facts, theirSnapshots: [theirs.get(theirUrl)] }), theirSnapshots: [] };
  }
}
