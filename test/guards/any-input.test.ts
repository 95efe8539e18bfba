// Guards meet whatever arrives over the wire. These run on generated packages and on the in-memory validator.
import { SpecialtyRxBundleQueryResponseUnsolicited } from "@specialty-rx/models";
import { UapiMedicationRequest, UapiPatient, validate } from "@uapi/models";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createValidator } from "../../generator/index.js";
import { errorsOf } from "../support/definitions.js";
import { ABSENT, bundle, concept, entryOf, observation, patient, uuid } from "./support.js";

const validator = await createValidator({ offline: true });
const { Bundle, Observation, Patient } = await import("@igsmith/r4");
const guards = [
  UapiPatient,
  UapiMedicationRequest,
  SpecialtyRxBundleQueryResponseUnsolicited,
  Bundle,
  Observation,
  Patient,
];
const validators = [validate, validator.validate, ...guards.map((guard) => guard.validate)];

const person = patient({
  id: "p",
  meta: { versionId: "1" },
  text: { status: "generated", div: '<div xmlns="http://www.w3.org/1999/xhtml">A patient</div>' },
  contained: [{ resourceType: "Organization", id: "org", name: "A clinic" }],
  identifier: [{ system: "urn:oid:1.2.3", value: "1", period: { start: "2020", end: "2021" } }],
  name: [{ id: "name", family: "Levi", given: ["Noa", null], _given: [null, ABSENT] }],
  telecom: [{ system: "phone", value: "5550100123", use: "home" }],
  photo: [{ contentType: "image/png", data: "YQ==", size: 1, hash: "hvfkN/qlp/zhXR3cuerq6jd2Z7g=" }],
  managingOrganization: { reference: "#org" },
});
const finding = observation({
  id: "o",
  subject: { reference: "Patient/p" },
  valueRange: { low: { value: 1 }, high: { value: 2 } },
  component: [{ code: concept("a"), valueTime: "10:00:00" }],
});
const header = {
  ...{ resourceType: "MessageHeader", id: "m", eventUri: "urn:event", source: { endpoint: "urn:source" } },
  focus: [{ reference: "Observation/o" }],
};
const link = [{ relation: "self", url: "http://example.org/fhir/Patient" }];
const SAMPLES = [
  person,
  { ...person, meta: { profile: [UapiPatient.url] } },
  finding,
  bundle(
    "message",
    [header, finding, person].map((resource) => entryOf(resource)),
  ),
  bundle("searchset", [entryOf(person, { search: { mode: "match" } })], { link }),
];

function placesIn(node: any): [any, string][] {
  if (typeof node !== "object" || node === null) return [];
  return Object.keys(node).flatMap((key) => [[node, key] as [any, string], ...placesIn(node[key])]);
}

