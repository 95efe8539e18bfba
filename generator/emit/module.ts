import { posix } from "node:path";
import { code, Code, join, Ref } from "../code/code.js";
import { upperFirst } from "../model/naming/identifiers.js";

export const FHIR_TYPES = "fhir/r4.js";

/** Names a module of a generated package. As a string, it is also how other packages import that module. */
export function moduleId(packageName: string, path: string): string {
  return `${packageName}/${path}`;
}

/** The imports of one module: collected as its code is printed, and aliased where names collide. */
export class Imports {
  readonly #taken: Set<string>;
  readonly #modules = new Map<string, Map<string, { alias: string; typeOnly: boolean }>>();
  #usesFhir = false;

  constructor(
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
  statements(specifier: (module: string) => string = (module) => this.#specifier(module)): string[] {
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
    return this.#usesFhir ? [code`import type * as fhir from ${FHIR_TYPES};`.print(), ...lines] : lines;
  }

  #isOwn(module: string): boolean {
    return module.startsWith(`${this.packageName}/`);
  }

  #specifier(module: string): string {
    if (!this.#isOwn(module)) return module;
    const relative = posix.relative(posix.dirname(`/${this.path}`), module.slice(this.packageName.length));
    return `${relative.startsWith(".") ? "" : "./"}${relative}.js`;
  }

  #nameOf({ name, module, typeOnly }: Ref): string {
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
    const prefix = module.startsWith("@igsmith/runtime")
      ? "runtime"
      : module.startsWith("@igsmith/r4")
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
