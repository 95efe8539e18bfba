// Reads a published snapshot, with none of the generator's code. A snapshot does not repeat at an element all
// that binds it, so these are added, always from published snapshots:
// 1. A slice, and all below it, answers to the common definition too.
// 2. An element answers to its type, to the one profile of that type, and to what its contentReference names.
// 3. A type slice is a rule for one type of its choice: required, it is the only type; prohibited, the type is
//    gone. Closed slicing removes the rest only if an author asked for it, or went straight to one type inside a
//    slice. Elsewhere the generator writes it unasked.
// 4. A profile answers to its parents. (HL7's generator at times drops what they say below a sliced element.)
//    A resource answers to DomainResource, whose invariants R5's snapshots of canonical resources lack.
// And where a publisher has altered the core in its copy, the core holds: the text of an invariant, the type of an `id`.
import type { ElementDefinition, StructureDefinition } from "fhir/r4.js";
import { slicingFact, sorted, unversioned, type ElementView, type TypeView } from "./views.js";

const CORE = "http://hl7.org/fhir/StructureDefinition/";
const STRENGTHS = ["required", "extensible", "preferred", "example"];

export type Find = (url: string) => StructureDefinition | undefined;

interface Entry {
  definition: StructureDefinition;
  element: ElementDefinition;
  children: Map<string, Entry>;
  slices: Map<string, Entry>;
}

const trees = new WeakMap<StructureDefinition, Map<string, Entry>>();

function entriesOf(definition: StructureDefinition): Map<string, Entry> {
  const known = trees.get(definition);
  if (known) return known;
  const entries = new Map<string, Entry>();
  for (const element of definition.snapshot!.element) {
    const entry: Entry = { definition, element, children: new Map(), slices: new Map() };
    const [, above = "", separator, name = ""] = /^(.*)([.:/])([^.:/]*)$/.exec(element.id!) ?? [];
    entries.set(element.id!, entry);
    const parent = entries.get(above);
    if (separator === ".") {
      // Older snapshots rename a choice that has one type left.
      const declared = element.base?.path.split(".").at(-1);
      parent!.children.set(declared?.endsWith("[x]") ? declared : name, entry);
    } else if (parent) parent.slices.set(name, entry);
    // A slice name on an element that is not sliced only names it.
    else if (separator)
      entries.get(above.replace(/\.[^.]*$/, ""))!.children.set(above.split(".").at(-1)!, entry);
  }
  trees.set(definition, entries);
  return entries;
}

const rootOf = (definition: StructureDefinition): Entry => [...entriesOf(definition).values()][0]!;
const maxOf = ({ element: { max = "*" } }: Entry): number => (max === "*" ? Infinity : Number(max));

function isClosedByAuthor({ definition, element, slices }: Entry): boolean {
  const stated = (id = "") => definition.differential?.element.find((other) => other.id === id);
  const isShorthand = (name: string) => stated(element.id!.replace(/[^.]*$/, name)) !== undefined;
  const isAsked =
    stated(element.id)?.slicing?.rules === "closed" ||
    (element.slicing?.rules === "closed" &&
      /:.*\./.test(element.id!) &&
      [...slices.keys()].some(isShorthand));
  return isAsked && slices.size > 0;
}

function typesOf({ element }: Entry) {
  return (element.type ?? []).map((type) => {
    const named = type.extension?.find(({ url }) => url.endsWith("-fhir-type"));
    const code = named?.valueUrl ?? named?.valueUri ?? type.code.replace(CORE, "");
    // R4 types Resource.id as a string, and says in prose that it is an id.
    return {
      ...type,
      code: { "Resource.id": "id", "Element.id": "string" }[element.base?.path ?? ""] ?? code,
    };
  });
}

/** The first that is no mere copy of the last, which is the base type's. */
function narrowest<Item>(items: Item[], text: (item: Item) => string): Item | undefined {
  return items.find((item) => text(item) !== text(items.at(-1)!)) ?? items[0];
}

