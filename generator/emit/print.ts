import { commentText, type Code } from "../code/code.js";
import type { FhirVersion } from "../versions/index.js";
import type { Formatter } from "./formatter.js";
import { Imports } from "./module.js";
import { render } from "./templates.js";

/** A module before it is printed. */
export interface ModuleSource {
  /** Below src/generated, without an extension. */
  readonly path: string;
  readonly declared: Iterable<string>;
  readonly body: { readonly statements: readonly Code[] };
}

export interface PrintedModule {
  readonly path: string;
  readonly text: Promise<string>;
  /** Module ids and bare specifiers. */
  readonly imports: readonly string[];
}

/** The module as formatted text, with its imports. */
export function printModule(
  version: FhirVersion,
  packageName: string,
  origin: string,
  { path, declared, body }: ModuleSource,
  formatter: Formatter,
): PrintedModule {
  const imports = new Imports(version, packageName, path, declared);
  const blocks = body.statements.map((statement) => formatter.format(imports.print(statement)));
  const text = Promise.all([formatter.format(imports.statements().join("\n")), ...blocks]).then((parts) =>
    render("module.ts", { origin: commentText(origin), parts: parts.filter(Boolean) }),
  );
  return { path, text, imports: imports.modules };
}
