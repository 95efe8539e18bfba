// A folder without a package.json has an id made from its canonical URL, which can say as little as "de".
import { CORE_STRUCTURES, corePackage } from "../../load/core.js";
import type { FhirPackage } from "../../load/library.js";
import { looseIdOf } from "../../load/sources/loose-manifest.js";

/** Parts of a URL that tell nothing of a guide. Two letters are a country. */
const EMPTY_WORD = /^(hl7|fhir|r4|ig|org|com|net|gov|edu|info|urn|oid|definitions|[a-z]{2}|\d+)$/;

/** A better scope for the npm name of a loose guide, if its id says nothing and something else does. */
export function tellingScope(guide: FhirPackage): string | undefined {
  const words = guide.id.split(".");
  if (guide.id !== looseIdOf(guide.canonical ?? "") || !words.every((word) => EMPTY_WORD.test(word)))
    return undefined;
  const owner = ["hl7", "fhir"].find((word) => words.includes(word));
  const country = words.findLast((word) => /^[a-z]{2}$/.test(word) && word !== "ig");
  return sharedPrefix(guide) ?? (owner && country && `${owner}-${country}`);
}

/** What the names of most of the resource profiles start with: `UKCorePatient` and the like give `uk-core`. */
function sharedPrefix(guide: FhirPackage): string | undefined {
  const names = guide
    .list("StructureDefinition")
    .flatMap(({ resource: { kind, name } }) =>
      kind === "resource" && typeof name === "string" ? [name] : [],
    );
  const counts = new Map<string, number>();
  for (const prefix of names.flatMap(prefixesOf)) counts.set(prefix, (counts.get(prefix) ?? 0) + 1);
  const shared = [...counts].filter(
    ([prefix, count]) => count > 1 && count > names.length / 2 && prefix.length > 2,
  );
  return shared.map(([prefix]) => prefix).sort((a, b) => b.length - a.length)[0];
}

/** The starts of a name, word by word, up to the type that it profiles. */
function prefixesOf(name: string): string[] {
  const words = name.split(/[^A-Za-z\d]+|(?<=[A-Za-z]{2})(?=[A-Z][a-z]{2})/).filter(Boolean);
  const isGeneric = (word: string): boolean =>
    word === "Profile" || corePackage().find("StructureDefinition", CORE_STRUCTURES + word).length > 0;
  const end = words.findIndex(isGeneric);
  const own = words.slice(0, end < 0 ? -1 : end);
  return own.map((_, index) =>
    own
      .slice(0, index + 1)
      .join("-")
      .toLowerCase(),
  );
}
