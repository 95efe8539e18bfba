import type { ElementDefinition, ElementDefinitionSlicingDiscriminator, Extension } from "fhir/r4.js";
import { CORE_STRUCTURES } from "../load/core.js";
import type { FhirPackage } from "../load/library.js";
import { mergePattern } from "../runtime/values.js";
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
  /** Further value sets that must hold too: a maximum value set, or required additional bindings. */
  readonly limits: readonly Canonical[];
}

export interface ElementSlicing {
  readonly discriminators: readonly ElementDefinitionSlicingDiscriminator[];
  readonly rules: "open" | "closed" | "openAtEnd";
  readonly ordered: boolean;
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

const R5_ELEMENT = "http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.";
export const ADDITIONAL_BINDINGS = [
  "http://hl7.org/fhir/tools/StructureDefinition/additional-binding",
  `${R5_ELEMENT}binding.additional`,
];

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
  const from = rules.source.package;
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
  known.mustHaveValue ||= extensionsOf(element, `${R5_ELEMENT}mustHaveValue`)[0]?.valueBoolean;
  const alternatives = extensionsOf(element, `${R5_ELEMENT}valueAlternatives`).flatMap(
    (item) => urlIn(item) ?? [],
  );
  if (alternatives.length > 0) known.valueAlternatives = alternatives;

  if (element.binding) known.binding = mergeBinding(known.binding, element.binding, from);
  for (const { key, severity, human, expression } of element.constraint ?? []) {
    // Guides repeat inherited invariants, at times with other words or none of the expression.
    const repeats = (other: Invariant): boolean =>
      other.key === key && (!expression || other.expression === expression);
    const index = known.invariants.findIndex(repeats);
    const earlier = known.invariants[index];
    if (!earlier) {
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
  stated: NonNullable<ElementDefinition["binding"]>,
  from: FhirPackage,
): ElementBinding {
  const strength = stated.strength ?? known?.strength ?? "example";
  if (known?.strength === "required" && strength !== "required") return known;
  // An additional binding with a usage context holds only in settings that an instance does not show.
  const additional = extensionsOf(stated, ...ADDITIONAL_BINDINGS)
    .filter((item) => ["required", "maximum"].includes(extensionsOf(item, "purpose")[0]?.valueCode ?? ""))
    .filter((item) => extensionsOf(item, "usage").length === 0 && !extensionsOf(item, "any")[0]?.valueBoolean)
    .map((item) => extensionsOf(item, "valueSet")[0]);
  const limits = [...extensionsOf(stated, `${CORE_STRUCTURES}elementdefinition-maxValueSet`), ...additional]
    .flatMap((item) => urlIn(item) ?? [])
    .map((url) => ({ url, from }));
  return {
    strength,
    valueSet: stated.valueSet ? { url: stated.valueSet, from } : known?.valueSet,
    limits: limits.length > 0 || stated.valueSet ? limits : (known?.limits ?? []),
  };
}

export function mergeSlicing(
  known: ElementSlicing | undefined,
  stated: NonNullable<ElementDefinition["slicing"]>,
): ElementSlicing {
  const strictness = ["open", "openAtEnd", "closed"];
  const rules = stated.rules ?? "open";
  return {
    discriminators: stated.discriminator ?? known?.discriminators ?? [],
    rules: known && strictness.indexOf(known.rules) > strictness.indexOf(rules) ? known.rules : rules,
    ordered: Boolean(stated.ordered || known?.ordered),
  };
}
