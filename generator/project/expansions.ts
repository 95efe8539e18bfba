// Brings the expansions of a terminology server into a library.
import { compareText, valuesAt } from "../common/json.js";
import { InputError } from "../errors.js";
import { referencesOf } from "../load/dependencies/canonical-references.js";
import { expansionKey, type ServerExpansions } from "../load/expansions.js";
import type { Definition, FhirPackage, Library } from "../load/library.js";
import { closureOf } from "../model/closure.js";
import { Models } from "../model/models.js";
import { valuesOf } from "../model/queries.js";
import { requiredValueSet } from "../model/value-sets.js";
import { TerminologyError } from "../runtime/terminology.js";
import type { Source } from "../snapshot/differential.js";
import type { AnyDefinition } from "../snapshot/faults.js";
import { emptyExpansion, isFinite, type Expansion } from "../terminology/expansion.js";
import { grammarOf } from "../terminology/grammars.js";
import { connectionTo, CREDENTIALS_ADVICE } from "../terminology/server/connection.js";
import { expander, type Question } from "../terminology/server/fetch-expansions.js";
import { partsOf, subjectOf, withParts, type Named } from "../terminology/server-expansions.js";
import { Terminology } from "../terminology/terminology.js";

export interface ExpandOptions {
  readonly server: string | undefined;
  readonly offline?: boolean;
  /** Ask again about what is stored. */
  readonly refresh?: boolean;
  /** Whether a server that cannot be used is an error, and not a warning. */
  readonly needsServer?: boolean;
  readonly onProgress?: ((message: string) => void) | undefined;
}

export interface Expanded {
  /** Those of the library, and the new ones. */
  readonly expansions: ServerExpansions;
  /** The keys of those that the definitions need. */
  readonly needed: ReadonlySet<string>;
  readonly warnings: readonly string[];
}

/** Asks about each value set that the guards of `sources` enforce, and that is neither known offline nor stored. */
export async function expandFor(
  library: Library,
  sources: readonly AnyDefinition[],
  { server, offline, refresh = false, needsServer = false, onProgress }: ExpandOptions,
): Promise<Expanded> {
  const expansions = new Map(library.expansions);
  const needed = new Set<string>();
  const problems = new Map<Named, string>();
  const warnings = new Set<string>();
  const models = new Models({ ...library, expansions: undefined });
  const usable = models.valueSets.terminology.library;
  const enforced = [...new Set([...enforcedBy(sources, models), ...ofAnswers(sources, models)])];
  const ofCore = enforced.length > 0 ? enforcedByCore(library) : new Set<Named>();
  let ask: Promise<ReturnType<typeof expander>> | undefined;

  /** What is known of a value set from its definition, and from the expansions of its parts. */
  const composed = (named: Named): Expansion => {
    if (typeof named === "string") return emptyExpansion(true);
    const others = new Map(expansions);
    others.delete(expansionKey(subjectOf(named, usable)));
    return knownOf(named, new Terminology({ ...usable, expansions: others }));
  };

  async function settle(named: Named): Promise<void> {
    const known = composed(named);
    const isByGrammar = !known.unknown && [...known.open].every(grammarOf) && isWholeSystems(named);
    if (isFinite(known) || isByGrammar) return;
    const subject = subjectOf(named, usable);
    const key = expansionKey(subject);
    needed.add(key);
    if (expansions.has(key) && !refresh) return;
    if (server === undefined || offline) {
      const advice = server
        ? "--offline forbids asking the server."
        : "Generate with --terminology to add it.";
      problems.set(named, `It is not among the stored expansions. ${advice}`);
      return;
    }
    onProgress?.(`Expanding ${subject.valueSet}`);
    const resource = typeof named === "string" ? undefined : openPartOf(named, usable, expansions);
    const { entry, problem } = await (
      await (ask ??= connectionTo(server).then(expander))
    )({ subject, resource });
    // Codes that were once had are not given up because a server has none today.
    if (problem && expansions.get(key)?.codes) {
      warnings.add(`The value set ${subject.valueSet} keeps its stored codes. ${problem}`);
      return;
    }
    if (entry) expansions.set(key, entry);
    if (problem) problems.set(named, problem);
  }

  // The parts come first, as a value set often needs nothing more.
  const waiting = new Set([...withParts(enforced, usable)].filter((named) => !ofCore.has(named)));
  try {
    while (waiting.size > 0) {
      const ready = [...waiting].filter(
        (named) => typeof named === "string" || !partsOf(named, usable).some((part) => waiting.has(part)),
      );
      // Value sets that include one another are never ready.
      const next = ready.length > 0 ? ready : [...waiting];
      await Promise.all(next.map(settle));
      for (const named of next) waiting.delete(named);
    }
  } catch (error) {
    if (!(error instanceof TerminologyError)) throw error;
    const message = error.kind === "unauthorized" ? `${error.message} ${CREDENTIALS_ADVICE}` : error.message;
    if (needsServer) throw new InputError(message);
    warnings.add(`${message} The value sets that are not stored stay not-checked.`);
  }
  for (const named of enforced) {
    const problem = problems.get(named);
    if (problem)
      warnings.add(`The value set ${subjectOf(named, usable).valueSet} is not expanded. ${problem}`);
  }
  return { expansions, needed, warnings: [...warnings].sort(compareText) };
}

