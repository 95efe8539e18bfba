// Rules about where an extension may stand, and where the target of a reference must be.
import { CORE, profile, urlOf } from "../../support/differentials.js";
import type { Random } from "../random.js";
import { maybe, types, type Feature } from "./feature.js";

const CONTEXTS = [
  ...["Observation", "DomainResource", "Element", "BackboneElement", "Quantity", "string", "Range.low"],
  ...["Observation.referenceRange", "Observation.referenceRange.low", "Observation.referenceRange.text"],
]
  .map((expression) => ({ type: "element", expression }))
  .concat(
    ["referenceRange.low", "Observation.referenceRange.where(text = 'a')"].map((expression) => ({
      type: "fhirpath",
      expression,
    })),
    { type: "extension", expression: "http://example.org/fhir/StructureDefinition/unknown" },
  );

const CONTEXT_INVARIANTS = [
  "id.exists()",
  "%extension.value = true",
  "%resource.referenceRange.low.exists()",
];

/** An extension that the profile does not name, in and out of its contexts. */
export function contexts(random: Random, name: string): Feature {
  const url = urlOf(name);
  const isModifier = random.chance(0.2);
  const elements = {
    "": isModifier ? { isModifier, isModifierReason: "a" } : {},
    extension: { max: "0" },
    url: { fixedUri: url },
    "value[x]": types("boolean"),
  };
  const definition = profile(name, "Extension", elements, {
    context: random.some(CONTEXTS, 1 + random.below(4)),
    ...maybe(random, { contextInvariant: [random.pick(CONTEXT_INVARIANTS)] }, 0.25),
  });
  return {
    elements: {},
    definitions: [definition],
    sample(random) {
      const key = isModifier === random.chance(0.85) ? "modifierExtension" : "extension";
      const host = { ...maybe(random, { id: "a" }), [key]: [{ url, valueBoolean: random.chance(0.7) }] };
      const range = (more: object) => ({ referenceRange: [{ ...more, text: random.pick(["a", "b"]) }] });
      return random.pick([
        host,
        range(host),
        range({ low: { ...host, value: 1 } }),
        range({ high: { ...host, value: 1 } }),
        range({ age: { low: { ...host, value: 1 } } }),
        range({ _text: host }),
        range({ extension: [{ url: CONTEXTS.at(-1)!.expression, ...host }] }),
      ]);
    },
  };
}

/** References whose targets must meet a profile, be contained or not, or have a version. */
export function targets(random: Random, name: string): Feature {
  const definitions = ["gender", "birthDate"].map((key) =>
    profile(name + key, "Patient", { "": {}, [key]: { min: 1 } }),
  );
  const urls = [...definitions.map(({ url }) => url), `${CORE}/Organization`];
  const type = {
    code: "Reference",
    targetProfile: random.some(urls, 1 + random.below(3)),
    ...maybe(random, { aggregation: random.some(["contained", "referenced"], 1 + random.below(2)) }, 0.4),
    ...maybe(random, { versioning: random.pick(["either", "independent", "specific"]) }, 0.3),
  };
  return {
    elements: { performer: { type: [type] } },
    definitions,
    sample(random) {
      const target = random.chance(0.7)
        ? { ...maybe(random, { gender: "other" }), ...maybe(random, { birthDate: "2020" }) }
        : { resourceType: random.pick(["Organization", "Practitioner"]), identifier: [{ value: "1" }] };
      if (random.chance(0.5))
        return {
          contained: [{ resourceType: "Patient", id: "t", ...target }],
          performer: [{ reference: "#t" }],
        };
      const reference = random.pick([
        "Patient/1",
        "Patient/1/_history/2",
        "Organization/1",
        "Practitioner/1",
      ]);
      return { performer: [random.chance(0.9) ? { reference } : { display: "a" }] };
    },
  };
}
