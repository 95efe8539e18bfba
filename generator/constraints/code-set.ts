import type { ValueSetComposeInclude } from "fhir/r4.js";
import { urlOf } from "../common/canonical.js";
import type { Definition } from "../load/library.js";
import type { Models } from "../model/models.js";
import type { ValueSet } from "../model/types.js";
import { isFinite } from "../terminology/expansion.js";
import { unlessEmpty, type CodeSet } from "./records.js";

/** The members of a value set, and the parts of its definition that stand for those that are not known. */
export function codeSetOf(valueSet: ValueSet, { library, valueSets }: Models): CodeSet {
  const { expansion, url, version } = valueSet;
  const includes = new Set<string>();
  const excludes = new Set<string>();
  const seen = new Set<Definition<"ValueSet">>();
  const visit = (definition: Definition<"ValueSet">): void => {
    const known = valueSets.of(definition).expansion;
    if (seen.has(definition) || isFinite(known)) return;
    seen.add(definition);
    const { include = [], exclude = [] } = definition.resource.compose ?? {};
    if (include.length === 0) includes.add(`the value set ${definition.resource.url}`);
    for (const part of include) {
      const [only, ...others] = part.valueSet ?? [];
      const inner =
        only && !part.system && others.length === 0
          ? library.resolve("ValueSet", only, definition.package)
          : undefined;
      if (inner) visit(inner);
      else if (only || (!part.concept?.length && known.open.has(part.system ?? "")))
        includes.add(describe(part));
    }
    for (const part of exclude) {
      if (!part.concept?.length) excludes.add(describe(part));
      else for (const { code } of part.concept) excludes.add(`${part.system}#${code}`);
    }
  };
  const definition = valueSet.package
    ?.find("ValueSet", url)
    .find(({ resource }) => resource.version === version);
  if (definition) visit(definition);

  const systems = [...expansion.systems].sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    codes: Object.fromEntries(systems.map(([system, concepts]) => [system, [...concepts.keys()].sort()])),
    includes: unlessEmpty([...includes].sort()),
    excludes: unlessEmpty([...excludes].sort()),
    anyCase: unlessEmpty(valueSet.anyCase.toSorted()),
  };
}

/** A whole code system is its URL alone. Versions are left out: offline, nothing tells what they hold. */
function describe({ system, filter = [], valueSet = [] }: ValueSetComposeInclude): string {
  const tests = filter.map(({ property, op, value }) => `${property} ${op} ${value}`).sort();
  return [
    ...(system ? [tests.length > 0 ? `${system} where ${tests.join(" and ")}` : system] : []),
    ...valueSet.map((url) => `the value set ${urlOf(url)}`),
  ].join(" within ");
}
