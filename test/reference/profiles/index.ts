// Small random profiles, and instances for them. Both draw on the same few values, so that they often meet.
import { CANONICAL, extension, profile, urlOf } from "../../support/differentials.js";
import type { Version } from "../cores.js";
import type { Random } from "../random.js";
import {
  below,
  capital,
  cardinality,
  CODE_SYSTEM,
  coding,
  concept,
  LETTERS,
  listOf,
  maybe,
  setOf,
  types,
  withRoot,
  type Elements,
  type Feature,
} from "./feature.js";
import { contexts, targets } from "./place-features.js";
import { additionalBinding, positions, presence, r5Values } from "./r5-features.js";
import { composedBinding, limits } from "./value-features.js";

export interface RandomProfile {
  /** The last is the one that instances claim. */
  definitions: any[];
  /** What the instances are mutants of, if they are. */
  example?: any;
  instance(random: Random): any;
}

const VALUES: Record<string, unknown[]> = {
  string: ["a", "abcdef"],
  boolean: [true, false],
  integer: [1, 5, 10],
  dateTime: ["2019-05-05", "2021-05-05"],
  Quantity: [1, 5, 10].map((value) => ({ value, ...coding(value > 5 ? "b" : "a") })),
  CodeableConcept: [concept("a"), concept("b", "a"), { ...concept("a"), text: "a" }, { text: "a" }],
  Period: [{ start: "2020" }, { end: "2020" }],
};
const RULES: Record<string, Elements[]> = {
  string: [{ "": { maxLength: 3 } }, { "": { fixedString: "a" } }, { "": { patternString: "a" } }],
  boolean: [{ "": { fixedBoolean: false } }, { "": { patternBoolean: true } }],
  integer: [{ "": { minValueInteger: 5 } }, { "": { maxValueInteger: 5 } }],
  dateTime: [{ "": { minValueDateTime: "2020-01-01" } }, { "": { maxValueDateTime: "2020-01-01" } }],
  Quantity: [{ "": { patternQuantity: coding("a") } }, { unit: { min: 1 } }, { code: { fixedCode: "a" } }],
  CodeableConcept: [
    { "": { patternCodeableConcept: concept("a") } },
    { "": { fixedCodeableConcept: concept("a") } },
    { coding: { min: 1, max: "1" } },
    { coding: { patternCoding: coding("a") } },
  ],
  Period: [{ start: { min: 1 } }, { end: { max: "0" } }],
};

/** A choice that is narrowed, sliced by type, or named by one of its types. */
function choice(random: Random, stem: string, allowed = Object.keys(VALUES)): Feature {
  const kept = random.some(allowed, 1 + random.below(3));
  const rulesOf = (id: string, type: string, more: object) => {
    const rules = random.chance(0.7) ? random.pick(RULES[type]!) : {};
    return below(id, withRoot(more, rules));
  };
  const id = `${stem}[x]`;
  const min = random.below(2);
  const slicing = {
    discriminator: [{ type: "type", path: "$this" }],
    rules: random.pick(["open", "closed"]),
  };
  const isWhole = slicing.rules === "closed" && random.chance(0.5);
  const sliced = isWhole ? kept : kept.slice(0, 1 + random.below(2));
  const elements = random.pick<() => Elements>([
    () => ({ [id]: { min, ...types(...kept) } }),
    () => rulesOf(id, kept[0]!, { min, ...types(kept[0]!) }),
    () =>
      Object.assign(
        { [id]: { min, slicing, ...maybe(random, types(...kept), isWhole ? 1 : 0.5) } },
        ...sliced.map((type) => rulesOf(`${id}:${stem}${capital(type)}`, type, types(type))),
      ),
  ])();
  return {
    elements,
    narrower: { [id]: { min: 1 } },
    sample(random) {
      const type = random.pick(random.chance(0.8) ? kept : allowed);
      return maybe(random, { [stem + capital(type)]: random.pick(VALUES[type]!) }, 0.85);
    },
  };
}

/** A way to tell slices apart: its discriminators, and what the slice for a letter says. */
type Telling = [discriminators: string[], elements: (letter: string) => Elements];

