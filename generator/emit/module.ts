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

/**
 * The runtime's types name those of the default version. For these entries of the runtime, the package of any
 * other version has a module that exports the same under that version's types.
 */
export const RETYPED_ENTRIES: ReadonlyMap<string, string> = new Map([
  [RUNTIME, "runtime"],
  [`${RUNTIME}/client`, "client"],
]);

/** Where the packages of a version get what an entry of the runtime exports. Any other module stays as it is. */
export function entryFor(version: FhirVersion, module: string): string {
  const path = version === DEFAULT_VERSION ? undefined : RETYPED_ENTRIES.get(module);
  return path ? moduleId(coreNameOf(version), path) : module;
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

  #nameOf({ name, module: home, typeOnly }: Ref): string {
    const module = typeOnly ? entryFor(this.version, home) : home;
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
