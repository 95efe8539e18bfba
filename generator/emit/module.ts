import { posix } from "node:path";
import { code, Code, join, Ref } from "../code/code.js";
import { upperFirst } from "../model/naming/identifiers.js";
import { coreNameOf, DEFAULT_VERSION, type FhirVersion } from "../versions/index.js";

export const RUNTIME = "@igsmith/runtime";

/** Stands for the module of `@types/fhir` that is for the version of the package that imports it. */
export const FHIR_TYPES = "fhir";

export function fhirTypesOf({ slug }: FhirVersion): string {
  return `${FHIR_TYPES}/${slug}.js`;
}

/** An entry of the runtime whose types name those of the default version. */
export interface RetypedEntry {
  /** The module that exports its types for another version, in that version's base package. */
  readonly path: string;
  /** The runtime's file that holds those types. */
  readonly source: string;
  /** The functions that this module exports too. Each has a type that is named after it. */
  readonly functions: readonly string[];
}

export const RETYPED_ENTRIES: ReadonlyMap<string, RetypedEntry> = new Map([
  [
    RUNTIME,
    {
      path: "runtime",
      source: "src/fhir-types.ts",
      functions: ["composeBundle", "entriesOf", "invalidEntriesOf", "resolverFor", "toOperationOutcome"],
    },
  ],
  [`${RUNTIME}/client`, { path: "client", source: "src/client/methods.ts", functions: [] }],
]);

/** The module from which the packages of a version import something. Only the runtime's exports may be moved. */
export function homeIn(version: FhirVersion, { name, module, typeOnly }: Ref): string {
  const entry = version === DEFAULT_VERSION ? undefined : RETYPED_ENTRIES.get(module);
  return entry && (typeOnly || entry.functions.includes(name))
    ? moduleId(coreNameOf(version), entry.path)
    : module;
}

/** Names a module of a generated package. As a string, it is also how other packages import that module. */
export function moduleId(packageName: string, path: string): string {
  return `${packageName}/${path}`;
}

/** How the module at `path` of a package spells the id of another. */
export function specifierIn(packageName: string, path: string, module: string): string {
  if (!module.startsWith(`${packageName}/`)) return module;
  const relative = posix.relative(posix.dirname(`/${path}`), module.slice(packageName.length));
  return `${relative.startsWith(".") ? "" : "./"}${relative}.js`;
}

/** The imports of one module: collected as its code is printed, and aliased where names collide. */
export class Imports {
  readonly #taken: Set<string>;
  readonly #modules = new Map<string, Map<string, { alias: string; typeOnly: boolean }>>();
  #usesFhir = false;

  constructor(
    readonly version: FhirVersion,
    readonly packageName: string,
    readonly path: string,
    declared: Iterable<string>,
  ) {
    this.#taken = new Set(declared);
  }

  readonly print = (fragment: Code | Ref): string => code`${fragment}`.print((ref) => this.#nameOf(ref));

  /** The modules that are imported, as ids or bare specifiers. */
  get modules(): string[] {
    return [...this.#modules.keys()];
  }

  /** The import statements for all that has been printed. `specifier` says how to spell a module's id. */
  statements(
    specifier: (module: string) => string = (module) => specifierIn(this.packageName, this.path, module),
  ): string[] {
    const order = ([module]: [string, unknown]): string => (this.#isOwn(module) ? `~${module}` : module);
    const lines = [...this.#modules]
      .sort((a, b) => (order(a) < order(b) ? -1 : 1))
      .map(([module, names]) => {
        const allTypes = [...names.values()].every(({ typeOnly }) => typeOnly);
        const items = [...names]
          .sort(([a], [b]) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1))
          .map(
            ([name, { alias, typeOnly }]) =>
              new Code([
                `${typeOnly && !allTypes ? "type " : ""}${name}${alias === name ? "" : ` as ${alias}`}`,
              ]),
          );
        return code`import ${allTypes ? code`type ` : undefined}{ ${join(items)} } from ${specifier(module)};`.print();
      });
    return this.#usesFhir
      ? [code`import type * as fhir from ${fhirTypesOf(this.version)};`.print(), ...lines]
      : lines;
  }

  #isOwn(module: string): boolean {
    return module.startsWith(`${this.packageName}/`);
  }

  #nameOf(ref: Ref): string {
    const { name, module: home, typeOnly } = ref;
    const module = homeIn(this.version, ref);
    if (module === moduleId(this.packageName, this.path)) return name;
    if (module === FHIR_TYPES) {
      this.#usesFhir = true;
      return `fhir.${name}`;
    }
    const names = this.#modules.get(module) ?? new Map<string, { alias: string; typeOnly: boolean }>();
    this.#modules.set(module, names);
    const known = names.get(name);
    if (known) {
      known.typeOnly &&= typeOnly;
      return known.alias;
    }
    const prefix = home.startsWith(RUNTIME)
      ? "runtime"
      : home.startsWith(coreNameOf(this.version))
        ? "base"
        : "other";
    const prefixed = (/^[A-Z]/.test(name) ? upperFirst(prefix) : prefix) + upperFirst(name);
    let alias = name;
    for (let count = 1; this.#taken.has(alias); count++)
      alias = count === 1 ? prefixed : `${prefixed}${count}`;
    this.#taken.add(alias);
    names.set(name, { alias, typeOnly });
    return alias;
  }
}
