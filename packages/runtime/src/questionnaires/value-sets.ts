// The members of a value set that comes with a Questionnaire at run time.
import type { CodeSet } from "../guards/codes.js";
import { itemsOf, own, type JsonObject } from "../json.js";
import { objectsIn } from "./form.js";

type Codes = Map<string, string[]>;

/** Finds `#id` or a canonical URL among some resources. Membership of any other value set stays open. */
export function valueSetsAmong(resources: readonly JsonObject[]): (canonical: string) => CodeSet {
  const byName = new Map<unknown, JsonObject>();
  for (const resource of resources) {
    const { resourceType, id, url, version } = resource;
    const names = [typeof id === "string" && `#${id}`, url, [url, version].filter(isText).join("|")];
    for (const name of names.filter(isText))
      if (isText(resourceType) && !byName.has(`${resourceType} ${name}`))
        byName.set(`${resourceType} ${name}`, resource);
  }
  const known = new Map<string, CodeSet>();
  return (canonical) => {
    const valueSet = byName.get(`ValueSet ${canonical}`);
    const url = isText(valueSet?.url) ? valueSet.url : canonical.replace(/\|.*/, "");
    const set = known.get(canonical) ?? {
      url,
      ...membersOf(valueSet ?? {}, (system) => byName.get(`CodeSystem ${system}`)),
    };
    known.set(canonical, set);
    return set;
  };
}

function isText(value: unknown): value is string {
  return typeof value === "string";
}

/** A list of concepts with all that nest in them under `key`. */
function flatten(list: unknown, key: string): JsonObject[] {
  const all = new Set(objectsIn(list));
  for (const concept of all) for (const inner of objectsIn(concept[key])) all.add(inner);
  return [...all];
}

function add(codes: Codes, system: unknown, code: unknown): void {
  if (isText(system) && isText(code) && !codes.get(system)?.push(code)) codes.set(system, [code]);
}

type Members = Pick<CodeSet, "codes" | "open">;

/** As in the generator, an expansion counts only where the definition does not tell every member. */
function membersOf(
  { compose, expansion }: JsonObject,
  codeSystem: (url: string) => JsonObject | undefined,
): Members {
  const composed = membersByDefinition(compose, codeSystem);
  return (composed.open && membersByExpansion(expansion)) || composed;
}

function membersByExpansion(expansion: unknown): Members | undefined {
  const concepts = flatten(own(expansion, "contains"), "contains");
  if (concepts.length === 0) return undefined;
  const codes: Codes = new Map();
  for (const { system, code, abstract } of concepts) if (abstract !== true) add(codes, system, code);
  const [total, offset] = [own(expansion, "total"), own(expansion, "offset")];
  const isPart = (typeof total === "number" && total > concepts.length) || Boolean(offset);
  const isUnclosed = objectsIn(own(expansion, "extension")).some(
    ({ url, valueBoolean }) => isText(url) && /\/valueset-(unclosed|toocostly)$/.test(url) && valueBoolean,
  );
  return { codes: Object.fromEntries(codes), ...((isPart || isUnclosed) && { open: true }) };
}

function membersByDefinition(compose: unknown, codeSystem: (url: string) => JsonObject | undefined): Members {
  const codes: Codes = new Map();
  const includes = objectsIn(own(compose, "include"));
  const excludes = objectsIn(own(compose, "exclude"));
  const isList = ({ system, concept, valueSet }: JsonObject): boolean =>
    isText(system) && itemsOf(concept).length > 0 && valueSet === undefined;
  if (includes.length === 0 || !excludes.every(isList)) return { open: true };
  const excluded = new Set(
    excludes.flatMap(({ system, concept }) =>
      objectsIn(concept).map(({ code }) => isText(code) && `${system as string}|${code}`),
    ),
  );
  const open: unknown[] = [];
  for (const part of includes) {
    const { system, filter, valueSet } = part;
    const whole = isText(system) && !filter && !valueSet ? codeSystem(system) : undefined;
    const source = isList(part) ? part : whole?.content === "complete" ? whole : undefined;
    if (!source) open.push(system);
    for (const { code } of flatten(source?.concept, "concept"))
      if (isText(code) && !excluded.has(`${system as string}|${code}`)) add(codes, system, code);
  }
  return {
    codes: Object.fromEntries(codes),
    ...(open.length > 0 && { open: open.every(isText) ? open : true }),
  };
}
