import { transform } from "sucrase";
import * as fhirpath from "../../packages/runtime/src/fhirpath/index.js";
import * as guards from "../../packages/runtime/src/guards/index.js";
import { sha1 } from "../../packages/runtime/src/guards/sha1.js";
import { UrlTable } from "../../packages/runtime/src/guards/url-table.js";
import type { Ref } from "../code/code.js";
import { emitGuards } from "../emit/guards/index.js";
import { Links, R4, RUNTIME } from "../emit/links.js";
import { moduleId } from "../emit/module.js";
import type { Structure } from "../model/model.js";
import type { Models } from "../model/models.js";
import { codingCheck } from "./code-systems.js";

type Exports = Record<string, unknown>;

const DATATYPES = ["guards/datatypes", "guards/other-datatypes"].map((path) => moduleId(R4, path));

/** How many URLs that name nothing are remembered. They come from instances, so there is no end to them. */
const MAX_MISSES = 10_000;

/** Remembers which structure each module is for, and gives each of R4's extensions one of its own. */
class MemoryLinks extends Links {
  readonly owners = new Map<string, Structure>();

  override guardPath(structure: Structure): string {
    const path = structure.kind === "extension" ? `guards/${structure.name}` : super.guardPath(structure);
    this.owners.set(moduleId(this.packageName(structure.package), path), structure);
    return path;
  }
}

/** Runs the code that `generate` would write, compiled in memory as each definition is first needed. */
export class Engine implements guards.Scope {
  readonly isComplete = true;
  readonly sha1 = sha1;
  readonly entries = guards.entries;
  readonly checkCoding: guards.Check;
  readonly #links: MemoryLinks;
  readonly #modules = new Map<string, Exports>([
    [`${RUNTIME}/guards`, guards],
    [`${RUNTIME}/fhirpath`, fhirpath],
  ]);
  readonly #found = new UrlTable<guards.Definition | null>();
  readonly #misses = new Set<string>();

  constructor(readonly models: Models) {
    this.checkCoding = codingCheck(models.library);
    this.#links = new MemoryLinks(
      models,
      (fhirPackage) => `guide-${models.library.packages.indexOf(fhirPackage)}`,
    );
  }

  find(key: string): guards.Definition | null | undefined {
    const known = this.#found.get(key);
    if (known !== undefined || this.#misses.has(key)) return known;
    const source = this.sourceOf(key);
    const structure = source && this.models.available(source);
    if (structure && this.#links.hasDefinition(structure)) {
      const definition = this.definition(structure);
      this.#found.add(key, definition);
      return definition;
    }
    if (this.#misses.size >= MAX_MISSES) this.#misses.clear();
    this.#misses.add(key);
    return undefined;
  }

  /** The definition that a URL, `url|version` or the name of a resource means. */
  sourceOf(key: string): Structure["source"] | undefined {
    const { library, snapshots } = this.models;
    if (!key.includes(":")) return snapshots.type(key);
    for (const from of [...library.guides, ...library.packages, library.core]) {
      const source = snapshots.resolve({ url: key, from });
      // A version that is not there is no match: the runtime tries the plain URL next, where that is allowed.
      if (source)
        return key.includes("|") && key !== `${source.resource.url}|${source.resource.version}`
          ? undefined
          : source;
    }
    return undefined;
  }

  definition(structure: Structure): guards.Definition {
    const ref = this.#links.definition(structure);
    const definition = this.#load(ref.module)[ref.name] as guards.Definition;
    for (const used of definition.uses?.() ?? [])
      if (typeof used === "string" && this.find(used) === undefined) this.#found.add(used, null);
    return definition;
  }

  /** A value that an emitted module exports, such as a slice with its matcher. */
  exported(refOf: (links: Links) => Ref): unknown {
    const { module, name } = refOf(this.#links);
    return this.#load(module)[name];
  }

  #structuresIn(id: string): [Structure, ...Structure[]] {
    const owner = this.#links.owners.get(id) as Structure;
    if (!DATATYPES.includes(id)) return [owner];
    const sources = this.models.library.core
      .list("StructureDefinition")
      .filter(({ resource: { kind, abstract, type, derivation } }) =>
        kind === "complex-type"
          ? derivation !== "constraint" || type === "Quantity"
          : kind === "resource" && abstract,
      );
    const all = sources.map((source) => this.models.structure(source));
    return all.filter((structure) => moduleId(R4, this.#links.guardPath(structure)) === id) as [
      Structure,
      ...Structure[],
    ];
  }

  #load(id: string): Exports {
    const known = this.#modules.get(id);
    if (known) return known;
    const { module } = emitGuards(this.#links, this.#structuresIn(id));
    const exports: Exports = {};
    this.#modules.set(id, exports);

    // The runtime and the datatypes are bound once, which lets V8 inline them. Other modules may form
    // circles, so their exports are read at each use.
    const imported: string[] = [];
    const bindings = new Set<string>();
    const nameOf = ({ name, module: from, typeOnly }: Ref): string => {
      if (from === id || typeOnly) return name;
      if (!imported.includes(from)) imported.push(from);
      const holder = `$${imported.indexOf(from)}`;
      if (!from.startsWith(RUNTIME) && !DATATYPES.includes(from)) return `${holder}.${name}`;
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
    const factory = new Function(...imported.map((_, index) => `$${index}`), source.join("\n")) as (
      ...modules: Exports[]
    ) => Exports;
    return Object.assign(exports, factory(...imported.map((from) => this.#load(from))));
  }
}
