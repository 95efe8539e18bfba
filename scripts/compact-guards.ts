import { transform } from "esbuild";
import { GUARD_INDEX, type CompactModule } from "../generator/project/base/compact-guards.js";
import { namedImportsIn, targetOf } from "../generator/project/build/specifiers.js";
import type { Files } from "../generator/project/disk/files.js";

/** The guards of a core's build in their compact form, each after those that it imports. */
export async function compactGuards(built: Files): Promise<Map<string, CompactModule>> {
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
    const module = await compactModule(path, textOf(path), [...(needed.get(path) ?? [])].sort());
    for (const { name, from } of module.imports)
      needed.set(from, (needed.get(from) ?? new Set<string>()).add(name));
    compact.unshift([path, module]);
  }
  return new Map(compact);
}

function isAlwaysImported(module: string): boolean {
  return module.endsWith("datatypes");
}

async function compactModule(path: string, text: string, exports: string[]): Promise<CompactModule> {
  const statements = namedImportsIn(text);
  const bare = statements
    .reduce((rest, { statement }) => rest.replace(statement, ""), text)
    .replace(/^export (\{\};)?/gm, "");
  const shaken = await transform(`${bare}\nRETURN([${exports.join(",")}]);`, { treeShaking: true });
  const body = shaken.code.replace(/^RETURN/m, "return ");
  const words = new Set(body.match(/[\w$]+/g));
  const imports = statements.flatMap(({ specifier, names }) =>
    names
      .filter(({ local }) => words.has(local))
      .map((name) => ({ ...name, from: targetOf(path, specifier) ?? specifier })),
  );
  const { code } = await transform(`f = (${imports.map(({ local }) => local).join(",")}) => {${body}};`, {
    minify: true,
    target: "es2022",
  });
  return {
    imports: imports.map(({ name, from }) => ({ name, from })),
    exports,
    code: code.slice("f=".length).replace(/;\s*$/, ""),
  };
}