function slicing(random: Random, id: string, tellings: Telling[], further: Elements[]) {
  const [discriminators, tell] = random.pick(tellings);
  const discriminator = discriminators.map((text) => ({
    type: text.split(" ")[0],
    path: text.split(" ")[1],
  }));
  const rules = random.pick(["open", "open", "closed", "openAtEnd"]);
  const ordered = rules === "openAtEnd" || random.chance(0.2);
  const elements: Elements = { [id]: { slicing: { discriminator, rules, ordered } } };
  const letters = LETTERS.slice(0, 1 + random.below(2));
  // A derived profile must not contradict its parent, so one of the two narrows the first slice.
  const isLeftToChild = random.chance(0.5);
  for (const letter of letters) {
    const own = {
      ...tell(letter),
      ...maybe(random, random.pick(further), letter === "a" && isLeftToChild ? 0 : 0.7),
    };
    const { "": root, ...children } = own;
    Object.assign(
      elements,
      below(`${id}:${letter}`, { "": { ...cardinality(random), ...root }, ...children }),
    );
  }
  const added = below(`${id}:c`, withRoot({ min: random.below(2), max: "1" }, tell("c")));
  const narrowed = below(
    `${id}:a`,
    isLeftToChild ? { "": {}, ...random.pick(further) } : { "": { mustSupport: true } },
  );
  return { elements, narrower: rules === "open" && random.chance(0.5) ? added : narrowed };
}

const systemOf = (letter: string) => `${CANONICAL}/${letter}`;

function identifiers(random: Random, name: string): Feature {
  const system = (letter: string) => ({ system: { min: 1, fixedUri: systemOf(letter) } });
  const type = (letter: string) => ({ type: { min: 1, patternCodeableConcept: concept(letter) } });
  const profiled = (letter: string) => ({
    "": { type: [{ code: "Identifier", profile: [urlOf(name + letter)] }] },
  });
  const tellings: Telling[] = [
    [["value system"], system],
    [["pattern type"], type],
    [["pattern type", "value system"], (letter) => ({ ...type(letter), ...system(letter) })],
    [["pattern $this"], (letter) => ({ "": { patternIdentifier: { system: systemOf(letter) } } })],
    [["value system"], profiled],
    [["profile $this"], profiled],
    [
      ["value system", "exists period"],
      (letter) => ({ ...system(letter), period: letter === "a" ? { min: 1 } : { max: "0" } }),
    ],
  ];
  const feature = slicing(random, "identifier", tellings, [
    { assigner: { max: "0" } },
    { assigner: { min: 1 } },
  ]);
  const isUsed = JSON.stringify(feature).includes(urlOf(name));
  return {
    ...feature,
    definitions: isUsed
      ? LETTERS.map((letter) =>
          profile(name + letter, "Identifier", { "": {}, ...system(letter), value: { min: 1 } }),
        )
      : [],
    sample: (random) =>
      listOf(random, "identifier", (letter) => ({
        system: systemOf(letter),
        ...maybe(random, { type: concept(letter, ...random.some(LETTERS, random.below(2))) }, 0.8),
        ...maybe(random, { value: "1" }, 0.8),
        ...maybe(random, { period: { start: "2020" } }),
        ...maybe(random, { assigner: { display: "a" } }),
      })),
  };
}

function concepts(random: Random, name: string, key: string): Feature {
  const sets = LETTERS.map((code) => setOf(name, code));
  const binding = (letter: string) => ({ strength: "required", valueSet: sets[LETTERS.indexOf(letter)].url });
  const tellings: Telling[] = [
    [["pattern $this"], (letter) => ({ "": { patternCodeableConcept: concept(letter) } })],
    [["value $this"], (letter) => ({ "": { fixedCodeableConcept: concept(letter) } })],
    [["value $this"], (letter) => ({ "": { binding: binding(letter) } })],
    [["pattern coding"], (letter) => ({ coding: { min: 1, patternCoding: coding(letter) } })],
    [
      ["value coding.code"],
      (letter) => ({ coding: { min: 1 }, "coding.code": { min: 1, fixedCode: letter } }),
    ],
  ];
  const feature = slicing(random, key, tellings, [{ text: { min: 1 } }, { text: { max: "0" } }]);
  return {
    ...feature,
    definitions: [CODE_SYSTEM, ...(JSON.stringify(feature).includes("binding") ? sets : [])],
    sample: (random) =>
      listOf(random, key, (letter) => ({
        ...concept(letter, ...(random.chance(0.2) ? [random.pick(LETTERS)] : [])),
        ...maybe(random, { text: "a" }, 0.3),
      })),
  };
}

function components(random: Random): Feature {
  const value = choice(random, "value");
  const code = (letter: string) => ({ code: { patternCodeableConcept: concept(letter) } });
  return {
    ...slicing(
      random,
      "component",
      [
        [["pattern code"], code],
        [["value code"], code],
      ],
      [value.elements],
    ),
    sample: (random) =>
      listOf(random, "component", (letter) => ({ code: concept(letter), ...value.sample(random) })),
  };
}

