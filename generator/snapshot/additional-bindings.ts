// The bindings that an element has besides its own: https://hl7.org/fhir/R5/terminologies.html#additional-bindings
// They are a property from R5 on, and an extension before.
import type { ElementDefinition, UsageContext } from "fhir/r4.js";
import { urlOf } from "../common/canonical.js";
import { textOf, valuesAt } from "../common/json.js";
import { own } from "../runtime/values.js";
import type { Source } from "./rules.js";

export const R5_ELEMENT = "http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.";
const EXTENSIONS: readonly unknown[] = [
  "http://hl7.org/fhir/tools/StructureDefinition/additional-binding",
  `${R5_ELEMENT}binding.additional`,
];

/** A usage context that the resource itself shows: the element at `path` has one of the codings. */
export interface Usage {
  /** It starts with the type of the resource. */
  readonly path: string;
  readonly codings: readonly { readonly system: string; readonly code: string }[];
}

/** An additional binding that a value can break. FHIR defines a maximum one as a required binding. */
export interface StatedAddition {
  readonly url: string;
  /** Whether one repeat of the element is enough. */
  readonly isForAny: boolean;
  /** It holds where all of these do. Undefined if it depends on a setting that no instance shows, such as a country. */
  readonly usages: readonly Usage[] | undefined;
}

export function additionalBindingsOf({ binding }: ElementDefinition, source: Source): StatedAddition[] {
  const extensions = valuesAt(binding, "extension").filter((item) => EXTENSIONS.includes(own(item, "url")));
  return [...valuesAt(binding, "additional"), ...extensions.map(asProperties)].flatMap((stated) => {
    const [purpose, url] = ["purpose", "valueSet"].map((key) => textOf(own(stated, key)));
    if (url === undefined || (purpose !== "required" && purpose !== "maximum")) return [];
    const usages = valuesAt(stated, "usage").map((usage) => usageOf(usage, source));
    return {
      url,
      isForAny: own(stated, "any") === true,
      usages: usages.every((usage) => usage !== undefined) ? usages : undefined,
    };
  });
}

function asProperties(extension: unknown): object {
  const parts = (url: string, ...keys: string[]): unknown[] =>
    valuesAt(extension, "extension")
      .filter((part) => own(part, "url") === url)
      .map((part) => keys.map((key) => own(part, key)).find((value) => value !== undefined) ?? {});
  return {
    purpose: parts("purpose", "valueCode")[0],
    valueSet: parts("valueSet", "valueCanonical", "valueUri", "valueUrl")[0],
    usage: parts("usage", "valueUsageContext"),
    any: parts("any", "valueBoolean")[0],
  };
}

/** As the HL7 validator reads it: the code's system is the profile itself, and the code is a path in it. */
function usageOf(usage: unknown, { resource }: Source): Usage | undefined {
  const { system, code: path } = Object(own(usage, "code")) as UsageContext["code"];
  if (typeof system !== "string" || urlOf(system) !== resource.url || resource.kind !== "resource")
    return undefined;
  if (typeof path !== "string" || !path.startsWith(`${resource.type}.`) || !/^[\w.]+(\[x])?$/.test(path))
    return undefined;
  const codings = valuesAt(usage, "valueCodeableConcept.coding").flatMap((coding) => {
    const [from, code] = ["system", "code"].map((key) => textOf(own(coding, key)));
    return from && code ? [{ system: from, code }] : [];
  });
  return codings.length > 0 ? { path: path.replace("[x]", ""), codings } : undefined;
}
