import { transform } from "sucrase";
import type { Code, Ref } from "../code/code.js";
import { splitCanonical, urlOf } from "../common/canonical.js";
import { textsAt, valuesAt } from "../common/json.js";
import { emitGuards } from "../emit/guards/index.js";
import { Links, RUNTIME } from "../emit/links.js";
import { moduleId } from "../emit/module.js";
import { definitionRef, emitQuestionnaireGuard } from "../emit/questionnaires/guard.js";
import type { Library } from "../load/library.js";
import { missingModifiersOf } from "../model/extension-contexts.js";
import { globalsOf } from "../model/globals.js";
import { Models } from "../model/models.js";
import type { Structure, Value } from "../model/types.js";
import { definitionMeant, hasSeveralVersions } from "../model/versions.js";
import { questionnaireMeant, questionnaireOf, type Questionnaire } from "../questionnaires/questionnaires.js";
import * as guards from "../runtime/guards.js";
import { checkHash, UrlTable } from "../runtime/guards.js";
import { withQuestionnaires } from "../runtime/questionnaires.js";
import { definitionFault, type AnyDefinition, type Fault } from "../snapshot/faults.js";
import { CodeRules } from "./code-rules.js";
import { systemIn } from "./code-systems.js";
import { codingCheck } from "./coding-check.js";
import { Linker, type Compiled } from "./linker.js";
import { LookupLog } from "./lookup-log.js";

const DATATYPES = ["guards/datatypes", "guards/other-datatypes"];

/** How many unknown URLs are remembered. The input can hold any number of them. */
const MAX_MISSES = 10_000;

/** Remembers which structure each module is for, and gives each of the core's extensions one of its own. */
class MemoryLinks extends Links {
  readonly owners = new Map<string, Structure>();

  constructor(
    models: Models,
    guideName: Links["guideName"],
    readonly codeRules: CodeRules,
  ) {
    super(models, guideName);
  }

  override codeChecks(value: Value, variable: Code, isRoot: boolean): Code[] {
    return this.codeRules.statementsFor(value, variable, isRoot);
  }

  override guardPath(structure: Structure): string {
    const path = structure.kind === "extension" ? `guards/${structure.name}` : super.guardPath(structure);
    this.owners.set(moduleId(this.packageName(structure.package), path), structure);
    return path;
  }
}

/** The engine starts over after a failure, with new module ids, since the old modules may be half loaded. */
function linksFor(models: Models, codeRules: CodeRules): MemoryLinks {
  const start = models.options.failures?.size ?? 0;
  return new MemoryLinks(
    models,
    (fhirPackage) => `guide-${start}-${models.library.packages.indexOf(fhirPackage)}`,
    codeRules,
  );
}

/** Runs the code that `generate` would write, compiled in memory as each definition is first needed. */
export class Engine implements guards.Scope {
  readonly isComplete = true;
  readonly checkHash = checkHash;
  readonly checkNesting = guards.checkNesting;
  readonly entries: guards.Scope["entries"];
  readonly checkCoding = codingCheck((url) => {
    const facts = systemIn(this.models.library, url);
    this.log.add({ kind: "system", url, facts });
    return facts;
  });
  readonly checkGlobals: guards.Check;
  readonly log = new LookupLog();
  /** What went wrong with a terminology server. */
  readonly notices = new Set<string>();
  readonly #codeRules = new CodeRules(() => this.models, this.log);
  readonly codeChecks = this.#codeRules.checks;
  readonly memberOf = this.codeChecks.memberOf;
  #models: Models;
  #links: MemoryLinks;
  /** The definition whose module is being compiled. */
  #compiling: Structure | undefined;
  readonly #linker = new Linker((id) => this.#compile(id));
  readonly #found = new UrlTable<guards.Definition>();
  /** By the id of their module. */
  readonly #questionnaires = new Map<string, Questionnaire>();
  readonly #misses = new Set<string>();
  #named: ReadonlySet<string> | undefined;

