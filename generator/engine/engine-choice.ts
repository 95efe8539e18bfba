// A config may hold guides of several FHIR versions, and each version has an engine of its own.
import { splitCanonical } from "../common/canonical.js";
import { textsAt } from "../common/json.js";
import type { Library } from "../load/library.js";
import { isMeant } from "../project/config/guides.js";
import type { Engine } from "./engine.js";

const KINDS = ["StructureDefinition", "Questionnaire"] as const;
const CLAIMS = ["meta.profile", "questionnaire", "entry.resource.meta.profile"];

/** The engine that has `profile`, or else what the value claims to conform to, or else its type of resource. */
export function engineFor(engine: Engine, value: unknown, profile?: string): Engine {
  if (engine.others.length === 0) return engine;
  const all = [engine, ...engine.others];
  const claims = profile === undefined ? CLAIMS.flatMap((path) => textsAt(value, path)) : [profile];
  for (const { url, version } of claims.map(splitCanonical)) {
    const holders = all.filter(({ models }) => versionsIn(models.library, url).length > 0);
    const exact = holders.find(({ models }) => version && versionsIn(models.library, url).includes(version));
    if (holders[0]) return exact ?? holders[0];
  }
  const [type = ""] = textsAt(value, "resourceType");
  return all.find(({ models }) => models.snapshots.type(type)) ?? engine;
}

/** The engine for a profile that a user names by its URL, name or id. */
export function engineOfProfile(engine: Engine, profile: string): Engine {
  const hasNamed = ({ models }: Engine): boolean =>
    models.library.guides.some((guide) =>
      KINDS.some((kind) => guide.list(kind).some((each) => isMeant(each, profile))),
    );
  const named = engine.others.length > 0 ? [engine, ...engine.others].find(hasNamed) : undefined;
  return named ?? engineFor(engine, { resourceType: profile }, profile);
}

function versionsIn({ packages }: Library, url: string): string[] {
  return packages.flatMap((from) =>
    KINDS.flatMap((kind) => from.find(kind, url).map(({ resource }) => resource.version ?? from.version)),
  );
}
