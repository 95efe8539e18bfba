import { posix } from "node:path";
import { transform } from "sucrase";
import type { ts } from "ts-morph";
import { morph } from "./morph.js";
import { InputError } from "../../errors.js";
import type { Files } from "../disk/files.js";
import type { Chunks } from "./chunks.js";
import { declarationsIn, type Declarations } from "./declarations.js";
import { isOnlyTypes, statementsOf, type Statement } from "./statements.js";
import { link } from "./link.js";
import { specifierOf, targetOf, withSpecifiers } from "./specifiers.js";

/** Modules whose source tells a reader no more than their declarations do. */
const UNMAPPED = /^generated\/(guards\/.*|guards-only|index|json|xml|schema|testing)$/;

function options(): ts.CompilerOptions {
  const { ScriptTarget, ModuleKind, NewLineKind } = morph().ts;
  return {
    target: ScriptTarget.ES2022,
    module: ModuleKind.ESNext,
    newLine: NewLineKind.LineFeed,
  };
}

export const COMMONJS_MARKER: readonly [string, string] = [
  "dist/cjs/package.json",
  '{ "type": "commonjs", "sideEffects": false }\n',
];

export function toCommonJs(javascript: string): string {
  return transform(javascript, { transforms: ["imports"], disableESTransforms: true }).code;
}

function isGenerated(module: string): boolean {
  return module.startsWith("generated/");
}

function toJavaScript(module: string, text: string): string {
  return morph().ts.transpileModule(text, { fileName: `${module}.ts`, compilerOptions: options() })
    .outputText;
}

/** Generated code needs only its types dropped, which sucrase does many times faster. It leaves their lines. */
function withoutTypes(statements: readonly Statement[]): string {
  const text = statements.flatMap((statement) => (isOnlyTypes(statement) ? [] : statement.code)).join("\n");
  const { code } = transform(text, { transforms: ["typescript"], disableESTransforms: true });
  return `${code.replace(/^\s*\/\*\*[^]*?\*\/\n/gm, "").replace(/\n\s*\n/g, "\n")}\nexport {};\n`;
}

function isMapped(module: string, { shipsSources }: Build): boolean {
  return shipsSources && !UNMAPPED.test(module);
}

/** The files for declarations that were not made by the compiler. */
function declarationFiles(
  module: string,
  target: string,
  declarations: Declarations,
  build: Build,
): [string, string][] {
  if (!isMapped(module, build)) return [[target, declarations.text]];
  const file = posix.basename(target);
  const sources = [posix.relative(posix.dirname(target), `src/${module}.ts`)];
  return [
    [target, `${declarations.text}//# sourceMappingURL=${file}.map\n`],
    [
      `${target}.map`,
      JSON.stringify({ version: 3, file, sources, names: [], mappings: declarations.mappings() }),
    ],
  ];
}

/** The declarations of a module, at `target`, with a map that leads an editor back to the source. */
function declarationsOf(module: string, text: string, target: string, build: Build): [string, string][] {
  const source = `src/${module}.ts`;
  const {
    outputText,
    sourceMapText,
    diagnostics = [],
  } = morph().ts.transpileDeclaration(text, {
    fileName: posix.basename(source),
    compilerOptions: { ...options(), declarationMap: isMapped(module, build) },
    reportDiagnostics: true,
  });
  const [fault] = diagnostics;
  if (fault) {
    const { line = 0, character = 0 } = fault.file?.getLineAndCharacterOfPosition(fault.start ?? 0) ?? {};
    throw new InputError(morph().ts.flattenDiagnosticMessageText(fault.messageText, " "), {
      file: `${build.directory}/${source}`,
      line: line + 1,
      column: character + 1,
    });
  }
  const sources = [posix.relative(posix.dirname(target), source)];
  const map = sourceMapText && JSON.stringify({ ...(JSON.parse(sourceMapText) as object), sources });
  if (map)
    return [
      [target, outputText],
      [`${target}.map`, map],
    ];
  // With no map to keep in step, they can be indented as the sources are.
  return [[target, outputText.replace(/^(?: {4})+/gm, (indent) => indent.slice(indent.length / 2))]];
}

/** ESM can take its types from CommonJS, but not the other way round. So they are written once, as CommonJS. */
export function forwardedDeclarations(module: string): [string, string] {
  return [`dist/${module}.d.ts`, `export * from "${specifierOf(module, `cjs/${module}`)}";\n`];
}

export interface Build {
  /** The workspace, for messages. */
  readonly directory: string;
  /** Whether src/ will lie beside dist/. */
  readonly shipsSources: boolean;
  /** Without them, each module gets a file of its own. */
  readonly chunks?: Chunks;
  /** The other packages that have chunks. */
  readonly guides?: readonly string[];
}

/**
 * Builds the sources below src/ to ESM, CommonJS and declarations. Each file is compiled by itself, with no
 * type check and nothing installed, so what it exports needs type annotations.
 */
export async function compile(sources: Files, build: Build): Promise<Files> {
  const { chunks = new Map<string, string>(), guides = [] } = build;
  const files: Files = new Map([COMMONJS_MARKER]);
  const modules: Files = new Map();
  for (const [path, text] of sources) {
    const module = path.slice("src/".length, -".ts".length);
    const target = `dist/cjs/${module}.d.ts`;
    const statements = isGenerated(module) ? statementsOf(text) : undefined;
    const plain = statements && declarationsIn(statements);
    const declarations = [
      ...(plain
        ? declarationFiles(module, target, plain, build)
        : declarationsOf(module, text, target, build)),
      ...(statements ? [] : writtenDeclarations(module, text, build)),
    ];
    for (const [file, content] of declarations) files.set(file, content);
    modules.set(module, statements ? withoutTypes(statements) : toJavaScript(module, text));
  }
  for (const [module, text] of await link(modules, chunks, guides)) {
    files.set(`dist/${module}.js`, text).set(`dist/cjs/${module}.js`, toCommonJs(text));
    if (isGenerated(module) && !module.includes("/guards/")) files.set(...forwardedDeclarations(module));
  }
  for (const [module, chunk] of chunks) {
    if (module === chunk || module.startsWith("guards/")) continue;
    const target = `dist/cjs/generated/${chunk}.d.ts`;
    // The comment that names a source map must stay last.
    const reexport = (): string => `export * from "./${module}.js";\n`;
    files.set(target, (files.get(target) ?? "").replace(/(?=\/\/# sourceMappingURL=.*\n?$)|$/, reexport));
  }
  return files;
}

/** What people write may have a default export, or import a package that has only ESM. Its types are not forwarded. */
function writtenDeclarations(module: string, text: string, build: Build): [string, string][] {
  const redirect = (specifier: string): string | undefined => {
    const other = targetOf(module, specifier) ?? "";
    return isGenerated(other) ? specifierOf(module, `cjs/${other}`) : undefined;
  };
  return declarationsOf(module, text, `dist/${module}.d.ts`, build).map(([target, content]) => [
    target,
    withSpecifiers(content, redirect),
  ]);
}
