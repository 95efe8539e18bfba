import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";
import { repository } from "../support/shared.js";

const DEFAULT_FILE = join(repository, "test/editor/app.ts");
const CURSOR = "‸";

const options: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.es2022.d.ts"],
  types: [],
  strict: true,
  skipLibCheck: true,
};

let opened = DEFAULT_FILE;
let text = "";
let version = 0;

const service = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getCompilationSettings: () => options,
  getScriptFileNames: () => [opened],
  getScriptVersion: (file) => String(file === opened ? version : 0),
  getScriptSnapshot(file) {
    const content = file === opened ? text : ts.sys.readFile(file);
    return content === undefined ? undefined : ts.ScriptSnapshot.fromString(content);
  },
  getDefaultLibFileName: ts.getDefaultLibFilePath,
});

/** What an editor shows for a file of an app, with the cursor at `‸`. Only the file opened last can be asked. */
export function open(source: string, file = DEFAULT_FILE) {
  opened = file;
  const at = source.indexOf(CURSOR);
  text = source.replace(CURSOR, "");
  version++;
  return {
    completions: () =>
      (service.getCompletionsAtPosition(opened, at, {})?.entries ?? []).map(({ name }) => name).sort(),
    hover() {
      const info = service.getQuickInfoAtPosition(opened, at);
      return {
        signature: ts.displayPartsToString(info?.displayParts),
        docs: ts.displayPartsToString(info?.documentation).replace(/\s+/g, " "),
      };
    },
    definitions: () => (service.getDefinitionAtPosition(opened, at) ?? []).map(inSource),
    errors: () =>
      service
        .getSemanticDiagnostics(opened)
        .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n")),
  };
}

/** Follows the declaration map, as an editor does. */
function inSource({ fileName, textSpan }: ts.DefinitionInfo) {
  const declarations = service.getProgram()!.getSourceFile(fileName)!;
  const { line, character } = declarations.getLineAndCharacterOfPosition(textSpan.start);
  const found = (file: string, line: number) => ({
    file: relative(repository, file).replaceAll("\\", "/"),
    line: readFileSync(file, "utf8").split("\n")[line]!.trim(),
  });
  const mapName = /sourceMappingURL=(\S+)/.exec(declarations.text)?.[1];
  if (!mapName) return found(fileName, line);
  const mapFile = resolve(dirname(fileName), mapName);
  const entry: any = new SourceMap(JSON.parse(readFileSync(mapFile, "utf8"))).findEntry(line, character);
  return found(resolve(dirname(mapFile), entry.originalSource), entry.originalLine);
}
