import type { Code } from "../../../code/code.js";
import { RuleCall } from "../functions.js";
import { isNew, type Subject } from "../subject.js";

/** https://hl7.org/fhir/R4/elementdefinition-definitions.html#ElementDefinition.fixed_x_ */
export function literalRule({ module, value, name, variable, isSlice }: Subject): Code[] {
  if (isNew(value, ({ fixed }) => fixed)) {
    return [new RuleCall("checkFixed", variable, module.literal(`${name}Fixed`, value.fixed))];
  }
  // The URL of an extension is what put it in its slice.
  const isUrlAlone =
    isSlice && value.type === "Extension" && Object.keys(value.pattern ?? {}).join() === "url";
  if (isUrlAlone || !isNew(value, ({ pattern }) => pattern)) return [];
  return [new RuleCall("checkPattern", variable, module.literal(`${name}Pattern`, value.pattern))];
}
