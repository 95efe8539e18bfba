// Generated code spells out the type of all that it exports, so its declarations are its own text without the
// values. That takes a small part of the compiler's time. test/generate/declarations.test.ts holds the two equal.
import { encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { namedImportsIn } from "./specifiers.js";
import { isOnlyTypes, type Statement } from "./statements.js";

export interface Declarations {
  readonly text: string;
  /** The `mappings` of a source map, which lead from each declared name to its source. */
  mappings(): string;
}

const STRING = String.raw`"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'`;
const NAME = String.raw`${STRING}|[\p{ID_Continue}$]+`;

const CONSTANT = new RegExp(String.raw`^export (const [\w$]+: (?:${STRING}|=>|[^"'=])+) =\s`);
const LITERAL = /^export (const [\w$]+) =\s+(\{[^]*\}) as const;$/;
const FUNCTION = /^export (function [^{=]+\): [^{=]*[\w$>\]]) \{/;
const KEY = new RegExp(String.raw`(?:\[(?:${STRING})\]|${NAME})(:?)`, "gu");
const DECLARED = new RegExp(String.raw`(${NAME})(\??[:(<]| [={]| extends)?`, "gu");
const PROSE = new RegExp(String.raw`^ */?\*.*|${STRING}`, "gm");

/** Undefined if a statement has a form that takes the compiler to declare. */
export function declarationsIn(statements: readonly Statement[]): Declarations | undefined {
  const isImport = ({ code }: Statement): boolean => code.startsWith("import ");
  const kept: (Statement & { readonly declared: string })[] = [];
  for (const statement of statements) {
    if (isImport(statement) || /^(?:const|function) /.test(statement.code)) continue;
    const declared = declarationOf(statement);
    if (declared === undefined) return undefined;
    kept.push({ ...statement, declared });
  }
  const all = kept.map(({ declared }) => declared).join("\n");
  const words = new Set(all.replace(PROSE, "").match(/[\w$]+/g));
  // It may name a value that has been left out.
  if (words.has("typeof")) return undefined;

  const imports = statements.filter(isImport).flatMap(({ code }) => usedPartOf(code, words) ?? []);
  // Without this, a declaration file exports its local types too.
  const hasLocals = kept.length === 0 || kept.some(({ code }) => !code.startsWith("export "));
  const lines = [...imports, ...kept.map(({ docs, declared }) => docs + declared)];
  return {
    text: [...lines, ...(hasLocals ? ["export {};"] : []), ""].join("\n"),
    mappings: () =>
      encode([
        ...imports.map(() => []),
        ...kept.flatMap(({ docs, code, declared, line }) => {
          const source = code.split("\n");
          return [
            ...(docs.match(/\n/g) ?? []).map(() => []),
            ...declared.split("\n").map((text, index) => segmentsOf(text, source[index] ?? "", line + index)),
          ];
        }),
      ]),
  };
}

function declarationOf(statement: Statement): string | undefined {
  const { code } = statement;
  if (isOnlyTypes(statement) || /^export [{*]/.test(code)) return code;
  const head = (CONSTANT.exec(code) ?? FUNCTION.exec(code))?.[1];
  if (head !== undefined) return `export declare ${head};`;
  const [, name, value] = LITERAL.exec(code) ?? [];
  const type = value?.replace(KEY, (token, colon: string) => (colon ? `readonly ${token}` : token));
  return type && `export declare ${name}: ${type};`;
}

/** An import on one line, with only the names in `words`. Others would make an app's compiler read more files. */
function usedPartOf(code: string, words: ReadonlySet<string>): string | undefined {
  const [named] = namedImportsIn(code);
  if (!named) return words.has(/\* as ([\w$]+)/.exec(code)?.[1] ?? "") ? code : undefined;
  const items = named.names
    .filter(({ local }) => words.has(local))
    .map(({ name, local }) => (name === local ? name : `${name} as ${local}`));
  return items.length > 0 ? `import type { ${items.join(", ")} } from "${named.specifier}";` : undefined;
}

/** A declaration has the names of its source line in the same order, though not always in the same columns. */
function segmentsOf(declared: string, source: string, line: number): SourceMapSegment[] {
  if (/^ *\/?\*/.test(declared)) return [];
  const namesIn = (text: string): RegExpExecArray[] =>
    [...text.matchAll(DECLARED)].filter(([, , mark]) => mark);
  const names = namesIn(declared);
  const origins = declared === source ? names : namesIn(source);
  return names.flatMap(({ index, 1: name = "" }, count): SourceMapSegment[] => {
    const column = origins[count]?.index ?? 0;
    return [
      [index, 0, line, column],
      [index + name.length, 0, line, column + name.length],
    ];
  });
}
