// Blind changes to a resource. They know FHIR's JSON, but no definition, and many leave the resource valid.
import { weighted, type Random } from "./random.js";
import { isNumber, isObject, prune, remove, slotsOf, written, type Slot } from "./tree.js";

const CORE = "http://hl7.org/fhir/StructureDefinition/";
const UNKNOWN = "http://example.org/fhir/StructureDefinition/unknown";

// prettier-ignore
const DATES = [
  "2020", "2020-02", "2020-02-29", "2021-02-29", "2020-13-01", "2020-04-31", "1900-01-01", "2100-12-31", "0000", "20200229",
  "2020-2-9", "2020-02-29T10:00", "2020-02-29T10:00Z", "2020-02-29T10:00:00", "2020-02-29T10:00:00Z", "2020-02-29T24:00:00Z",
  "2016-12-31T23:59:60Z", "2020-02-29T10:00:00.123456+14:00", "2020-02-29T10:00:00-14:30", "1970-01-01T00:00:00-05:00",
  "2020-02-29 10:00:00Z", "2020-02-29Z", "10:00:00", "10:00",
];
// prettier-ignore
const NUMBERS = [
  "0", "1", "-1", "2", "100", "0.5", "-0.5", "1.50", "1.0", "0.000001", "1e2", "1.5e-3", "2147483647", "2147483648",
  "-2147483649", "123456789.123456789",
];
// prettier-ignore
const REFERENCES = [
  "Patient/1", "Group/1", "Organization/1", "Practitioner/1/_history/2", "Observation/1", "Nothing/1", "Patient", "Patient/",
  "Patient/a b", "patient/1", "Patient?identifier=1", "#", "#missing", "http://example.org/fhir/Patient/1",
  "http://example.org/fhir/Device/1", "http://example.org/page", "urn:uuid:00000000-0000-4000-8000-000000000001", "urn:uuid:1",
  "urn:oid:2.16.840.1.113883", "Patient?", "Patient?identifier", "Patient/1#a",
];
// prettier-ignore
const URIS = [
  "http://example.org/other", "other", "#other", "http://example.org/a b", "urn:oid:2.16.840.1.113883.19", "urn:oid:x",
  "oid:2.16.840.1", "urn:uuid:00000000-0000-4000-8000-00000000000A", "urn:ietf:rfc:3986", "mailto:a@example.org",
  "http://hl7.org/fhir/administrative-gender", "http://hl7.org/fhir/ValueSet/administrative-gender", "http://loinc.org",
  "uuid:00000000-0000-4000-8000-000000000001", "http://hl7.org/fhir/StructureDefinition/Patient",
];
/** Ways in which people get the URL of a code system or an extension wrong. */
const MISSPELLINGS = [
  (url: string) => url.replace("http:", "https:"),
  (url: string) => url.replace("//", "//www."),
  (url: string) => url.replace("hl7.org/fhir", "build.fhir.org"),
  (url: string) => url.replace(/CodeSystem/, "ValueSet"),
  (url: string) => `${url}/`,
  (url: string) => `${url}.html`,
  (url: string) => `${url}|4.0.1`,
];
const EXTENSIONS = [
  { url: `${CORE}data-absent-reason`, valueCode: "unknown" },
  { url: `${CORE}data-absent-reason`, valueCode: "masked" },
  { url: `${CORE}data-absent-reason`, valueCode: "other-reason" },
  { url: `${CORE}data-absent-reason`, valueString: "unknown" },
  { url: `${CORE}originalText`, valueString: "text" },
  { url: `${CORE}patient-birthTime`, valueDateTime: "2020-02-29T10:00:00Z" },
  { url: `${CORE}request-doNotPerform`, valueBoolean: true },
  {
    url: `${CORE}translation`,
    extension: [
      { url: "lang", valueCode: "de" },
      { url: "content", valueString: "Text" },
    ],
  },
  { url: `${CORE}translation`, extension: [{ url: "lang", valueCode: "de" }] },
  { url: UNKNOWN, valueString: "text" },
  { url: UNKNOWN, valueQuantity: { value: 1, code: "mg" } },
  { url: UNKNOWN, extension: [{ url: "part", valueInteger: 1 }] },
  { url: UNKNOWN, valueBoolean: true, extension: [{ url: "part", valueInteger: 1 }] },
  { url: UNKNOWN },
  { url: "relative", valueBoolean: true },
  { valueBoolean: true },
];
const CHOICES = {
  String: "text",
  Boolean: true,
  Integer: 3,
  Decimal: 1.5,
  Code: "code",
  Date: "2020-02-29",
  DateTime: "2020-02-29T10:00:00Z",
  Period: { start: "2020" },
  Quantity: { value: 1 },
  Range: { low: { value: 2 }, high: { value: 1 } },
  Coding: { system: "http://example.org/codes", code: "a" },
  CodeableConcept: { text: "text" },
  Reference: { reference: "Patient/1" },
};
const CHOICE = new RegExp(`^([a-z]\\w*?)(${Object.keys(CHOICES).join("|")})$`);
// prettier-ignore
const NARRATIVES = [
  "<p>Text</p>", "", " ", "<script>x</script>", '<p onclick="x">Text</p>', "<p>Text", "<table><tr><td>1</td></tr></table>",
  "<p>&amp;&#160;</p>", "<blink>Text</blink>", '<p style="color: red">Text</p>', "<p><p>Text</p></p>", "<li>Text</li>",
  '<a href="">Text</a>', '<a href="#">Text</a>', '<a href="#missing">Text</a>', '<a name="top"/><a href="#top">Text</a>',
  '<p id="top"><a href="#top">Text</a></p>', '<a href="urn:oid:1.2.3.4">Text</a>', '<a href="javascript:x()">Text</a>',
  '<a href="Patient/1">Text</a>', '<a href="http://example.org/a b">Text</a>', '<img src="#missing" alt="a"/>',
  '<img src="http://example.org/a.png"/>', '<p id="a">Text</p><p id="a">Text</p>', '<span>Text<div>Text</div></span>',
];

