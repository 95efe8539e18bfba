import { finding, type Finding } from "../changes.js";
import type { Rule } from "./pair.js";

export const mustSupportRule: Rule = (before, after) => {
  const [was, is] = [before, after].map(({ element, isSupported }) =>
    Boolean(element.rules.mustSupport ?? isSupported),
  );
  if (was === is || before.element.rules.mustSupport === after.element.rules.mustSupport) return [];
  return [finding("must-support", `It is ${is ? "now" : "no longer"} must-support.`, {}, "minor")];
};

/** A reader may no longer pass over a modifier. */
export const modifierRule: Rule = ({ element: { rules: old } }, { element: { rules: now } }): Finding[] =>
  old.isModifier === now.isModifier
    ? []
    : [
        finding(
          "modifier",
          `It is ${now.isModifier ? "now" : "no longer"} a modifier.`,
          { readers: now.isModifier && "It can change the meaning of what holds it, so do not ignore it." },
          "minor",
        ),
      ];
