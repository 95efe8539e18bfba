import type { Project } from "ts-morph";
import { commentText, type Code } from "../code/code.js";
import { Imports } from "./module.js";
import { morph } from "./morph.js";
import { render } from "./templates.js";
import type { Declaration } from "./types/declarations.js";

/** A module before it is printed. */
export interface ModuleSource {
  /** Below src/generated, without an extension. */
  readonly path: string;
  readonly declared: Iterable<string>;
  readonly body: { readonly statements: readonly Code[] } | { readonly declarations: readonly Declaration[] };
}

export interface PrintedModule {
  readonly path: string;
  readonly text: string;
  /** Module ids and bare specifiers. */
  readonly imports: readonly string[];
}

let project: Project | undefined;

/** ts-morph prints from structures, a whole file at a time: edits node by node would parse it again and again. */
function printDeclarations(declarations: readonly Declaration[], imports: Imports): string {
  project ??= new (morph().Project)({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const file = project.createSourceFile("module.ts", "", { overwrite: true });
  file.addStatements(declarations.map((declaration) => declaration.render(imports.print)));
  const text = file.getFullText();
  project.removeSourceFile(file);
  return text;
}

/** The module as text that is still to be formatted. */
export function printModule(
  packageName: string,
  origin: string,
  { path, declared, body }: ModuleSource,
): PrintedModule {
  const imports = new Imports(packageName, path, declared);
  const text =
    "statements" in body
      ? body.statements.map(imports.print).join("\n\n")
      : printDeclarations(body.declarations, imports);
  const whole = render("module.ts", {
    origin: commentText(origin),
    imports: imports.statements(),
    body: text,
  });
  return { path, text: whole, imports: imports.modules };
}
