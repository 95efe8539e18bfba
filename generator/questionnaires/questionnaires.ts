import type * as fhir from "fhir/r4.js";
import { splitCanonical } from "../common/canonical.js";
import { compareText, remembered, textOf, type JsonObject } from "../common/json.js";
import { versionOf } from "../load/dependencies/resolve.js";
import type { Definition, FhirPackage, Library } from "../load/library.js";
import { bestMatch, compareVersions } from "../load/packages/versions.js";
import type { Models } from "../model/models.js";
import type { ValueSet } from "../model/types.js";
import { ValueSets } from "../model/value-sets.js";
import { problemOf } from "../model/usable-definitions.js";
import type { CodeSet } from "../runtime/guards.js";
import { objectsIn, readForm, type Form } from "../runtime/questionnaires.js";
import { Terminology } from "../terminology/terminology.js";
import { withVariables } from "./variables.js";

export type QuestionnaireSource = Definition<"Questionnaire">;

/** A Questionnaire that can be used. */
export interface Questionnaire {
  readonly source: QuestionnaireSource;
  readonly form: Form;
  /** What its responses call it: with its version where the package has a later one. */
  readonly canonical: string;
  /** The name of its export. It is given at first use, so that what was exported before goes first. */
  readonly name: string;
}

const known = new WeakMap<Models, Map<QuestionnaireSource, Questionnaire>>();

/** Undefined for a faulty Questionnaire, which is reported. */
export function questionnaireOf(models: Models, source: QuestionnaireSource): Questionnaire | undefined {
  if (!models.isUsable(source)) return undefined;
  const own = known.get(models) ?? new Map<QuestionnaireSource, Questionnaire>();
  known.set(models, own);
  return remembered(own, source, () => create(models, source));
}

/** The Questionnaires of a package that are wanted and can be used. */
export function questionnairesIn(
  models: Models,
  holder: FhirPackage,
  isWanted: (source: QuestionnaireSource) => boolean = () => true,
): Questionnaire[] {
  return holder
    .list("Questionnaire")
    .filter(isWanted)
    .flatMap((source) => questionnaireOf(models, source) ?? []);
}

function create(models: Models, source: QuestionnaireSource): Questionnaire {
  const { resource, package: holder } = source;
  const { url = "", version, name, id } = resource;
  const find = valueSetsSeenBy(models, source);
  const codeSets = new Map<ValueSet, CodeSet>();
  const form = readForm(resource as unknown as JsonObject, {
    valueSet(canonical) {
      const valueSet = find(canonical);
      return remembered(codeSets, valueSet, () => codeSetFor(valueSet));
    },
    expand: withVariables,
  }) as Form;
  const isLatest = holder.find("Questionnaire", url).at(-1) === source;
  const canonical = isLatest ? url : `${url}|${version}`;
  const wish = isLatest || !name ? name : `${name}_${String(version).replace(/\W+/g, "_")}`;
  return {
    source,
    form,
    canonical,
    get name() {
      return models.names(holder).other(canonical, wish, textOf(id) ?? url, "Questionnaire");
    },
  };
}

/** What a Questionnaire contains goes before the library, and is expanded in the same way. */
function valueSetsSeenBy(models: Models, source: QuestionnaireSource): (canonical: string) => ValueSet {
  const { resource, package: from, file } = source;
  const contained = objectsIn(resource.contained).map((inner) => {
    const url = textOf(inner.url) ?? `${resource.url}#${textOf(inner.id)}`;
    return { resource: { ...inner, url } as unknown as fhir.ValueSet, package: from, file };
  });
  const usable = contained.filter((definition) => !problemOf(definition));
  const inside = (kind: string, canonical: string): (typeof contained)[number] | undefined =>
    usable.find(
      ({ resource: { resourceType, id, url } }) =>
        resourceType === kind && [`#${id}`, url].includes(splitCanonical(canonical).url),
    );
  const resolve = ((kind, canonical, owner) =>
    inside(kind, canonical) ?? models.resolve(kind, canonical, owner)) as Library["resolve"];
  const own = new ValueSets(new Terminology({ ...models.library, resolve }), () => true);
  return (url) => (inside("ValueSet", url) ? own : models.valueSets).resolve({ url, from });
}

export function codeSetFor({ url, expansion: { systems, open, unknown }, anyCase }: ValueSet): CodeSet {
  const codes = Object.fromEntries([...systems].map(([system, concepts]) => [system, [...concepts.keys()]]));
  return {
    url,
    ...(systems.size > 0 && { codes }),
    ...((unknown || open.size > 0) && { open: unknown || [...open] }),
    ...(anyCase.length > 0 && { anyCase }),
  };
}

/** What a response means by `url` or `url|version`: a guide's own before a dependency's, and then the latest. */
export function questionnaireMeant(library: Library, canonical: string): QuestionnaireSource | undefined {
  const { url, version } = splitCanonical(canonical);
  const rank = (source: QuestionnaireSource): number => Number(!library.guides.includes(source.package));
  const all = library.packages
    .flatMap((from) => from.find("Questionnaire", url))
    .sort(
      (a, b) =>
        rank(a) - rank(b) ||
        compareVersions(versionOf(b), versionOf(a)) ||
        compareText(a.package.id, b.package.id),
    );
  const best = version === undefined ? undefined : bestMatch(version, all.map(versionOf));
  return all.find((source) => version === undefined || versionOf(source) === best);
}
