// Reads and rewrites what a module imports. Paths have forward slashes.
import { posix } from "node:path";

const SPECIFIER = /(\b(?:from|import|import\(|require\()\s*)(["'])([^"'\s]+)\2/g;
const NAMED = /^(?:import|export)\s+(?:type\s+)?\{([^}]*)\}\s*from\s*["']([^"']+)["'];?\n?/gm;

export function specifiersIn(text: string): string[] {
  return [...text.matchAll(SPECIFIER)].map(([, , , specifier = ""]) => specifier);
}

/** `rewrite` gives undefined for a specifier that stays. */
export function withSpecifiers(text: string, rewrite: (specifier: string) => string | undefined): string {
  return text.replace(
    SPECIFIER,
    (_, lead: string, quote: string, specifier: string) =>
      `${lead}${quote}${rewrite(specifier) ?? specifier}${quote}`,
  );
}

/** An `import { … } from` or `export { … } from`. */
export interface NamedImports {
  readonly statement: string;
  readonly specifier: string;
  readonly names: readonly { readonly name: string; readonly local: string }[];
}

export function namedImportsIn(text: string): NamedImports[] {
  return [...text.matchAll(NAMED)].map(([statement, list = "", specifier = ""]) => ({
    statement,
    specifier,
    names: [...list.matchAll(/(?:\btype\s+)?([^\s,]+)(?:\s+as\s+([^\s,]+))?/g)].map(
      ([, name = "", local = name]) => ({ name, local }),
    ),
  }));
}

/** The path, without an extension, that a relative specifier leads to. Undefined for any other specifier. */
export function targetOf(importer: string, specifier: string): string | undefined {
  return specifier.startsWith(".")
    ? posix.join(posix.dirname(importer), specifier).replace(/\.js$/, "")
    : undefined;
}

/** The reverse: how `importer` names the module at `target`. */
export function specifierOf(importer: string, target: string): string {
  const path = posix.relative(posix.dirname(`/${importer}`), `/${target}.js`);
  return path.startsWith("../") ? path : `./${path}`;
}

/** Splits `@scope/name/sub/path` into the package and the subpath, which may be empty. */
export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const parts = specifier.split("/");
  const length = specifier.startsWith("@") ? 2 : 1;
  return { name: parts.slice(0, length).join("/"), subpath: parts.slice(length).join("/") };
}