  /** `others` are the engines of a config's other FHIR versions: see `engineFor`. `sound` is known to have no faults. */
  constructor(
    models: Models,
    readonly others: readonly Engine[] = [],
    readonly sound: ReadonlySet<AnyDefinition> = new Set(),
  ) {
    this.#models = models;
    this.#links = linksFor(models, this.#codeRules);
    const { entries } = models.library.core.fhirVersion;
    this.entries = guards[entries];
    this.log.add({ kind: "entries", name: entries });
    const globals = globalsOf(models.library, models.library.guides);
    this.checkGlobals = withQuestionnaires(globals && guards.globalsCheck(globals));
    if (globals) this.log.add({ kind: "globals", globals });
  }

  get models(): Models {
    return this.#models;
  }

  /** The faults of all the guides' definitions, and of those of their dependencies that have been used so far. */
  get faults(): readonly Fault[] {
    const { library, options } = this.models;
    // A failure of igsmith's own can cost a sound definition its parent.
    for (const guide of library.guides)
      this.models.verify(
        guide,
        (definition) => options.failures !== undefined || !this.sound.has(definition),
      );
    return [...this.models.faults, ...this.others.flatMap(({ faults }) => faults)];
  }

  /** Missing dependencies, `faults`, and what else is wrong in the definitions. */
  get warnings(): string[] {
    void this.faults;
    return [
      ...this.models.library.warnings,
      ...this.models.warnings,
      ...this.notices,
      ...this.others.flatMap(({ warnings }) => warnings),
    ];
  }

