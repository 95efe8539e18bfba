import type { Code } from "../../../code/code.js";
import type { Value } from "../../../model/types.js";
import { requiredValueSet } from "../../../model/value-sets.js";
import { RuleCall } from "../functions.js";
import type { Subject } from "../subject.js";

/**
 * R4 requires these units of every component of a vital sign, which rules out the oxygen flow of a pulse
 * oximetry. US Core makes that binding extensible, and the HL7 validator accepts other units there.
 */
export const VITAL_SIGN_UNITS = "http://hl7.org/fhir/ValueSet/ucum-vitals-common";

function needsCoding({ type, binding }: Value): boolean {
  return type === "CodeableConcept" && binding?.limitsNeedCode === true;
}

/** https://hl7.org/fhir/R4/terminologies.html#required */
export function bindingRule({ module, value, variable, focus, isRoot }: Subject): Code[] {
  const stated = requiredValueSet(value);
  const isRelaxed = stated?.url === VITAL_SIGN_UNITS && focus.focus.path === "Observation.component.value[x]";
  const required = isRelaxed ? undefined : stated;
  // A type with a binding of its own, such as Age, checks that itself.
  const type = value.shape?.base.owner;
  const checked = isRoot || type?.kind !== "datatype" ? value.inherits : [...value.inherits, type.root];
  const known = checked.flatMap((inherited) => [
    requiredValueSet(inherited),
    ...(inherited.binding?.limits ?? []),
  ]);
  const isStricter = needsCoding(value) && !value.inherits.some(needsCoding);
  const limits = (value.binding?.limits ?? []).filter(
    (limit) => limit !== required && (isStricter || !known.includes(limit)),
  );
  const check = needsCoding(value) ? "checkBinding" : "checkMaximum";
  const rules: Code[] = limits.map((limit) => new RuleCall(check, variable, module.codes(limit)));
  rules.push(...(module.links.codeChecks?.(value, variable, isRoot ?? false) ?? []));
  const { allowedUnits } = value;
  if (allowedUnits && value.inherits.every((inherited) => inherited.allowedUnits !== allowedUnits))
    rules.push(new RuleCall("checkMaximum", variable, module.codes(allowedUnits)));
  if (!required || value.inherits.some((inherited) => requiredValueSet(inherited) === required)) return rules;
  return [new RuleCall("checkBinding", variable, module.codes(required)), ...rules];
}