export function publishedView(profile: StructureDefinition, find: Find): TypeView {
  const roots = (url: string | undefined): Entry[] => {
    const definition = url ? find(url.includes(":") ? url : CORE + url) : undefined;
    return definition?.snapshot ? [rootOf(definition)] : [];
  };

  function referenced({ element, definition }: Entry): Entry[] {
    const id = element.contentReference?.split("#")[1]?.replace(/:[^.]*/g, "");
    if (!id) return [];
    const declaring = definition.derivation === "constraint" ? find(CORE + id.split(".")[0])! : definition;
    return [entriesOf(declaring).get(id)!];
  }

  /** In both lists, the most specific entry comes first. */
  function elementView(name: string, own: Entry[], common: Entry[] = []): ElementView {
    const all = [...own, ...common];
    const targets = all.flatMap(referenced);
    const typed = [...all, ...targets].filter(({ element }) => element.type);
    const slicings = own.flatMap(({ element }) => element.slicing ?? []);
    const rules = ["closed", "openAtEnd"].find((rule) => slicings.some((item) => item.rules === rule));
    const discriminators = sorted(
      slicings[0]?.discriminator?.map(({ type, path }) => `${type}:${path}`) ?? [],
    );
    const slices = new Map(
      sorted(own.flatMap((entry) => [...entry.slices.keys()])).map((sliceName) => [
        sliceName,
        own.flatMap((entry) => entry.slices.get(sliceName) ?? []),
      ]),
    );
    let min = Math.max(...own.map(({ element }) => element.min ?? 0));
    let codes = sorted(typesOf(typed[0] ?? own[0]!).map(({ code }) => code));
    if (codes.length === 0) codes = ["Base"];
    let typeSlices: Entry[] = [];
    const hasType = (code: string) => (entry: Entry) => typesOf(entry).some((type) => type.code === code);
    if (name.endsWith("[x]")) {
      codes = codes.filter((code) => typed.every(hasType(code)));
      if (discriminators.every((item) => item.startsWith("type:"))) {
        typeSlices = [...slices.values()].flat();
        slices.clear();
        const required = typeSlices.filter(({ element }) => element.min);
        if (required.length > 0) min = 1;
        codes = codes.filter(
          (code) =>
            required.every(hasType(code)) &&
            !typeSlices.filter((entry) => maxOf(entry) === 0).some(hasType(code)) &&
            own.filter(isClosedByAuthor).every(({ slices }) => [...slices.values()].some(hasType(code))),
        );
      }
    }
    const ordered = slicings.some((item) => item.ordered);
    return {
      facts: {
        min,
        max: codes.length === 0 ? 0 : Math.min(...all.map(maxOf)),
        slicing: slicingFact(name, slices.size, { discriminators, ...(rules && { rules }), ordered }),
      },
      types: new Map(
        codes.map((code) => [
          code,
          variantView(code, [...typeSlices.filter(hasType(code)), ...all], targets),
        ]),
      ),
      slices: new Map(
        [...slices].map(([sliceName, entries]) => [sliceName, elementView(name, entries, all)]),
      ),
    };
  }

  function variantView(code: string, entries: Entry[], targets: Entry[]): TypeView {
    const urls = (key: "profile" | "targetProfile"): string[] =>
      narrowest(
        entries
          .map((entry) => typesOf(entry).flatMap((type) => (type.code === code && type[key]) || []))
          .filter((list) => list.length > 0),
        (list) => list.map(unversioned).join(),
      ) ?? [];
    const profiles = urls("profile");
    const implied = [...(profiles.length === 1 ? roots(profiles[0]) : []), ...targets, ...roots(code)];
    return typeView(entries, implied, profiles, urls("targetProfile"));
  }

  function typeView(entries: Entry[], implied: Entry[], profiles: string[], targets: string[]): TypeView {
    const all = [...entries, ...implied];
    const elements = all.map(({ element }) => element);
    const stated = (prefix: string): unknown =>
      elements.flatMap(Object.entries).find(([key]) => key.startsWith(prefix))?.[1];
    const bindings = elements.flatMap((element) => element.binding ?? []);
    const strongest = STRENGTHS.find((strength) => bindings.some((item) => item.strength === strength));
    const binding = narrowest(
      bindings.filter(({ strength }) => strength === strongest),
      ({ valueSet = "" }) => unversioned(valueSet),
    );
    const ofCore = all.flatMap(
      ({ definition, element }) => (definition.url.startsWith(CORE) && element.constraint) || [],
    );
    const invariants = elements
      .flatMap((element) => element.constraint ?? [])
      .map((rule) => {
        const original = rule.key === "ele-1" ? roots("Element")[0]!.element.constraint! : ofCore;
        return (
          ((rule.key === "ele-1" || rule.source?.startsWith(CORE)) &&
            original.find(({ key }) => key === rule.key)) ||
          rule
        );
      });
    return {
      facts: {
        profiles: sorted(profiles.map(unversioned)),
        targets: sorted(targets.map(unversioned)),
        ...Object.fromEntries(
          ["fixed", "pattern", "minValue", "maxValue", "maxLength"].map((key) => [key, stated(key)]),
        ),
        binding: binding?.valueSet && `${binding.strength} ${unversioned(binding.valueSet)}`,
        invariants: sorted(
          invariants.map(({ key, severity, expression }) => `${key} ${severity} ${expression}`),
        ),
        mustSupport: entries.some(({ element }) => element.mustSupport && element.path.includes(".")),
      },
      isExpanded: entries.some(({ definition, children }) => definition === profile && children.size > 0),
      children: () =>
        new Map(
          sorted(all.flatMap(({ children }) => [...children.keys()])).map((name) => [
            name,
            elementView(
              name,
              all.flatMap(({ children }) => children.get(name) ?? []),
            ),
          ]),
        ),
    };
  }

  const lineage = [rootOf(profile)];
  for (const { definition } of lineage) {
    if (definition.derivation === "constraint") lineage.push(...roots(definition.baseDefinition));
  }
  const ancestors = roots(lineage.at(-1)!.definition.baseDefinition);
  return typeView(
    lineage,
    ancestors.filter(({ definition }) => definition.id === "DomainResource"),
    [],
    [],
  );
}