/** A malformed definition is reported where it is used. No server can mend it, so it counts as known. */
function knownOf(definition: Definition<"ValueSet">, terminology: Terminology): Expansion {
  try {
    return terminology.expand(definition);
  } catch (error) {
    if (error instanceof InputError) return emptyExpansion();
    throw error;
  }
}

function isWholeSystems(named: Named): boolean {
  return typeof named !== "string" && valuesAt(named.resource, "compose.include.filter").length === 0;
}

/** The definition without the includes that are known already, whose code systems a server may lack. */
function openPartOf(
  definition: Definition<"ValueSet">,
  library: Library,
  expansions: ServerExpansions,
): Question["resource"] {
  const { resourceType, url, version, name, status, compose, extension } = definition.resource;
  if (!compose?.include?.length) return undefined;
  const terminology = new Terminology({ ...library, expansions });
  const isOpen = (part: (typeof compose.include)[number]): boolean => {
    const resource = { resourceType, status, compose: { ...compose, include: [part] } };
    return !isFinite(knownOf({ ...definition, resource }, terminology));
  };
  // What an exclude takes from the known includes, the server alone can tell.
  const open = compose.exclude?.length ? [] : compose.include.filter(isOpen);
  const include = open.length > 0 ? open : compose.include;
  return { resourceType, extension, url, version, name, status, compose: { ...compose, include } };
}

/** The value sets whose members decide a verdict, in the guards of some definitions and of all that they need. */
function enforcedBy(sources: readonly AnyDefinition[], models: Models): Named[] {
  const structures = closureOf(
    sources
      .filter((source): source is Source => source.resource.resourceType === "StructureDefinition")
      .flatMap((source) => models.available(source) ?? []),
    models,
  );
  const values = [...structures].flatMap(valuesOf);
  const bound = values
    .flatMap((value) => [requiredValueSet(value), value.allowedUnits, ...(value.binding?.limits ?? [])])
    .flatMap((valueSet) => (valueSet ? models.valueSets.sourcesOf(valueSet) : []));
  const inInvariants = values
    .flatMap(({ invariants }) => invariants)
    .flatMap(({ expression = "", source }) =>
      [...expression.matchAll(/memberOf\s*\(\s*'([^']+)'/g)].map(([, url = ""]) =>
        namedBy(url, source.package, models),
      ),
    );
  return [...new Set([...bound, ...inInvariants])];
}

/** The value sets that the Questionnaires among some definitions take their answers from. */
function ofAnswers(sources: readonly AnyDefinition[], models: Models): Named[] {
  return sources
    .filter((source) => source.resource.resourceType === "Questionnaire" && models.isUsable(source))
    .flatMap((source) => valueSetsNamedIn(source, models));
}

function valueSetsNamedIn(source: AnyDefinition, library: Pick<Library, "resolve">): Named[] {
  return referencesOf(source).flatMap(({ kind, canonical }) =>
    kind === "ValueSet" ? [namedBy(canonical, source.package, library)] : [],
  );
}

function namedBy(canonical: string, from: FhirPackage, { resolve }: Pick<Library, "resolve">): Named {
  return resolve("ValueSet", canonical, from) ?? canonical;
}

/** The package of base FHIR is built once for everyone, so the value sets that it enforces stay as they are. */
function enforcedByCore(library: Library): Set<Named> {
  const named = library.core
    .list("StructureDefinition")
    .flatMap((source) => valueSetsNamedIn(source, library));
  return withParts(named, library);
}
