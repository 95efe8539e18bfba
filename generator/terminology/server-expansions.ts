// Finds a value set among the expansions that a terminology server has given.
import { hashOf, textsAt } from "../common/json.js";
import { expansionKey, type ServerExpansion } from "../load/expansions.js";
import type { Definition, Library } from "../load/library.js";
import { addConcept, emptyExpansion, type Expansion } from "./expansion.js";

/** A value set's definition, or the canonical of one that no package has. */
export type Named = Definition<"ValueSet"> | string;

/** The value sets that a definition includes or excludes. */
export function partsOf({ resource, package: from }: Definition<"ValueSet">, library: Library): Named[] {
  return ["compose.include.valueSet", "compose.exclude.valueSet"]
    .flatMap((path) => textsAt(resource, path))
    .map((canonical) => library.resolve("ValueSet", canonical, from) ?? canonical);
}

/** Some value sets, and all that they are made of. */
export function withParts(valueSets: Iterable<Named>, library: Library): Set<Named> {
  const all = new Set(valueSets);
  for (const named of all)
    if (typeof named !== "string") for (const part of partsOf(named, library)) all.add(part);
  return all;
}

/** What an expansion is stored under. It changes with the definition, and with those that it is made of. */
export function subjectOf(named: Named, library: Library): Pick<ServerExpansion, "valueSet" | "definition"> {
  if (typeof named === "string") return { valueSet: named };
  const { url = "", version } = named.resource;
  const parts = [...withParts([named], library)].map((part) =>
    typeof part === "string" ? part : part.resource.compose,
  );
  return { valueSet: version ? `${url}|${version}` : url, definition: hashOf(JSON.stringify(parts)) };
}

/** The server's answer, if it holds the codes. */
export function answerFor(named: Named, library: Library): ServerExpansion | undefined {
  const answer = library.expansions?.size
    ? library.expansions.get(expansionKey(subjectOf(named, library)))
    : undefined;
  return answer?.codes && answer;
}

export function expansionFrom({ codes = {}, anyCase = [] }: ServerExpansion): Expansion {
  const expansion = emptyExpansion();
  for (const [system, concepts] of Object.entries(codes)) {
    for (const [code, display] of Object.entries(concepts))
      addConcept(expansion, system, code, display || undefined);
  }
  for (const system of anyCase) expansion.anyCase.add(system);
  return expansion;
}
