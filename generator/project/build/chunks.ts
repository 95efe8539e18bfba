import type { Structure } from "../../model/types.js";
import type { Files } from "../disk/files.js";
import { specifiersIn, targetOf } from "./specifiers.js";

/**
 * For each generated module that shares a JavaScript file with others, that file. Both are paths below
 * `generated/`, without an extension. Node spends more time on finding a small module than on running it.
 */
export type Chunks = ReadonlyMap<string, string>;

/**
 * A resource's profile and its guard make one file, so that its subpath loads no other resource. Extensions
 * and datatypes share a second file, and value sets a third.
 */
export function chunksOf(
  structures: readonly Pick<Structure, "name" | "kind">[],
  valueSets: readonly string[],
  sources: Files,
): Chunks {
  const imports = new Map(structures.map(({ name }) => [name, guardsImportedBy(name, sources)]));
  const reachedFrom = (names: readonly string[]): Set<string> => {
    const reached = new Set(names);
    for (const name of reached) for (const other of imports.get(name) ?? []) reached.add(other);
    return reached;
  };
  // Files that imported one another in a circle could meet a constant that is not yet set.
  const isInCircle = (name: string): boolean => reachedFrom(imports.get(name) ?? []).has(name);
  const shared = reachedFrom(
    structures.filter(({ name, kind }) => kind !== "resource" || isInCircle(name)).map(({ name }) => name),
  );
  return new Map([
    ...structures.flatMap(({ name }) =>
      [name, `guards/${name}`].map((module) => [module, shared.has(name) ? "definitions" : name] as const),
    ),
    ...valueSets.map((name) => [name, "value-sets"] as const),
  ]);
}

function guardsImportedBy(name: string, sources: Files): string[] {
  return specifiersIn(sources.get(`src/generated/guards/${name}.ts`) ?? "").flatMap(
    (specifier) => targetOf(name, specifier) ?? [],
  );
}