function contained(random: Random): Feature {
  const typeOf = (letter: string) => ({ a: "Patient", b: "Device", c: "Location" })[letter]!;
  const { elements } = slicing(
    random,
    "contained",
    [[["type $this"], (letter) => ({ "": types(typeOf(letter)) })]],
    [{}],
  );
  return {
    elements,
    sample(random) {
      let serial = 0;
      const list: any = listOf(random, "contained", (letter) => ({
        resourceType: typeOf(letter),
        id: `r${serial++}`,
      }));
      return serial > 0
        ? { ...list, focus: list.contained.map(({ id }: any) => ({ reference: `#${id}` })) }
        : {};
    },
  };
}

/** The inside of an extension: a value, or parts that may have parts. */
function extensionBody(random: Random, depth: number): Feature {
  if (depth === 0 || random.chance(0.4)) {
    const value = choice(random, "value");
    return { ...value, elements: { extension: { max: "0" }, ...value.elements } };
  }
  const parts = LETTERS.slice(0, 2).map((letter) => ({ letter, ...extensionBody(random, depth - 1) }));
  const elements: Elements = {};
  for (const { letter, elements: inner } of parts) {
    const ids = Object.keys(inner);
    const pick = (test: RegExp) =>
      Object.fromEntries(ids.filter((id) => test.test(id)).map((id) => [id, inner[id]!]));
    const part = {
      "": cardinality(random),
      ...pick(/^extension/),
      url: { fixedUri: letter },
      ...pick(/^value/),
    };
    Object.assign(elements, below(`extension:${letter}`, part));
  }
  return {
    elements: { ...elements, "value[x]": { max: "0" } },
    sample: (random) =>
      listOf(random, "extension", (letter) => {
        const part = parts.find((item) => item.letter === letter) ?? random.pick(parts);
        return { url: random.chance(0.95) ? part.letter : letter, ...part.sample(random) };
      }),
  };
}

function extensions(random: Random, name: string, on: string): Feature {
  const body = extensionBody(random, 2);
  const definition = extension(name, { "": {}, ...body.elements });
  // A differential keeps the order of the elements, in which the URL comes before the value.
  const { element } = definition.differential;
  element.splice(
    element.findIndex(({ id }: any) => id.startsWith("Extension.value")),
    0,
    element.pop(),
  );
  const id = on ? `${on}.extension` : "extension";
  return {
    elements: {
      [`${id}:a`]: { ...cardinality(random), type: [{ code: "Extension", profile: [definition.url] }] },
    },
    definitions: [definition],
    sample(random) {
      const list = Array.from({ length: random.pick([0, 1, 1, 1, 2]) }, () => ({
        url: definition.url,
        ...body.sample(random),
      }));
      if (list.length === 0) return {};
      return on ? { [`_${on}`]: { extension: list } } : { extension: list };
    },
  };
}

type Maker = (random: Random, name: string) => Feature;

/** In the order of Observation's elements, which a differential must keep. Each is there in R4 unless it says R5. */
const FEATURES: [Maker, Version?][] = [
  [contained],
  [(random, name) => extensions(random, name, "")],
  [r5Values, "R5"],
  [identifiers],
  [(random, name) => extensions(random, name, "status")],
  [(random, name) => concepts(random, name, "category")],
  [limits],
  [(random) => choice(random, "effective", ["dateTime", "Period"])],
  [presence, "R5"],
  [targets],
  [(random) => choice(random, "value")],
  [positions, "R5"],
  [composedBinding],
  [additionalBinding, "R5"],
  [contexts],
  [components],
];

export function randomProfile(random: Random, name: string, version: Version = "R4"): RandomProfile {
  const makers = FEATURES.flatMap(([make, only = version]) => (only === version ? [make] : []));
  const chosen = random.some(makers, 1 + random.below(2));
  const features = makers.flatMap((make, index) =>
    chosen.includes(make) ? [make(random, `${name}F${index}`)] : [],
  );
  const merged = (part: "elements" | "narrower") =>
    Object.assign({ "": {} }, ...features.map((item) => item[part]));
  const definitions = [
    ...features.flatMap((item) => item.definitions ?? []),
    profile(name, "Observation", merged("elements")),
  ];
  if (random.chance(0.35))
    definitions.push(
      profile(`${name}Child`, "Observation", merged("narrower"), { baseDefinition: urlOf(name) }),
    );
  return {
    definitions,
    instance: (random) =>
      Object.assign(
        {
          resourceType: "Observation",
          meta: { profile: [definitions.at(-1).url] },
          status: "final",
          code: { text: "a" },
        },
        ...structuredClone(features.map((item) => item.sample(random))),
      ),
  };
}
