// Limits and bindings on a value of any type, with values on both sides of them.
import { CANONICAL, profile, urlOf, valueSet } from "../../support/differentials.js";
import type { Random } from "../random.js";
import { written } from "../tree.js";
import { capital, extended, maybe, quantity, types, UCUM, type Feature } from "./feature.js";

/** Observation has few types of its own, so the value is that of an extension on one of its concepts. */
function valueIn(
  host: string,
  name: string,
  type: string,
  rules: object,
  pick: (random: Random) => unknown,
): Feature {
  const url = urlOf(name);
  const elements = {
    "": {},
    extension: { max: "0" },
    url: { fixedUri: url },
    "value[x]": { ...types(type), ...rules },
  };
  return {
    elements: { [`${host}.extension:a`]: { type: [{ code: "Extension", profile: [url] }] } },
    definitions: [
      profile(name, "Extension", elements, { context: [{ type: "element", expression: "Element" }] }),
    ],
    sample: (random) => ({
      [host]: { extension: [{ url, [`value${capital(type)}`]: pick(random) }], text: "a" },
    }),
  };
}

const DECIMALS = ["1", "2.5", "2.50", "2.501", "-2.5", "25e-1", "1e2"].map(written);

/** By type, the values. Each of the first three may be a limit. */
const ORDERED: Record<string, unknown[]> = {
  decimal: DECIMALS,
  integer: [0, -5, 5, 6, 2147483647],
  positiveInt: [1, 5, 6, 2147483647],
  date: ["2020-02-29", "2020-03", "2020", "2020-03-01", "2019-12-31", "2021"],
  dateTime: [
    ...["2020-02-29T10:00:00Z", "2020-02-29", "2020"],
    ...["2020-02-29T11:00:00+02:00", "2020-02-29T10:00:00.5Z", "2020-03-01T00:30:00+01:00", "2019-12"],
  ],
  instant: ["2020-02-29T10:00:00Z", "2020-02-29T11:00:00+02:00", "2020-02-29T10:00:00.001Z"],
  time: ["10:00:00", "10:00:00.5", "09:59:59", "23:59:59", "00:00:00"],
  Quantity: [
    ...[quantity(1, "kg"), quantity(500, "g"), quantity(5, "kg"), quantity(1000, "g"), quantity(2, "m")],
    ...[{ value: 2 }, { value: 2, unit: "kg" }, { system: UCUM, code: "kg" }],
    { ...quantity(1, "kg"), comparator: "<" },
  ],
};

const ATTACHMENTS = [
  { contentType: "text/plain", data: "YQ==" },
  { contentType: "text/plain", data: "YQ==", size: 2 },
  { contentType: "image/png", data: "YWJjZGVmZ2hp" },
  { contentType: "text/plain", url: "http://example.org/a", size: 9 },
  { contentType: "text/plain", data: "YQ==", hash: "hvfkN/qlp/zhXR3cuerq6jd2Z7g=" },
  { contentType: "text/plain", data: "Yg==", hash: "hvfkN/qlp/zhXR3cuerq6jd2Z7g=" },
];

export function limits(random: Random, name: string): Feature {
  const bounded = Object.entries(ORDERED).map(([type, values]): [string, object, unknown[]] => [
    type,
    { [random.pick(["minValue", "maxValue"]) + capital(type)]: random.pick(values.slice(0, 3)) },
    values,
  ]);
  const places = extended("maxDecimalPlaces", "valueInteger", random.below(3));
  const size = extended("maxSize", "valueDecimal", 4);
  const [type, rules, values] = random.pick<[string, object, unknown[]]>([
    ...bounded,
    ["decimal", places, DECIMALS],
    ["Quantity", places, DECIMALS.map((value) => ({ value }))],
    ["Attachment", maybe(random, size), ATTACHMENTS],
    ["base64Binary", size, ["YQ==", "YWJjZA==", "YWJjZGVmZ2hp"]],
  ]);
  return valueIn("code", name, type, rules, (random) => random.pick(values));
}

const CODES = ["a", "a1", "a11", "a2", "b", "b1", "c"];

function tree(name: string, caseSensitive: boolean) {
  const node = (code: string): object => {
    const below = CODES.filter((other) => other.slice(0, -1) === code).map(node);
    const property = [
      ...(code.endsWith("1") ? [{ code: "colour", valueCode: code[0] === "a" ? "red" : "blue" }] : []),
      ...(code === "c" ? [{ code: "inactive", valueBoolean: true }] : []),
    ];
    return { code, ...(property.length > 0 && { property }), ...(below.length > 0 && { concept: below }) };
  };
  return {
    ...{ resourceType: "CodeSystem", id: name, url: `${CANONICAL}/CodeSystem/${name}`, status: "active" },
    ...{ content: "complete", hierarchyMeaning: "is-a", caseSensitive },
    property: [
      { code: "colour", type: "code" },
      { code: "inactive", uri: "http://hl7.org/fhir/concept-properties#inactive", type: "boolean" },
    ],
    concept: ["a", "b", "c"].map(node),
  };
}

/** A binding to a value set that filters, excludes or imports the codes of a hierarchy. */
export function composedBinding(random: Random, name: string): Feature {
  const codes = tree(name, random.chance(0.8));
  const system = codes.url;
  const listed = () => ({ system, concept: random.some(CODES, 3).map((code) => ({ code })) });
  const filtered = (property: string, op: string, value: string) => () => ({
    system,
    filter: [{ property, op, value }],
  });
  const imported = valueSet(`${name}Part`, { include: [listed()] });
  const part = () =>
    random.pick<() => object>([
      listed,
      () => ({ valueSet: [imported.url] }),
      () => ({ ...listed(), valueSet: [imported.url] }),
      ...["is-a", "descendent-of", "is-not-a"].map((op) => filtered("concept", op, random.pick(["a", "a1"]))),
      filtered("code", "regex", "[ab]1"),
      filtered("colour", "=", "red"),
      filtered("colour", "in", "red,blue"),
      filtered("colour", "exists", "true"),
    ])();
  const set = valueSet(name, {
    ...maybe(random, { inactive: false }, 0.2),
    include: random.chance(0.25) ? [{ system }] : Array.from({ length: 1 + random.below(2) }, part),
    ...maybe(random, { exclude: [part()] }, 0.3),
  });
  const binding = random.chance(0.8)
    ? { strength: "required", valueSet: set.url }
    : {
        ...extended("elementdefinition-maxValueSet", "valueCanonical", set.url),
        ...{ strength: "extensible", valueSet: set.url },
      };
  const type = random.pick([
    "code",
    "string",
    "uri",
    "Coding",
    "CodeableConcept",
    "Quantity",
    ...(binding.strength === "required" ? ["url"] : []),
  ]);
  const feature = valueIn("bodySite", name, type, { binding }, (random) => {
    const coding = () => ({ system, code: random.pick([...CODES, ...CODES, "A1", "d"]) });
    if (/^[a-z]/.test(type)) return coding().code;
    if (type === "CodeableConcept") return { coding: Array.from({ length: 1 + random.below(2) }, coding) };
    return { ...(type === "Quantity" && { value: 1 }), ...coding() };
  });
  return { ...feature, definitions: [codes, imported, set, ...feature.definitions!] };
}
