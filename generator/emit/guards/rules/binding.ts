import { code, type Code } from "../../../code/code.js";
import { requiredValueSet } from "../../../model/value-sets.js";
import { runtime } from "../../links.js";
import type { Subject } from "../subject.js";

/** https://hl7.org/fhir/R4/terminologies.html#required */
export function bindingRule({ module, value, variable }: Subject): Code[] {
  const required = requiredValueSet(value);
  const known = value.inherits.flatMap((inherited) => [
    requiredValueSet(inherited),
    ...(inherited.binding?.limits ?? []),
  ]);
  const limits = (value.binding?.limits ?? []).filter(
    (limit) => limit !== required && !known.includes(limit),
  );
  const rules = limits.map(
    (limit) => code`${runtime("checkMaximum")}(run, ${variable}, ${module.codes(limit)});`,
  );
  if (!required || value.inherits.some((inherited) => requiredValueSet(inherited) === required)) return rules;
  return [code`${runtime("checkBinding")}(run, ${variable}, ${module.codes(required)});`, ...rules];
}
