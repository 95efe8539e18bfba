import { isModifier } from "../emit/guards/extension.js";
import { contextInvariantsOf, statedContextsOf } from "../model/extension-contexts.js";
import type { PackageContent } from "../emit/package-modules.js";
import { isExportable } from "../emit/types/value-sets.js";
import type { Models } from "../model/models.js";
import { isProfile, valuesOf } from "../model/queries.js";
import type { Structure, ValueSet } from "../model/types.js";
import { requiredValueSet } from "../model/value-sets.js";
import { DEFAULT_VERSION } from "../versions/index.js";
import { codeSetOf } from "./code-set.js";
import { BLANK, partStep, startOfChildren, startOfPart, type Element, type Elements } from "./element.js";
import { Keys } from "./keys.js";
import { ModelElements } from "./model-elements.js";
import { questionnaireRecord } from "./questionnaires.js";
import {
  isSame,
  PROSE,
  proseDigest,
  unlessEmpty,
  type CodeSet,
  type Constraints,
  type DefinitionRecord,
  type Delta,
  type Rules,
} from "./records.js";

type Content = Omit<PackageContent, "needs">;
type Shorten = (prose: string) => string;

/** The effective constraints of a package's definitions. With `digestsProse`, in the form for a lock. */
export function constraintsOf(models: Models, content: Content, digestsProse = false): Constraints {
  const { package: guide, questionnaires = [] } = content;
  const { fhirVersion } = models.library.core;
  const keys = new Keys(models, guide);
  const elements = new ModelElements(keys);
  const shorten: Shorten = digestsProse ? proseDigest : (prose) => prose;
  for (const structure of content.structures) keys.structure(structure);
  // The map grows as definitions mention others.
  const definitions: [string, DefinitionRecord][] = [];
  for (const [key, structure] of keys.structures)
    definitions.push([key, recordOf(structure, elements, shorten)]);

  const own = content.allValueSets ? guide.list("ValueSet").map((item) => models.valueSets.of(item)) : [];
  const bound = content.structures.flatMap(valuesOf).flatMap((value) => requiredValueSet(value) ?? []);
  const exported = new Set<ValueSet>([...own, ...bound]);
  for (const valueSet of exported) keys.valueSet(valueSet, false);
  const valueSets = [...keys.valueSets]
    .filter(([, valueSet]) => keys.enforced.has(valueSet) || exported.has(valueSet))
    .map(([key, valueSet]): [string, CodeSet] => {
      const isExported = exported.has(valueSet) && isExportable(valueSet);
      const name = isExported ? models.names(guide).valueSet(valueSet) : undefined;
      return [key, { name, isOwn: valueSet.package === guide || undefined, ...codeSetOf(valueSet, models) }];
    });
  return {
    guide: `${guide.id}@${guide.version}`,
    ...(fhirVersion !== DEFAULT_VERSION && { fhirVersion: fhirVersion.name }),
    definitions: byKey(definitions),
    valueSets: byKey(valueSets),
    ...(questionnaires.length > 0 && {
      questionnaires: byKey(questionnaires.map((each) => [each.canonical, questionnaireRecord(each)])),
    }),
  };
}

function byKey<Item>(entries: [string, Item][]): Record<string, Item> {
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function parentsOf({ parent }: Structure): string[] {
  return parent && isProfile(parent) ? [parent.url, ...parentsOf(parent)] : [];
}

function recordOf(structure: Structure, elements: ModelElements, shorten: Shorten): DefinitionRecord {
  const { keys } = elements;
  const { kind, type, base, source } = structure;
  const { name, version, date, status, title, description } = source.resource;
  const isOwn = structure.package === keys.guide;
  const start = isProfile(structure) ? elements.root(base) : BLANK;
  const contexts = statedContextsOf(structure).map((context) => `${context.type} ${context.expression}`);
  return {
    name: isOwn ? structure.name : name,
    computableName: isOwn && name !== structure.name ? name : undefined,
    dependency: isOwn ? undefined : `${structure.package.id}@${structure.package.version}`,
    kind,
    type,
    base: isProfile(structure) ? keys.structure(base) : undefined,
    parents: unlessEmpty(parentsOf(structure)),
    imposes: unlessEmpty(
      structure.imposed.map((use) => (use.structure ? keys.structure(use.structure) : use.url)),
    ),
    isAbstract: structure.isAbstract || undefined,
    contexts: unlessEmpty(contexts.sort()),
    contextInvariants: unlessEmpty(contextInvariantsOf(structure, keys.models.library.core.fhirVersion)),
    isModifier: (kind === "extension" && isModifier(structure)) || undefined,
    ...(isOwn && { version, date, status, title }),
    description: isOwn && typeof description === "string" ? shorten(description) : undefined,
    elements: deltasOf(structure, start, elements, shorten),
  };
}

function deltasOf(
  structure: Structure,
  rootStart: Element,
  elements: ModelElements,
  shorten: Shorten,
): Record<string, Delta> {
  const deltas = new Map<string, Delta>();
  const above = new Map<Elements, string>();
  const rootOf = (key: string): Element | undefined => {
    const found = elements.keys.find(key);
    return found && elements.root(found);
  };

  const visit = (id: string, element: Element, start: Element): void => {
    if (element === start) return;
    const delta = difference(element.rules, start.rules, shorten);
    const children = element.children();
    const starts = id === structure.type ? start.children() : startOfChildren(delta, start, rootOf);
    const repeats = children === starts ? undefined : above.get(children);
    const names = [...children.keys()];
    const declares = repeats === undefined && !isSame(names, [...starts.keys()]);
    const entry = { ...delta, ...(repeats && { repeats }), ...(declares && { children: names }) };
    if (Object.keys(entry).length > 0) deltas.set(id, entry);

    if (children !== starts && repeats === undefined) {
      above.set(children, id);
      for (const [name, child] of children) visit(`${id}.${name}`, child, starts.get(name) ?? BLANK);
      above.delete(children);
    }
    for (const [name, part] of element.parts())
      visit(id + partStep(id, element.rules, name), part, startOfPart(element, start, name));
  };
  visit(structure.type, elements.root(structure), rootStart);
  return Object.fromEntries(deltas);
}

function difference(rules: Rules, start: Rules, shorten: Shorten): Delta {
  const names = Object.keys({ ...rules, ...start }) as (keyof Rules)[];
  const prose: readonly string[] = PROSE;
  return Object.fromEntries(
    names
      .filter((name) => !isSame(rules[name], start[name]))
      .map((name) => {
        const value = rules[name];
        return [name, typeof value === "string" && prose.includes(name) ? shorten(value) : (value ?? null)];
      }),
  );
}