  find(key: string): guards.Definition | undefined {
    const known = this.#found.get(key);
    if (known !== undefined || this.#misses.has(key)) return known;
    const source = this.sourceOf(key);
    const structure = source && this.models.available(source);
    if (structure && this.#links.hasDefinition(structure)) {
      const definition = this.#definitionOrNone(structure);
      if (!definition) return this.find(key);
      const { module, name } = this.#links.definition(structure);
      const hasVersions = key === structure.url && hasSeveralVersions(this.models.library, key);
      this.#found.add(key, hasVersions ? guards.anyVersion(definition) : definition);
      this.log.add({ kind: "definition", key, module, name, hasVersions });
      return this.#found.get(key);
    }
    const questionnaire = source ? undefined : this.#questionnaireOrNone(key);
    if (questionnaire) return questionnaire;
    if (this.#misses.size >= MAX_MISSES) this.#misses.clear();
    this.#misses.add(key);
    this.log.add({ kind: "no definition", key });
    return undefined;
  }

  /** It looks at every profile, compiled or not, so that a verdict does not depend on what was checked before. */
  isNamed(url: string): boolean {
    if (!this.#named) {
      this.#named = extensionsNamedIn(this.models.library);
      this.log.add({ kind: "named extensions", urls: this.#named });
    }
    return this.#named.has(url);
  }

  /** The definition that a URL, `url|version`, `url profile` or the name of a resource means. */
  sourceOf(key: string): Structure["source"] | undefined {
    const { library, snapshots } = this.models;
    if (!key.includes(":")) return snapshots.type(key);
    const [url = "", profile] = key.split(" ", 2);
    if (profile === undefined) return definitionMeant(library, key);
    const from = (definitionMeant(library, profile) ?? definitionMeant(library, urlOf(profile)))?.package;
    return from && from !== library.core ? snapshots.resolve({ url, from }) : undefined;
  }

  definition(structure: Structure): guards.Definition {
    return this.exported((links) => links.definition(structure)) as guards.Definition;
  }

  /** A value that an emitted module exports, such as a slice with its matcher. */
  exported(refOf: (links: Links) => Ref): unknown {
    const { module, name } = refOf(this.#links);
    return this.#linker.load(module)[name];
  }

  /** If igsmith fails on a definition, it starts over without that one, and gives undefined. */
  #definitionOrNone(structure: Structure): guards.Definition | undefined {
    this.#compiling = undefined;
    try {
      return this.definition(structure);
    } catch (error) {
      const { library, options } = this.models;
      const culprit = [this.#compiling, structure].find((item) => item && item.package !== library.core);
      if (!culprit || options.failures?.has(culprit.source)) throw error;
      const failures = new Map(options.failures).set(culprit.source, error);
      this.#models = new Models(library, { ...options, failures });
      this.#links = linksFor(this.#models, this.#codeRules);
      this.#models.available(culprit.source);
      return undefined;
    }
  }

  /** A Questionnaire that igsmith fails on is reported, and is not there. */
  #questionnaireOrNone(key: string): guards.Definition | undefined {
    const source = questionnaireMeant(this.models.library, key);
    if (!source) return undefined;
    try {
      const questionnaire = questionnaireOf(this.models, source);
      if (!questionnaire) return undefined;
      const { module, name } = definitionRef(this.#links, questionnaire);
      this.#questionnaires.set(module, questionnaire);
      this.#found.add(key, this.#linker.load(module)[name] as guards.Definition);
      this.log.add({ kind: "definition", key, module, name, hasVersions: false });
    } catch (error) {
      this.models.report(definitionFault(source, error));
    }
    return this.#found.get(key);
  }

  #holdsDatatypes(id: string): boolean {
    return DATATYPES.some((path) => moduleId(this.#links.coreName, path) === id);
  }

  #structuresIn(id: string): [Structure, ...Structure[]] {
    const owner = this.#links.owners.get(id) as Structure;
    if (!this.#holdsDatatypes(id)) return [owner];
    const sources = this.models.library.core
      .list("StructureDefinition")
      .filter(({ resource: { kind, abstract, type, derivation } }) =>
        kind === "complex-type"
          ? derivation !== "constraint" || type === "Quantity"
          : kind === "resource" && abstract,
      );
    const all = sources.map((source) => this.models.structure(source));
    return all.filter(
      (structure) => moduleId(this.#links.coreName, this.#links.guardPath(structure)) === id,
    ) as [Structure, ...Structure[]];
  }

  #compile(id: string): Compiled {
    this.#compiling = this.#links.owners.get(id);
    const questionnaire = this.#questionnaires.get(id);
    const module = questionnaire
      ? emitQuestionnaireGuard(this.#links, questionnaire)
      : emitGuards(this.#links, this.#structuresIn(id)).module;

    // The runtime and the datatypes are bound once, which lets V8 inline them. Other modules may form
    // circles, so their exports are read at each use.
    const imported: string[] = [];
    const bindings = new Set<string>();
    const nameOf = ({ name, module: from, typeOnly }: Ref): string => {
      if (from === id || typeOnly) return name;
      if (!imported.includes(from)) imported.push(from);
      const holder = `$${imported.indexOf(from)}`;
      if (!from.startsWith(RUNTIME) && !this.#holdsDatatypes(from)) return `${holder}.${name}`;
      bindings.add(`const ${name}${holder} = ${holder}.${name};`);
      return name + holder;
    };
    const body = module.statements
      .map((statement) => statement.print(nameOf).replace(/^(\/\*\*[^]*?\*\/\n)?export /, ""))
      .join("\n");
    const source = [
      '"use strict";',
      ...bindings,
      transform(body, { transforms: ["typescript"], disableESTransforms: true }).code,
      `return { ${[...module.declared].join(", ")} };`,
    ];
    const compiled = { imports: imported, source: source.join("\n") };
    this.log.add({ kind: "module", id, ...compiled });
    return compiled;
  }
}

function extensionsNamedIn({ packages, core }: Library): Set<string> {
  const canonicals = packages
    .flatMap((from) => from.list("StructureDefinition"))
    .flatMap(({ resource }) =>
      ["differential", "snapshot"].flatMap((part) => valuesAt(resource, `${part}.element.type`)),
    )
    .filter((type) => textsAt(type, "code").includes("Extension"))
    .flatMap((type) => textsAt(type, "profile"));
  return new Set([
    ...canonicals.map((canonical) => splitCanonical(canonical).url),
    ...missingModifiersOf(core.fhirVersion),
  ]);
}
