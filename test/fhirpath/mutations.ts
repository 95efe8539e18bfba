import type { Occurrence } from "./corpus.js";

export function seededRandom(seed: number) {
  const next = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  return { pick: <Entry>(entries: readonly Entry[]): Entry => entries[Math.floor(next() * entries.length)]! };
}

type Random = ReturnType<typeof seededRandom>;

const ABSENT = {
  extension: [{ url: "http://hl7.org/fhir/StructureDefinition/data-absent-reason", valueCode: "unknown" }],
};

/** The places in `node` that lie along names which the expression mentions. */
function placesIn(node: any, isMentioned: (key: string) => boolean): [any, string][] {
  return Object.keys(node)
    .filter(isMentioned)
    .flatMap((key): [any, string][] => [
      [node, key],
      ...[node[key]]
        .flat()
        .flatMap((entry) => (entry && typeof entry === "object" ? placesIn(entry, isMentioned) : [])),
    ]);
}

function changed(value: unknown, literals: string[], random: Random): unknown {
  if (typeof value === "boolean") return !value;
  if (typeof value === "number") return random.pick([0, -value, value + 1, value * 1000]);
  if (typeof value !== "string") return value;
  if (/^\d{4}-\d\d/.test(value))
    return random.pick(["1950", "2090"]) + random.pick([value.slice(4, 7), "-01-01"]);
  return random.pick([...literals, `${value}0`]);
}

/** A copy with some seeded changes to the elements that `expression` reads. `donors` lend their elements. */
export function mutate(
  original: Occurrence,
  changes: number,
  expression: string,
  donors: Occurrence[],
  random: Random,
) {
  const words = expression.match(/\w+/g) ?? [];
  const literals = [...expression.matchAll(/'([^'\\]+)'/g)].map((match) => match[1]!);
  if (typeof original.node !== "object") {
    const node = changes ? changed(original.node, [], random) : original.node;
    return { occurrence: { ...original, node }, isValueless: false };
  }
  const isMentioned = (key: string) =>
    key !== "resourceType" &&
    words.some((word) => key.startsWith(word) && !/^[a-z]/.test(key.slice(word.length)));
  const node = structuredClone(original.node);
  let isValueless = false;
  for (let count = 0; count < changes; count++) {
    const [holder, key] = random.pick(placesIn(node, isMentioned)) ?? [];
    const action = holder ? random.pick(["drop", "change", "change", "borrow", "borrow", "blank"]) : "borrow";
    const value = holder?.[key];
    if (action === "drop") delete holder[key];
    else if (action === "change")
      holder[key] = Array.isArray(value)
        ? [...value, structuredClone(value[0])]
        : changed(value, literals, random);
    else if (action === "blank" && typeof value !== "object" && !/^(id|url)$/.test(key)) {
      delete holder[key];
      holder[`_${key}`] = structuredClone(ABSENT);
      isValueless = true;
    } else {
      const donor =
        random.pick(donors.filter(({ type }, index) => index < 400 && type === original.type))?.node ?? {};
      const name = random.pick(Object.keys(donor).filter(isMentioned));
      // A second variant of a choice would not be FHIR, and each engine may pick either.
      const stem = name && /^[a-z]+/.exec(name)![0];
      const isSecond =
        name && Object.keys(node).some((other) => other !== name && other.replace("_", "").startsWith(stem));
      if (name && !isSecond) node[name] = structuredClone(donor[name]);
    }
  }
  const swap = (resource: any) => (resource === original.node ? node : resource);
  const occurrence = {
    ...original,
    node,
    resource: swap(original.resource),
    rootResource: swap(original.rootResource),
  };
  return { occurrence, isValueless };
}
