import { posix } from "node:path";
import { transform } from "sucrase";
import type { ts } from "ts-morph";
import { morph } from "../../emit/morph.js";
import { InputError } from "../../errors.js";
import type { Files } from "../disk/files.js";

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

function toJavaScript(path: string, text: string): string {
  if (!path.startsWith("src/generated/"))
    return morph().ts.transpileModule(text, { fileName: path, compilerOptions: options() }).outputText;
  // Generated code is mostly types, which sucrase drops many times faster. It leaves their lines and comments.
  const { code } = transform(text, { transforms: ["typescript"], disableESTransforms: true });
  return `${code.replace(/^\s*\/\*\*[^]*?\*\/\n/gm, "").replace(/\n\s*\n/g, "\n")}\nexport {};\n`;
}

/** The declarations of one source, for ESM and CommonJS, with a map that leads an editor back to the source. */
function declarationsOf(path: string, text: string, directory: string): Files {
  const {
    outputText,
    sourceMapText,
    diagnostics = [],
  } = morph().ts.transpileDeclaration(text, {
    fileName: posix.basename(path),
    compilerOptions: { ...options(), declarationMap: !path.includes("/guards/") },
    reportDiagnostics: true,
  });
  const [fault] = diagnostics;
  if (fault) {
    const { line = 0, character = 0 } = fault.file?.getLineAndCharacterOfPosition(fault.start ?? 0) ?? {};
    throw new InputError(morph().ts.flattenDiagnosticMessageText(fault.messageText, " "), {
      file: `${directory}/${path}`,
      line: line + 1,
      column: character + 1,
    });
  }
  const target = path.slice("src/".length).replace(/\.ts$/, ".d.ts");
  const files: Files = new Map([
    [`dist/${target}`, outputText],
    [`dist/cjs/${target}`, outputText.replace(/\/\/# sourceMappingURL=.*\s*$/, "")],
  ]);
  const sources = [posix.relative(posix.dirname(`dist/${target}`), path)];
  return sourceMapText
    ? files.set(`dist/${target}.map`, JSON.stringify({ ...(JSON.parse(sourceMapText) as object), sources }))
    : files;
}

/**
 * Builds the sources below src/ to ESM, CommonJS and declarations. Each file is compiled by itself, with no
 * type check and nothing installed, so what it exports needs type annotations.
 */
export function compile(sources: Files, directory: string): Files {
  const files: Files = new Map([COMMONJS_MARKER]);
  for (const [path, text] of sources) {
    for (const [target, declarations] of declarationsOf(path, text, directory))
      files.set(target, declarations);
    const outputText = toJavaScript(path, text);
    const target = path.slice("src/".length).replace(/\.ts$/, ".js");
    files.set(`dist/${target}`, outputText);
    files.set(`dist/cjs/${target}`, toCommonJs(outputText));
  }
  return files;
}
