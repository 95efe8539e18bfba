import { code, type Code } from "../../../code/code.js";
import type { GuardModule } from "../guard-module.js";
import type { Subject } from "../subject.js";

/** Reports a statement that the guard cannot decide. */
export function cannotCheck(module: GuardModule, subject: string): Code {
  module.gaps.push({ kind: "rule", subject });
  return code`run.notChecked(${`This is not checked: ${subject}.`});`;
}

/**
 * The statements that lie beyond a guard. Like a target that is not at hand, they leave the choice of a
 * slice or profile to the other rules.
 */
export function uncheckedRule({ module, value }: Subject): Code[] {
  const { binding, inherits, unchecked = [] } = value;
  const lacksCodes = binding?.strength === "required" && !binding.valueSet;
  const isStatedHere = inherits.every((inherited) => inherited.binding?.strength !== "required");
  const subjects = [
    ...unchecked.filter((subject) => !inherits.some((inherited) => inherited.unchecked?.includes(subject))),
    ...(lacksCodes && isStatedHere ? ["a required binding that names no value set"] : []),
  ];
  return subjects.map((subject) => {
    module.gaps.push({ kind: "rule", subject });
    return code`run.notFollowed(${`This is not checked: ${subject}.`});`;
  });
}