function frozen<Value>(value: Value): Value {
  if (typeof value === "object" && value !== null && !Object.isFrozen(value))
    Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

const copy = (value: unknown) => JSON.parse(JSON.stringify(value));
const CYCLE = Symbol("the whole value");
const change = fc.record({
  at: fc.nat(),
  key: fc.option(
    fc.constantFrom("__proto__", "constructor", "toString", "extension", "contained", "id", "_id"),
    { freq: 2 },
  ),
  value: fc.oneof(
    fc.jsonValue({ maxDepth: 2 }).map(copy),
    fc.constantFrom(...placesIn(SAMPLES).map(([holder, key]) => holder[key])).map(copy),
    fc.constant(CYCLE),
  ),
});
const damaged = fc
  .tuple(fc.constantFrom(...SAMPLES), fc.array(change, { maxLength: 3 }))
  .map(([sample, changes]) => {
    const whole = copy(sample);
    const places = placesIn(whole);
    for (const { at, key, value } of changes) {
      const [holder, own] = places[at % places.length]!;
      Object.defineProperty(holder, key && !Array.isArray(holder) ? key : own, {
        ...{ enumerable: true, configurable: true, writable: true },
        value: value === CYCLE ? whole : value,
      });
    }
    return whole;
  });

describe("for any input", () => {
  it("the samples are valid to begin with", () => {
    for (const sample of SAMPLES) expect(errorsOf(validator.validate(sample))).toEqual([]);
  });

  it("guards neither throw nor write, and is() agrees with validate()", () => {
    const verdicts = new Set<boolean>();
    const property = fc.property(fc.oneof(fc.jsonValue(), { arbitrary: damaged, weight: 9 }), (value) => {
      // Modules are strict, so a write to a frozen object throws.
      frozen(value);
      for (const check of validators) {
        const result = check(value);
        expect(result.valid).toBe(errorsOf(result).length === 0);
        verdicts.add(result.valid);
      }
      for (const guard of guards) expect(guard.is(value)).toBe(guard.validate(value).valid);
    });
    fc.assert(property, { seed: 4, numRuns: 1500 });
    expect(verdicts.size).toBe(2);
    expect(Object.keys(Object.prototype)).toEqual([]);
  });

  it("a __proto__ key is an unknown property", () => {
    const value = JSON.parse('{"resourceType":"Patient","__proto__":{"active":true}}');
    expect(errorsOf(Patient.validate(value))).toEqual(["unknown-property Patient.__proto__"]);
  });

  it.each(["Secret", "Secret/1", "http://Secret.example/ <Secret>", "#Secret"])(
    "no message repeats the text %s",
    (secret) => {
      for (const sample of SAMPLES.map(copy)) {
        for (const [holder, key] of placesIn(sample)) {
          const original = holder[key];
          holder[key] = secret;
          for (const check of validators)
            expect(JSON.stringify(check(sample).issues)).not.toContain("Secret");
          holder[key] = original;
        }
      }
    },
  );
});

describe.each([
  ["a generated package", validate],
  ["createValidator", validator.validate],
])("the limits of %s", (_, check) => {
  const rules = (value: unknown) =>
    check(value).issues.flatMap(({ severity, rule }) => (severity === "error" ? [rule] : []));

  it("end nesting at 200 levels, and so a cycle", () => {
    const nested = (depth: number) => {
      let extension: object = { url: "urn:a", valueBoolean: true };
      for (let level = 1; level < depth; level++) extension = { url: "urn:a", extension: [extension] };
      return patient({ extension: [extension] });
    };
    expect(rules(nested(200))).toEqual([]);
    expect(rules(nested(100_000))).toEqual(["too-deep"]);
    const extension: any = { url: "urn:a" };
    extension.extension = [extension, extension];
    expect(rules(patient({ extension: [extension] }))).toEqual(["too-deep"]);
  });

  it("end the list at 1000 errors, and let no number of notes hide an error", () => {
    const errors = rules(patient({ name: Array(5000).fill({}) }));
    expect(errors).toHaveLength(1001);
    expect(errors.at(-1)).toBe("too-many-issues");
    const noted = check(
      patient({ extension: Array(5000).fill({ url: "urn:a", valueBoolean: true }), active: 1 }),
    );
    expect(noted.issues).toHaveLength(1002);
    expect(errorsOf(noted)).toEqual(["json-type Patient.active"]);
  });

  // A quadratic check of a million characters would outlast the test.
  it.each([
    ["valueCode", "a ".repeat(500_000)],
    ["valueOid", `urn:oid:1${".1".repeat(500_000)}.`],
    ["valueUri", `urn:oid:1${".1".repeat(500_000)}.`],
    ["valueCanonical", "a".repeat(1_000_000)],
    ["valueDateTime", `2020-01-01T00:00:00.${"1".repeat(1_000_000)}`],
    ["valueBase64Binary", `${"YWJj  ".repeat(1_000_000)}!`],
  ])("hold for a long and hostile %s", (key, text) => {
    expect(rules({ resourceType: "Parameters", parameter: [{ name: "a", [key]: text }] })).toEqual([
      "format",
    ]);
  });

  /** How many properties a check reads of a value that must have no errors, or only those of one rule. */
  function reads(value: object, expected: string[]): number {
    let count = 0;
    const proxies = new Map<object, object>();
    const watched = (target: any): any => {
      if (typeof target !== "object" || target === null) return target;
      if (!proxies.has(target))
        proxies.set(target, new Proxy(target, { get: (_, key) => (count++, watched(target[key])) }));
      return proxies.get(target);
    };
    expect([...new Set(rules(watched(value)))]).toEqual(expected);
    return count;
  }

  const many = <Item>(size: number, make: (at: number) => Item) =>
    Array.from({ length: size }, (_, at) => make(at));
  const linked = (reference: string, more: object = {}) =>
    patient({ link: [{ type: "seealso", other: { reference } }], ...more });
  const ring = (size: number) =>
    many(size, (at) => ({
      fullUrl: `urn:uuid:${uuid(at)}`,
      resource: linked(`urn:uuid:${uuid((at + 1) % size)}`),
    }));
  const versions = (size: number, suffix: (at: number) => string) =>
    many(size, (at) => entryOf(linked(`Patient/p${suffix(at)}`, { id: "p", meta: { versionId: `${at}` } })));
  const message = (entries: object[]) =>
    bundle("message", [entryOf({ ...header, focus: undefined }), ...entries]);

  it.each([
    ["entries that refer to one another", (size: number) => bundle("collection", ring(size)), []],
    ["the entries of a message", (size: number) => message(ring(size)), []],
    ["versions of one fullUrl", (size: number) => message(versions(size, (at) => `/_history/${at}`)), []],
    ["ambiguous references", (size: number) => message(versions(size, () => "")), ["reference-ambiguous"]],
    [
      "contained resources",
      (size: number) =>
        linked("#0", { contained: many(size, (at) => linked(`#${(at + 1) % size}`, { id: `${at}` })) }),
      [],
    ],
  ])("keep the work linear in %s", (_, make, expected) => {
    expect(reads(make(800), expected) / reads(make(80), expected)).toBeLessThan(11);
  });
});
