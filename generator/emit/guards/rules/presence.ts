import { array, code, type Code } from "../../../code/code.js";
import { literalOf } from "../../../model/queries.js";
import { requiredValueSet } from "../../../model/value-sets.js";
import { runtime } from "../../links.js";
import { isNew, type Subject } from "../subject.js";

/** Whether extensions may stand in for a value. A fixed value or a required binding rules that out already. */
export function presenceRule({ value, variable, requiresValue }: Subject): Code[] {
  if (
    literalOf(value) !== undefined ||
    requiredValueSet(value) ||
    value.kind === "resource" ||
    value.type === "Extension"
  )
    return [];
  if (requiresValue || (value.mustHaveValue && isNew(value, ({ mustHaveValue }) => mustHaveValue))) {
    return [code`${runtime("checkHasValue")}(run, ${variable});`];
  }
  if (value.kind !== "primitive" || !isNew(value, ({ valueAlternatives }) => valueAlternatives)) return [];
  return [
    code`${runtime("checkAlternatives")}(run, ${variable}, element, ${array(value.valueAlternatives ?? [])});`,
  ];
}
