import { code, type Code } from "../../../code/code.js";
import { runtime } from "../../links.js";
import { RuleCall } from "../functions.js";
import { isNew, type Subject } from "../subject.js";

/** https://hl7.org/fhir/R4/elementdefinition-definitions.html#ElementDefinition.fixed_x_ */
export function literalRule(subject: Subject): Code[] {
  return [...valueRule(subject), ...extensionsRule(subject)];
}

function valueRule({ module, value, name, variable, isSlice }: Subject): Code[] {
  if (
    isNew(value, ({ fixed, fixedExtensions }) => (fixed === undefined ? undefined : [fixed, fixedExtensions]))
  ) {
    const fixed = module.literal(`${name}Fixed`, value.fixed);
    const hasNoExtensions = value.fixedExtensions?.length === 0;
    return [
      // A rule call that stands alone is handed the `_name` half whether it asks for it or not.
      value.kind === "primitive" && !hasNoExtensions
        ? code`${runtime("checkFixed")}(run, ${variable}, ${fixed});`
        : new RuleCall("checkFixed", variable, fixed, hasNoExtensions),
    ];
  }
  // The URL of an extension is what put it in its slice.
  const isUrlAlone =
    isSlice && value.type === "Extension" && Object.keys(value.pattern ?? {}).join() === "url";
  if (isUrlAlone || !isNew(value, ({ pattern }) => pattern)) return [];
  return [new RuleCall("checkPattern", variable, module.literal(`${name}Pattern`, value.pattern))];
}

/** The extensions that a fixed or pattern primitive has itself. */
function extensionsRule({ module, value, name }: Subject): Code[] {
  const checks = [
    ["fixedExtensions", "checkFixed"],
    ["patternExtensions", "checkPattern"],
  ] as const;
  return checks
    .filter(([kind]) => value[kind]?.length && isNew(value, (each) => each[kind]))
    .map(
      ([kind, check]) =>
        code`${runtime(check)}(run, ${runtime("own")}(element, "extension"), ${module.literal(`${name}Extensions`, value[kind])});`,
    );
}
