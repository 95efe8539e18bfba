// R4 invariants whose published expression is empty or wrong on valid data. docs/fhirpath.md gives the reasons.
import type { Correction } from "./fhir-version.js";

const NAME_PATTERN = "[A-Z]([A-Za-z0-9_]){0,254}";
const ENTERED_IN_ERROR =
  "verificationStatus.coding.where(system='http://terminology.hl7.org/CodeSystem/condition-ver-status' and code = 'entered-in-error').exists()";

const PATH_STEP = String.raw`[^\\s\\.,:;\\\'"\\/|?!@#$%&*()\\[\\]{}]{1,64}`;

/** R4 was written when `matches()` was taken to match the whole string. */
function wholeMatch(key: RegExp, pattern: string): Correction {
  return { key, published: `path.matches('${pattern}')`, corrected: `path.matchesFull('${pattern}')` };
}

export const R4_CORRECTIONS: readonly Correction[] = [
  {
    key: /^[a-z]+-0$/,
    published: `name.matches('${NAME_PATTERN}')`,
    corrected: `name.hasValue() implies name.matches('^${NAME_PATTERN}$')`,
  },
  {
    key: /^app-4$/,
    published:
      "Appointment.cancelationReason.exists() implies (Appointment.status='no-show' or Appointment.status='cancelled')",
    corrected: "cancelationReason.exists() implies (status = 'noshow' or status = 'cancelled')",
  },
  {
    key: /^bdl-8$/,
    published: "fullUrl.contains('/_history/').not()",
    corrected: "fullUrl.contains('/_history/').allFalse()",
  },
  {
    key: /^con-3$/,
    published: `clinicalStatus.exists() or ${ENTERED_IN_ERROR} or category.select($this='problem-list-item').empty()`,
    corrected: `clinicalStatus.exists() or ${ENTERED_IN_ERROR} or category.coding.where(code = 'problem-list-item').empty()`,
  },
  {
    key: /^dom-3$/,
    published:
      "contained.where((('#'+id in (%resource.descendants().reference | %resource.descendants().as(canonical) | %resource.descendants().as(uri) | %resource.descendants().as(url))) or descendants().where(reference = '#').exists() or descendants().where(as(canonical) = '#').exists() or descendants().where(as(canonical) = '#').exists()).not()).trace('unmatched', id).empty()",
    corrected: "contained.empty() or linksAllContained()",
  },
  {
    key: /^dom-6$/,
    published: "text.`div`.exists()",
    corrected: "text.`div`.exists() or isContained()",
  },
  wholeMatch(/^eld-19$/, String.raw`${PATH_STEP}(\\.${PATH_STEP}(\\[x\\])?(\\:[^\\s\\.]+)?)*`),
  wholeMatch(/^eld-20$/, String.raw`[A-Za-z][A-Za-z0-9]*(\\.[a-z][A-Za-z0-9]*(\\[x])?)*`),
  {
    key: /^inv-1$/,
    published: "substanceExposureRisk.exists() and code.empty()",
    corrected: "%resource.code.empty()",
  },
  {
    key: /^inv-1$/,
    published: "lastModified.exists().not() or authoredOn.exists().not() or lastModified >= authoredOn",
    corrected: "(lastModified >= authoredOn).allTrue()",
  },
  {
    key: /^mdd-1$/,
    published: "whenHandedOver.empty() or whenPrepared.empty() or whenHandedOver >= whenPrepared",
    corrected: "(whenHandedOver >= whenPrepared).allTrue()",
  },
  {
    key: /^que-2$/,
    published: "descendants().linkId.isDistinct()",
    corrected: "repeat(item).linkId.isDistinct()",
  },
  {
    key: /^md-1$/,
    published: "max='*' or (max.toInteger() > 0)",
    corrected: "max.hasValue() implies (max = '*' or max.toInteger() > 0)",
  },
  {
    key: /^msq-3$/,
    published: "coordinateSystem = 1 or coordinateSystem = 0",
    corrected: "coordinateSystem.hasValue() implies (coordinateSystem = 1 or coordinateSystem = 0)",
  },
  {
    key: /^opd-3$/,
    published: "targetProfile.exists() implies (type = 'Reference' or type = 'canonical')",
    corrected:
      "targetProfile.exists() implies (type = 'Reference' or type = 'canonical' or type.memberOf('http://hl7.org/fhir/ValueSet/resource-types'))",
  },
  // US Core's, which guides copy under other keys. The HL7 validator corrects it too.
  { key: /./, published: "telecom or endpoint", corrected: "telecom.exists() or endpoint.exists()" },
  {
    key: /^per-1$/,
    published: "start.hasValue().not() or end.hasValue().not() or (start <= end)",
    corrected: "(start <= end).allTrue()",
  },
  {
    key: /^que-7$/,
    published: "operator = 'exists' implies (answer is Boolean)",
    corrected: "operator = 'exists' implies (answer is boolean)",
  },
  {
    key: /^que-12$/,
    published: "enableWhen.count() > 2 implies enableBehavior.exists()",
    corrected: "enableWhen.count() > 1 implies enableBehavior.exists()",
  },
  {
    key: /^ras-2$/,
    published: "probability is decimal implies (probability as decimal) <= 100",
    corrected: "((probability as decimal) <= 100).allTrue()",
  },
  {
    key: /^ref-1$/,
    published:
      "reference.startsWith('#').not() or (reference.substring(1).trace('url') in %rootResource.contained.id.trace('ids'))",
    corrected: "reference.resolvesIfLocal()",
  },
  {
    key: /^rng-2$/,
    published: "low.empty() or high.empty() or (low <= high)",
    corrected: "low.value.hasValue().not() or high.value.hasValue().not() or (low <= high)",
  },
  {
    key: /^tim-9$/,
    published: "offset.empty() or (when.exists() and ((when in ('C' | 'CM' | 'CD' | 'CV')).not()))",
    corrected:
      "offset.empty() or (when.exists() and when.where($this in ('C' | 'CM' | 'CD' | 'CV')).empty())",
  },
  { key: /^txt-1$/, published: "htmlChecks()", corrected: "htmlMarkup()" },
  { key: /^txt-2$/, published: "htmlChecks()", corrected: "htmlContent()" },
  {
    key: /^vs-1$/,
    published: "($this as dateTime).toString().length() >= 8",
    corrected: "(($this as dateTime).toString().length() >= 8).allTrue()",
  },
];
