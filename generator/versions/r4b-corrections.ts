// R4B invariants whose published expression is empty, wrong or slow on valid data. docs/fhirpath.md gives the reasons.
import type { Correction } from "./fhir-version.js";

export const R4B_CORRECTIONS: readonly Correction[] = [
  {
    key: /^dom-3$/,
    published:
      "contained.where(((id.exists() and ('#'+id in (%resource.descendants().reference | %resource.descendants().as(canonical) | %resource.descendants().as(uri) | %resource.descendants().as(url)))) or descendants().where(reference = '#').exists() or descendants().where(as(canonical) = '#').exists() or descendants().where(as(uri) = '#').exists()).not()).trace('unmatched', id).empty()",
    corrected: "contained.empty() or linksAllContained()",
  },
  {
    key: /^ref-1$/,
    published:
      "reference.startsWith('#').not() or (reference.substring(1).trace('url') in %rootResource.contained.id.trace('ids')) or (reference='#' and %rootResource!=%resource)",
    corrected: "reference.resolvesIfLocal()",
  },
  {
    key: /^ing-1$/,
    published:
      "(Ingredient.allergenicIndicator.where(value='true').count() + Ingredient.substance.code.reference.count())  < 2",
    corrected:
      "(Ingredient.allergenicIndicator.where($this = true).count() + Ingredient.substance.code.reference.count())  < 2",
  },
  {
    key: /^inv-2$/,
    published: "lowNumerator.empty() or highNumerator.empty() or (lowNumerator <= highNumerator)",
    corrected:
      "lowNumerator.value.hasValue().not() or highNumerator.value.hasValue().not() or (lowNumerator <= highNumerator)",
  },
];