const isText = ({ value }: Slot): boolean => typeof value === "string" && !isNumber(value);
const isPrimitive = ({ value }: Slot): boolean => typeof value !== "object";
const isProperty = ({ key }: Slot): boolean => typeof key === "string";
const isList = ({ value }: Slot): boolean => Array.isArray(value) && value.length > 0;
const put = ({ holder, key }: Slot, value: unknown): void => void (holder[key] = structuredClone(value));

/** As the first property, where FHIR has it. */
function giveId(element: Record<string, unknown>, id: string): void {
  const { ...before } = element;
  for (const key in before) delete element[key];
  Object.assign(element, { id }, before, { id });
}

interface Mutator {
  weight: number;
  fits(slot: Slot): boolean;
  /** Gives false if it finds nothing to do after all. */
  change(slot: Slot, random: Random, slots: Slot[], root: any): void | false;
}

const replacing = (weight: number, fits: Mutator["fits"], values: readonly unknown[]): Mutator => ({
  weight,
  fits,
  change: (slot, random) => put(slot, random.pick(values)),
});

const apart = (a: Slot, b: Slot): boolean => !a.path.startsWith(b.path) && !b.path.startsWith(a.path);
const kindOf = ({ value }: Slot): string =>
  Array.isArray(value) ? "list" : isNumber(value) ? "number" : typeof value;

