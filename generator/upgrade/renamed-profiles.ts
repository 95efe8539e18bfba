// A config names profiles, and a new release may call them something else. Their URLs tell which is which.
import { urlOf } from "../common/canonical.js";
import type { GuideConfig } from "../project/config/config.js";
import { isMeant, type Guide } from "../project/config/guides.js";
import { readConstraintLock } from "../project/workspaces/constraint-lock.js";
import type { InstalledGuide } from "./installed-guide.js";

type Named = Parameters<typeof isMeant>[0];

/** The config's guides with the new names of the upgraded guide's profiles, and a note on each. */
export function followRenames(
  entries: readonly GuideConfig[],
  guides: readonly Guide[],
  installed: InstalledGuide,
): { entries: GuideConfig[]; notes: string[] } {
  const guide = guides.find(({ name }) => name === installed.name)?.package;
  const now: Named[] = guide
    ? [...guide.list("StructureDefinition"), ...guide.list("CapabilityStatement")]
    : [];
  const { generated, others } = earlierDefinitions(installed);
  const notes = new Set<string>();

  function follow(entry: string): string {
    const isStillMeant = now.some((definition) => isMeant(definition, entry));
    // A name that has passed to another profile is followed too, where the lock is sure whose it was.
    const old = [...generated, ...(isStillMeant ? [] : others)].filter((definition) =>
      isMeant(definition, entry),
    );
    const sharing = (key: "url" | "name"): Named[] =>
      now.filter(({ resource }) => old.some((definition) => definition.resource[key] === resource[key]));
    const successors = sharing("url").length > 0 || isStillMeant ? sharing("url") : sharing("name");
    const [successor] = successors;
    if (!successor || successors.some((definition) => isMeant(definition, entry))) return entry;
    const { name, url = entry } = successor.resource;
    const isClear = name !== undefined && now.filter((other) => isMeant(other, name)).length === 1;
    const renamed = isClear && !entry.includes(":") ? name : url;
    notes.add(`The new release calls "${entry}" "${renamed}", so that replaces it in the config.`);
    return renamed;
  }

  const followed = entries.map((config, index): GuideConfig => {
    if (index !== installed.index) return config;
    const { include, exclude, requireValues, examples } = config;
    return {
      ...config,
      ...(include && { include: include.map(follow) }),
      ...(exclude && { exclude: exclude.map(follow) }),
      ...(Array.isArray(requireValues) && { requireValues: requireValues.map(follow) }),
      ...(examples && {
        examples: Object.fromEntries(
          Object.entries(examples).map(([entry, value]) => [follow(entry), value]),
        ),
      }),
    };
  });
  return { entries: followed, notes: [...notes] };
}

/**
 * What the old release defined. Of a client or an excluded profile, the lock has only the export's name.
 * It has no ids, but an id is as a rule the end of the URL.
 */
function earlierDefinitions({
  constraints,
  directory,
}: InstalledGuide): Record<"generated" | "others", Named[]> {
  const named = (key: string, name: string): Named => {
    const url = urlOf(key.replace(/^\w+ /, ""));
    return { resource: { url, name, id: url.split("/").at(-1) } };
  };
  return {
    generated: Object.entries(constraints.definitions)
      .filter(([, { dependency }]) => !dependency)
      .map(([key, { name, computableName = name }]) => named(key, computableName)),
    others: Object.entries(readConstraintLock(directory)?.names.exports ?? {})
      .filter(([key]) => !key.startsWith("ValueSet "))
      .map(([key, name]) => named(key, name)),
  };
}
