// Elements that stand for an element of some profile: by contentReference, or by elementdefinition-profile-element.
import { descend, type Rules } from "./differential.js";
import { statedTypes } from "./types.js";

/** The rules that bind the element with an id, the general ones first. Empty unless some speak of that very element. */
export function rulesAt(roots: readonly Rules[], id: string): Rules[] {
  let found = [...roots];
  for (const segment of id.split(".").slice(1)) {
    const [name = "", sliceName] = segment.split(":");
    let level = (found = found.flatMap((rules) => rules.children.get(name) ?? []));
    for (const part of sliceName?.split("/") ?? []) {
      level = level.flatMap((rules) => rules.slices.get(part) ?? []);
      if (level.length === 0) return [];
      found = [...found, ...level];
    }
  }
  return found;
}

function* below(rules: Rules): Generator<Rules> {
  for (const child of rules.children.values()) {
    yield child;
    yield* below(child);
  }
}

/**
 * An element that names itself as its profile wants its rules to hold at every level of nesting. This says
 * so at each contentReference that leads back to it.
 */
export function spellOutRecursion(profile: Rules, declaredRoot: () => Rules): void {
  const { url } = profile.source.resource;
  const namesItself = (rules: Rules): boolean =>
    rules.statements
      .flatMap((statement) => statedTypes(statement, rules))
      .flatMap(({ profiles }) => profiles)
      .some((named) => named.url.replace(/\|[^#]*/, "") === `${url}#${rules.id}`);
  for (const { id } of [...below(profile)].filter(namesItself)) {
    for (const { names, statements } of below(declaredRoot())) {
      if (!statements[0]?.contentReference?.endsWith(`#${id}`)) continue;
      const nested = names.reduce((rules, name) => descend(rules, { name, slice: undefined }), profile);
      nested.statements.unshift({ path: nested.id, contentReference: `${url}#${id}` });
    }
  }
}