export const MUTATORS: Record<string, Mutator> = {
  drop: { weight: 5, fits: () => true, change: (slot, _random, _slots, root) => prune(root, slot) },
  swap: {
    weight: 3,
    fits: () => true,
    change(slot, random, slots) {
      const other = random.pick(slots.filter((item) => apart(item, slot) && kindOf(item) === kindOf(slot)));
      if (!other) return false;
      put(slot, other.value);
      put(other, slot.value);
    },
  },
  reorder: {
    weight: 1,
    fits: (slot) => isList(slot) && slot.value.length > 1,
    change: ({ value }) => void value.push(value.shift()),
  },
  repeat: {
    weight: 3,
    fits: isList,
    change: ({ value }, random) => void value.push(structuredClone(random.pick(value))),
  },
  move: {
    weight: 1,
    fits: isProperty,
    change(slot, random, slots, root) {
      const target = random.pick(slots.filter((item) => isObject(item.value) && apart(item, slot)));
      if (!target) return false;
      target.value[slot.key] = slot.value;
      prune(root, slot);
    },
  },
  retype: {
    weight: 2,
    fits: () => true,
    change(slot, random) {
      const { value } = slot;
      const wrapped = Array.isArray(value) ? value[0] : [value];
      put(slot, random.pick([wrapped, wrapped, "text", "true", 1, true, null, "", {}, [], { id: "a" }]));
    },
  },
  choice: {
    weight: 3,
    fits: (slot) => isProperty(slot) && CHOICE.test(slot.name),
    change(slot, random) {
      const [type, value] = random.pick(Object.entries(CHOICES));
      if (random.chance(0.85)) remove(slot);
      slot.holder[CHOICE.exec(slot.name)![1] + type] = structuredClone(value);
    },
  },
  "extend a primitive": {
    weight: 4,
    fits: (slot) => isProperty(slot) && [slot.value].flat().every((item) => typeof item !== "object"),
    change(slot, random) {
      const element = {
        extension: [structuredClone(random.pick(EXTENSIONS.slice(0, random.pick([2, 99]))))],
      };
      slot.holder[`_${slot.name}`] = Array.isArray(slot.value)
        ? slot.value.map((_, index) => (index === 0 ? element : null))
        : element;
      if (random.chance(0.5)) remove(slot);
    },
  },
  extend: {
    weight: 2,
    fits: ({ value }) => isObject(value),
    change(slot, random) {
      const key = random.chance(0.1) ? "modifierExtension" : "extension";
      const kept = random.chance(0.7) ? slot.value : {};
      put(slot, { ...kept, [key]: [kept[key] ?? [], random.pick(EXTENSIONS)].flat() });
    },
  },
  "element id": {
    weight: 0.5,
    fits: ({ value }) => isObject(value),
    change(slot, random, slots) {
      const other = random.pick(slots.filter(({ value }) => isObject(value)));
      const id = random.pick(["a", "a b", "a_b"]);
      giveId(slot.value, id);
      giveId(other.value, random.pick([id, "b"]));
    },
  },
  code: {
    weight: 4,
    fits: (slot) => isText(slot) && /^[\w.-]{1,30}$/.test(slot.value),
    change(slot, random, slots) {
      const { value } = slot;
      const others = slots
        .filter((item) => item.name === slot.name && isText(item))
        .map((item) => item.value);
      const common = ["unknown", "other", "active", "entered-in-error", "completed", "draft", "official"];
      const changed = [value.toUpperCase(), `${value}x`, `${value} `, ` ${value}`, `${value}  x`];
      put(slot, random.pick([...changed, ...common, random.pick(others)]));
    },
  },
  text: replacing(1, isText, [
    " ",
    "a\nb",
    "a\tb",
    "ü 字 😀",
    "<b>a</b>",
    "a".repeat(300),
    "a\u00A0b",
    "a\u0001b",
  ]),
  boolean: {
    weight: 1,
    fits: ({ value }) => typeof value === "boolean",
    change: (slot) => put(slot, !slot.value),
  },
  date: replacing(3, (slot) => isText(slot) && /^\d{4}-\d\d|^\d\d:\d\d:/.test(slot.value), DATES),
  decimal: replacing(3, (slot) => isPrimitive(slot) && isNumber(slot.value), NUMBERS.map(written)),
  uri: replacing(2, (slot) => isText(slot) && /^(https?|urn):/.test(slot.value), URIS),
  misspell: {
    weight: 1,
    fits: (slot) => isText(slot) && /^(system|url)$/.test(slot.name) && slot.value.startsWith("http:"),
    change: (slot, random) => put(slot, random.pick(MISSPELLINGS)(slot.value)),
  },
  reference: {
    weight: 3,
    fits: (slot) => isText(slot) && slot.name === "reference",
    change(slot, random, slots) {
      const local = slots.filter((item) => isText(item) && /^(reference|fullUrl)$/.test(item.name));
      put(slot, random.chance(0.3) ? random.pick(local).value : random.pick(REFERENCES));
    },
  },
  narrative: {
    weight: 1,
    fits: ({ holder, key }) => key === "id" && holder.resourceType !== undefined,
    change({ holder }, random) {
      const div = `<div xmlns="http://www.w3.org/1999/xhtml">${random.pick(NARRATIVES)}</div>`;
      holder.text = { status: "generated", div };
    },
  },
};

/** Changes `resource` in one place, and says how. `names` limits the mutators, and `isMeant` the places. */
export function mutate(
  resource: any,
  random: Random,
  names = Object.keys(MUTATORS),
  isMeant: (slot: Slot) => boolean = () => true,
): string | undefined {
  const before = JSON.stringify(resource);
  // A change to what a resource claims would only take its profile away.
  const slots = slotsOf(resource).filter(({ path }) => !/\.meta(\.profile(\[\d+\])?)?$/.test(path));
  for (let attempt = 0; attempt < 20; attempt++) {
    const name = weighted(names, (item) => MUTATORS[item]!.weight)(random);
    const slot = random.pick(slots.filter(MUTATORS[name]!.fits).filter(isMeant));
    if (!slot || MUTATORS[name]!.change(slot, random, slots, resource) === false) continue;
    if (JSON.stringify(resource) !== before) return `${name} at ${slot.path}`;
    return mutate(resource, random, names, isMeant);
  }
  return undefined;
}
