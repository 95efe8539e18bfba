import { rollup } from "@rollup/wasm-node";
import { GUARD_INDEX, isAlwaysImported, type CompactModule } from "./compact-guards.js";
import { namedImportsIn, targetOf } from "../build/specifiers.js";
import type { Files } from "../disk/files.js";

export interface Minifier {
  /** Shortens a module. Its names stay, for stack traces. */
  keepingNames(code: string): Promise<string>;
  /** Shortens a statement, and the names that are local to it. */
  whole(code: string): Promise<string>;
}

/** The guards of a core's build in their compact form, each after those that it imports. */
export async function compactGuards(built: Files, minifier?: Minifier): Promise<Map<string, CompactModule>> {
  const textOf = (module: string): string => built.get(`dist/generated/${module}.js`) ?? "";
  const ordered = new Set<string>();
  const visit = (module: string, importers: readonly string[]): void => {
    if (importers.includes(module))
      throw new Error(`These guards import one another in a circle: ${importers.join(", ")}`);
    if (ordered.has(module)) return;
    // The datatypes do form circles, but every project imports them, so they are never run from here.
    if (!isAlwaysImported(module)) {
      for (const { specifier } of namedImportsIn(textOf(module))) {
        const other = targetOf(module, specifier);
        if (other !== undefined) visit(other, [...importers, module]);
      }
    }
    ordered.add(module);
  };
  visit(GUARD_INDEX, []);

  // Importers go first, since what is left of them decides what a module must keep.
  const needed = new Map([[GUARD_INDEX, new Set(["definitions"])]]);
  const compact: [string, CompactModule][] = [];
  for (const path of [...ordered].reverse()) {
    const module = await compactModule(path, textOf(path), [...(needed.get(path) ?? [])].sort(), minifier);
    for (const { name, from } of module.imports)
      needed.set(from, (needed.get(from) ?? new Set<string>()).add(name));
    compact.unshift([path, module]);
  }
  return new Map(compact);
}

async function compactModule(
  path: string,
  text: string,
  exports: string[],
  minifier?: Minifier,
): Promise<CompactModule> {
  const statements = namedImportsIn(text);
  const bare = statements
    .reduce((rest, { statement }) => rest.replace(statement, ""), text)
    .replace(/^export (\{\};)?/gm, "");
  const shaken = await withoutUnused(`${bare}\nRETURN([${exports.join(",")}]);`);
  const body = shaken.replace(/^RETURN/m, "return ").replace(/^\s+/gm, "");
  const words = new Set(body.match(/[\w$]+/g));
  const imports = statements.flatMap(({ specifier, names }) =>
    names
      .filter(({ local }) => words.has(local))
      .map((name) => ({ ...name, from: targetOf(path, specifier) ?? specifier })),
  );
  const statement = `f=(${imports.map(({ local }) => local).join(",")})=>{${body}};`;
  const code = (await minifier?.whole(statement)) ?? statement;
  return {
    imports: imports.map(({ name, from }) => ({ name, from })),
    exports,
    code: code.slice("f=".length).replace(/;\s*$/, ""),
  };
}

async function withoutUnused(code: string): Promise<string> {
  const bundle = await rollup({
    input: "guards",
    // What was imported is now free, and reading it has no effect.
    treeshake: { unknownGlobalSideEffects: false },
    onwarn: () => undefined,
    plugins: [{ name: "text", resolveId: (id) => id, load: () => code }],
  });
  return (await bundle.generate({ format: "es" })).output[0].code;
}
