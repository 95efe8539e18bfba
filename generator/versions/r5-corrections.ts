// R5 invariants whose published expression is empty, wrong or slow on valid data. docs/fhirpath.md gives the reasons.
import type { Correction } from "./fhir-version.js";

export const R5_CORRECTIONS: readonly Correction[] = [
  {
    key: /^bdl-14$/,
    published: "type = 'history' implies entry.request.method != 'PATCH'",
    corrected: "type = 'history' implies (entry.request.method != 'PATCH').allTrue()",
  },
  {
    key: /^bdl-16$/,
    published:
      "issues.exists() implies (issues.issue.severity = 'information' or issues.issue.severity = 'warning')",
    corrected: "issues.issue.severity.all($this = 'information' or $this = 'warning')",
  },
  {
    key: /^dgr-1$/,
    published:
      "composition.exists() implies (composition.resolve().section.entry.reference.where(resolve() is Observation) in (result.reference|result.reference.resolve().hasMember.reference))",
    corrected:
      "composition.exists() implies (composition.resolve().section.entry.reference.where(resolve() is Observation) in (result.reference|result.reference.resolve().hasMember.reference)).allTrue()",
  },
  {
    key: /^dom-3$/,
    published:
      "contained.where((('#'+id in (%resource.descendants().reference | %resource.descendants().ofType(canonical) | %resource.descendants().ofType(uri) | %resource.descendants().ofType(url))) or descendants().where(reference = '#').exists() or descendants().where(ofType(canonical) = '#').exists() or descendants().where(ofType(canonical) = '#').exists()).not()).trace('unmatched', id).empty()",
    corrected: "contained.empty() or linksAllContained()",
  },
  {
    key: /^eld-28$/,
    published: "mustHaveValue.value implies valueAlternatives.empty()",
    corrected: "mustHaveValue.where($this = true).exists() implies valueAlternatives.empty()",
  },
  {
    key: /^nsd-3$/,
    published:
      "uniqueId.where(authoritative = 'true').select(type.toString() & period.start.toString() & period.end.toString()).isDistinct()",
    corrected:
      "uniqueId.where(authoritative = true).select(type.toString() & period.start.toString() & period.end.toString()).isDistinct()",
  },
  {
    key: /^per-1$/,
    published:
      "start.hasValue().not() or end.hasValue().not() or (start.lowBoundary() <= end.highBoundary())",
    corrected:
      "start.hasValue().not() or end.hasValue().not() or start <= end or start.lowBoundary() <= end.highBoundary()",
  },
  {
    key: /^que-10$/,
    published:
      "(type in ('boolean' | 'decimal' | 'integer' | 'string' | 'text' | 'url')) or answerConstraint='optionOrString' or maxLength.empty()",
    corrected:
      "(type in ('boolean' | 'decimal' | 'integer' | 'string' | 'text' | 'url')) or answerConstraint='optionsOrString' or maxLength.empty()",
  },
  {
    key: /^ref-1$/,
    published:
      "reference.exists()  implies (reference.startsWith('#').not() or (reference.substring(1).trace('url') in %rootResource.contained.id.trace('ids')) or (reference='#' and %rootResource!=%resource))",
    corrected: "reference.resolvesIfLocal()",
  },
  {
    key: /^rng-2$/,
    published:
      "low.value.empty() or high.value.empty() or low.lowBoundary().comparable(high.highBoundary()).not() or (low.lowBoundary() <= high.highBoundary())",
    corrected:
      "low.value.hasValue().not() or high.value.hasValue().not() or low.comparable(high).not() or low <= high or low.lowBoundary() <= high.highBoundary()",
  },
  {
    key: /^sdf-26$/,
    published: "$this.where(element[0].mustSupport='true').exists().not()",
    corrected: "$this.where(element[0].mustSupport=true).exists().not()",
  },
];
