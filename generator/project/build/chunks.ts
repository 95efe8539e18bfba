import { remembered } from "../../common/json.js";
import type { Structure } from "../../model/types.js";
import type { Files } from "../disk/files.js";
import { specifiersIn, targetOf } from "./specifiers.js";

/**
 * For each generated module that shares a JavaScript file with others, that file. Both are paths below
 * `generated/`, without an extension. Node spends more time on finding a small module than on running it.
 */
export type Chunks = ReadonlyMap<string, string>;

/** The core's largest module of guards, which most resources do without. */
const RARE_TYPES = "/guards/other-datatypes";

/**
 * A resource's profile and its guard make one file, so that its subpath loads no other resource. That file also
 * has the extensions and datatypes that no other resource uses. Value sets make one file.
 */
export function chunksOf(
  structures: readonly Pick<Structure, "name" | "kind">[],
  valueSets: readonly string[],
  sources: Files,
): Chunks {
  const specifiers = new Map(
    structures.map(({ name }) => [name, specifiersIn(sources.get(`src/generated/guards/${name}.ts`) ?? "")]),
  );
  const imports = new Map(
    [...specifiers].map(([name, all]) => [name, all.flatMap((specifier) => targetOf(name, specifier) ?? [])]),
  );
  const reachedFrom = (names: readonly string[], stops?: ReadonlySet<string>): Set<string> => {
    const reached = new Set(names);
    for (const name of reached)
      if (!stops?.has(name)) for (const other of imports.get(name) ?? []) reached.add(other);
    return reached;
  };
  // Files that imported one another in a circle could meet a constant that is not yet set.
  const isInCircle = (name: string): boolean => reachedFrom(imports.get(name) ?? []).has(name);
  const parts = reachedFrom(
    structures.filter(({ name, kind }) => kind !== "resource" || isInCircle(name)).map(({ name }) => name),
  );
  const resources = new Set([...imports.keys()].filter((name) => !parts.has(name)));
  const users = new Map<string, string[]>();
  for (const resource of resources) {
    for (const name of reachedFrom(imports.get(resource) ?? [], resources))
      remembered(users, name, () => []).push(resource);
  }
  const needsRareTypes = (name: string): boolean =>
    [...reachedFrom([name])].some((each) => specifiers.get(each)?.some((from) => from.endsWith(RARE_TYPES)));

  // Whatever a part imports has all of its users too, so these files form no circle either.
  const chunkOf = (name: string): string => {
    if (resources.has(name)) return name;
    const [first, second] = users.get(name) ?? [];
    if (first === undefined) return "definitions";
    if (second === undefined) return first;
    return needsRareTypes(name) ? "rare-parts" : "common-parts";
  };
  return new Map([
    ...structures.flatMap(({ name }) => {
      const chunk = chunkOf(name);
      return [name, `guards/${name}`].map((module) => [module, chunk] as const);
    }),
    ...valueSets.map((name) => [name, "value-sets"] as const),
  ]);
}
