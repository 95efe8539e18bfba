import type { ElementDefinition, Extension } from "fhir/r4.js";
import { urlOf } from "../common/canonical.js";
import { textsAt } from "../common/json.js";
import { CORE_STRUCTURES } from "../load/core.js";
import type { FhirPackage } from "../load/library.js";
import { mergePattern, own } from "../runtime/values.js";
import { additionalBindingsOf, R5_ELEMENT, type StatedAddition } from "./additional-bindings.js";
import type { Rules, Source } from "./differential.js";

/** A canonical URL, with the package that wrote it and so decides which version it means. */
export interface Canonical {
  readonly url: string;
  readonly from: FhirPackage;
}

/** The value of a `fixed[x]`, `pattern[x]`, `minValue[x]` or `maxValue[x]`. */
export interface TypedValue {
  /** As in the property's name: `String`, `CodeableConcept`. */
  readonly type: string;
  readonly value: unknown;
}

export interface Invariant {
  readonly key: string;
  readonly severity: "error" | "warning";
  readonly human: string;
  readonly expression: string | undefined;
  /** The definition that states it. */
  readonly source: Source;
}

export type Strength = "required" | "extensible" | "preferred" | "example";

export interface ElementBinding {
  readonly strength: Strength;
  readonly valueSet: Canonical | undefined;
  readonly maxValueSets: readonly Canonical[];
  /** Those that a value can break. A profile adds to its parents'. */
  readonly additional: readonly AdditionalBinding[];
}

export interface AdditionalBinding extends Omit<StatedAddition, "url"> {
  readonly valueSet: Canonical;
  /** The definition that states it. */
  readonly source: Source;
}

/** What holds for each value of an element. */
export interface ValueConstraints {
  fixed?: TypedValue | undefined;
  pattern?: TypedValue | undefined;
  minValue?: TypedValue | undefined;
  maxValue?: TypedValue | undefined;
  maxLength?: number | undefined;
  regex?: string | undefined;
  binding?: ElementBinding | undefined;
  mustHaveValue?: boolean | undefined;
  /** The extensions that alone may stand in for a primitive's value. */
  valueAlternatives?: readonly string[] | undefined;
  invariants: Invariant[];
}

/** A URL as a definition writes it. `#id` names a definition that it contains. */
export function canonicalIn({ resource, package: from }: Source, url: string): Canonical {
  return { url: url.startsWith("#") ? resource.url + url : url, from };
}

export function extensionsOf(
  holder: { extension?: Extension[] | undefined } | undefined,
  ...urls: string[]
): Extension[] {
  return Array.isArray(holder?.extension) ? holder.extension.filter((item) => urls.includes(item?.url)) : [];
}

export function typedValue(element: ElementDefinition, prefix: string): TypedValue | undefined {
  for (const key in element) {
    if (key.startsWith(prefix) && /^[A-Z]/.test(key.slice(prefix.length))) {
      return { type: key.slice(prefix.length), value: element[key as keyof ElementDefinition] };
    }
  }
  return undefined;
}

/** Adds one statement to what is known of an element. Constraints only ever tighten. */
export function addConstraints(known: ValueConstraints, element: ElementDefinition, rules: Rules): void {
  known.fixed = typedValue(element, "fixed") ?? known.fixed;
  known.minValue = typedValue(element, "minValue") ?? known.minValue;
  known.maxValue = typedValue(element, "maxValue") ?? known.maxValue;
  const pattern = typedValue(element, "pattern");
  if (pattern) {
    const inherited = known.pattern?.type === pattern.type ? known.pattern.value : undefined;
    known.pattern = { type: pattern.type, value: mergePattern(pattern.value, inherited) };
  }
  if (typeof element.maxLength === "number")
    known.maxLength = Math.min(element.maxLength, known.maxLength ?? Infinity);

  for (const holder of [element, ...(element.type ?? [])]) {
    const regex = extensionsOf(holder, `${CORE_STRUCTURES}regex`)[0]?.valueString;
    if (typeof regex === "string") known.regex = regex;
  }
  // These two are properties from R5 on, and extensions before.
  known.mustHaveValue ||=
    own(element, "mustHaveValue") === true ||
    extensionsOf(element, `${R5_ELEMENT}mustHaveValue`)[0]?.valueBoolean;
  const alternatives = [
    ...textsAt(element, "valueAlternatives"),
    ...extensionsOf(element, `${R5_ELEMENT}valueAlternatives`).flatMap((item) => urlIn(item) ?? []),
  ].map(urlOf);
  if (alternatives.length > 0) known.valueAlternatives = alternatives;

  if (element.binding) known.binding = mergeBinding(known.binding, element, rules.source);
  for (const constraint of element.constraint ?? []) {
    const { key, severity, human, expression } = constraint;
    // Guides repeat inherited invariants, at times with other words or none of the expression.
    const repeats = (other: Invariant): boolean =>
      other.key === key && (!expression || other.expression === expression);
    const index = known.invariants.findIndex(repeats);
    const earlier = known.invariants[index];
    if (own(constraint, "suppress") === true && severity === "warning") {
      if (earlier?.severity === "warning") known.invariants.splice(index, 1);
    } else if (!earlier) {
      known.invariants.push({
        key,
        severity: severity === "warning" ? severity : "error",
        human: human ?? key,
        expression,
        source: rules.source,
      });
    } else if (severity === "error" && earlier.severity === "warning") {
      known.invariants[index] = { ...earlier, severity };
    }
  }
}

function urlIn(extension: Extension | undefined): string | undefined {
  const url = extension?.valueCanonical ?? extension?.valueUri ?? extension?.valueUrl;
  return typeof url === "string" ? url : undefined;
}

function mergeBinding(
  known: ElementBinding | undefined,
  element: ElementDefinition,
  source: Source,
): ElementBinding {
  const { binding: stated } = element;
  const additional = [
    ...(known?.additional ?? []),
    ...additionalBindingsOf(element, source).map(({ url, ...rest }) => ({
      ...rest,
      valueSet: canonicalIn(source, url),
      source,
    })),
  ];
  const strength = stated?.strength ?? known?.strength ?? "example";
  if (known?.strength === "required" && strength !== "required") return { ...known, additional };
  const maxValueSets = extensionsOf(stated, `${CORE_STRUCTURES}elementdefinition-maxValueSet`)
    .flatMap((item) => urlIn(item) ?? [])
    .map((url) => canonicalIn(source, url));
  return {
    strength,
    valueSet: stated?.valueSet ? canonicalIn(source, stated.valueSet) : known?.valueSet,
    maxValueSets: maxValueSets.length > 0 || stated?.valueSet ? maxValueSets : (known?.maxValueSets ?? []),
    additional,
  };
}
