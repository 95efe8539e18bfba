import { InputError } from "../../errors.js";
import {
  namedImportsIn,
  specifiersIn,
  splitSpecifier,
  targetOf,
  type NamedImports,
} from "../build/specifiers.js";
import type { Files } from "../disk/files.js";
import { GUARD_INDEX, isAlwaysImported } from "./compact-guards.js";
import { withoutUnusedRules } from "./schema-rows.js";

const INDEX = "index";
const VALUE_SETS = "value-sets";
/** Where the index of another version than the default gets the runtime's exports. */
const RUNTIME = "./runtime.js";
const TABLES = "format-tables";

/** The part of a FHIR core's package that a project uses. */
export interface CoreSelection {
  /** Paths below `generated/`, without an extension. */
  readonly modules: ReadonlySet<string>;
  /** Those of them that the project's guards reach, and that so can meet the core's other guards in one run. */
  readonly guards: ReadonlySet<string>;
  /** The index, the value sets and the tables, cut down to that part, by their paths in the workspace. */
  readonly rewritten: Files;
}

export interface CoreUse {
  /** The npm name. */
  readonly name: string;
  /** The text of every module that may import it. */
  readonly importers: readonly string[];
  /** The exports that the config asks for besides. */
  readonly wanted: readonly string[];
}

const sourcePath = (module: string): string => `src/generated/${module}.ts`;

function reexportsIn(sources: Files): NamedImports[] {
  return namedImportsIn(sources.get(sourcePath(INDEX)) ?? "").filter(
    ({ statement, specifier }) =>
      statement.startsWith("export") && specifier.startsWith(".") && specifier !== RUNTIME,
  );
}

/** The definitions and value sets that a core's package exports, each with its module. */
export function exportsOf(sources: Files): Map<string, string> {
  return new Map(
    reexportsIn(sources).flatMap(({ names, specifier }) =>
      names.map(({ name }) => [name, targetOf(INDEX, specifier) ?? ""]),
    ),
  );
}

/** Follows the imports of a project into the sources of a core's package. */
export function selectFromCore(sources: Files, { name, importers, wanted }: CoreUse): CoreSelection {
  const textOf = (module: string): string => sources.get(sourcePath(module)) ?? "";
  const homes = exportsOf(sources);
  const unknown = wanted.find((entry) => !homes.has(entry));
  if (unknown !== undefined) {
    const near = [...homes.keys()].find((other) => other.toLowerCase() === unknown.toLowerCase());
    throw new InputError(
      `baseResources names "${unknown}", which ${name} does not export. ${near ? `Write "${near}".` : 'Name a resource, such as "Device", an extension or a value set.'}`,
    );
  }

  // What is no definition's module, such as a subpath for a format, is always there.
  const ofDefinitions = new Set(homes.values());
  const modules = new Set(
    [...sources.keys()]
      .flatMap((path) => /^src\/generated\/(?!guards\/)(.*)\.ts$/.exec(path)?.[1] ?? [])
      .filter((module) => !ofDefinitions.has(module)),
  )
    .add(GUARD_INDEX)
    .add("datatypes");
  const names = new Set<string>();
  const want = (entry: string): void => {
    names.add(entry);
    modules.add(homes.get(entry) ?? INDEX);
  };
  const follow = (text: string, moduleOf: (specifier: string) => string | undefined): void => {
    for (const module of specifiersIn(text).map(moduleOf))
      if (module !== undefined && sources.has(sourcePath(module))) modules.add(module);
    for (const { specifier, names } of namedImportsIn(text))
      if ([INDEX, VALUE_SETS].includes(moduleOf(specifier) ?? "")) names.forEach(({ name }) => want(name));
  };

  wanted.forEach(want);
  for (const text of importers) {
    follow(text, (specifier) => {
      const { name: other, subpath } = splitSpecifier(specifier);
      return other === name ? (homes.get(subpath) ?? (subpath || INDEX)) : undefined;
    });
  }
  const direct = [...modules].filter((module) => module.startsWith("guards/") && module !== GUARD_INDEX);
  for (const module of modules) {
    // The two indexes import everything.
    if (module !== INDEX && module !== GUARD_INDEX)
      follow(textOf(module), (specifier) => targetOf(module, specifier));
  }

  const guards = new Set([
    ...direct,
    ...[...modules].filter((path) => path.startsWith("guards/") && isAlwaysImported(path)),
  ]);
  for (const module of guards)
    for (const specifier of specifiersIn(textOf(module))) guards.add(targetOf(module, specifier) ?? module);

  let index = textOf(INDEX);
  for (const { statement, specifier, names: exported } of reexportsIn(sources)) {
    const module = targetOf(INDEX, specifier) ?? "";
    if (!modules.has(module)) index = index.replace(statement, "");
    else if (module === VALUE_SETS) {
      const lines = exported.filter(({ name }) => names.has(name)).map(({ name }) => `  ${name},\n`);
      index = index.replace(statement, () => `export {\n${lines.join("")}} from "${specifier}";\n`);
    }
  }
  const rewritten: Files = new Map([[sourcePath(INDEX), index]]);
  if (modules.has(VALUE_SETS)) rewritten.set(sourcePath(VALUE_SETS), onlyExports(textOf(VALUE_SETS), names));
  const isExported = (entry: string): boolean => modules.has(homes.get(entry) ?? "");
  rewritten.set(sourcePath(TABLES), withoutUnusedRules(textOf(TABLES), isExported, importers));
  return { modules, guards, rewritten };
}

/** A module whose statements are set apart by blank lines, without the exports that are not named. */
function onlyExports(text: string, names: ReadonlySet<string>): string {
  const blocks = text.trimEnd().split("\n\n");
  const kept = blocks.filter((block) => {
    const name = /^export \w+ ([\w$]+)/m.exec(block)?.[1];
    return name === undefined || names.has(name);
  });
  return `${kept.join("\n\n")}\n`;
}
