// A rule that makes no sense is taken out of the differential's tree, and a note takes its place.
import type { ElementDefinition } from "fhir/r4.js";
import { InputError } from "../errors.js";
import { labelOf, type Fault } from "./faults.js";
import type { LeftOut, Rules } from "./rules.js";

/** A part of a differential that makes no sense. */
export interface SenselessRule {
  readonly rules: Rules;
  readonly reason: string;
  /** Undefined where the element as a whole makes no sense. */
  readonly statement?: ElementDefinition;
  /** The properties of the statement that are at fault, each with what remains of it, if anything does. */
  readonly remains?: Readonly<Record<string, unknown>>;
  /** Whether the same goes for the other statements of the element. */
  readonly isOfAll?: boolean;
}

/** These say how often an element occurs, so they matter even where it is absent. */
const OF_THE_PARENT = ["min", "max"];
/** These can tell one slice from another. */
const TELLING = /^(fixed[A-Z]|pattern[A-Z]|type$|binding$)/;

export function withRemains(
  statement: ElementDefinition,
  remains: SenselessRule["remains"],
): ElementDefinition {
  const entries = Object.entries({ ...statement, ...remains }).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as unknown as ElementDefinition;
}

/** Takes a rule out, and notes that it is not checked. */
export function leaveOut(senseless: SenselessRule): Fault {
  const { rules, statement, remains, isOfAll } = senseless;
  if (!statement) rules.parent?.children.delete(rules.names.at(-1) ?? "");
  for (const [index, other] of rules.statements.entries())
    if (other === statement || isOfAll) rules.statements[index] = withRemains(other, remains);
  return noteLeftOut(senseless);
}

/** Notes that a rule which is not in the tree is not checked. */
export function noteLeftOut(senseless: SenselessRule): Fault {
  const { rules, statement, remains = {} } = senseless;
  const { parent = rules } = rules;
  const properties = Object.keys(remains);
  const isOfParent = !statement || properties.some((key) => OF_THE_PARENT.includes(key));
  const note: LeftOut = {
    subject: statement ? `the ${properties.join(" and ")} of ${rules.id}` : `the rules for ${rules.id}`,
    tellsSlices: !statement || properties.some((key) => TELLING.test(key)),
  };
  (isOfParent ? parent : rules).leftOut.push(note);
  return ruleFault(senseless);
}

/** The fault of a senseless rule, with the patch that would correct it. */
export function ruleFault({ rules, reason, statement, remains = {} }: SenselessRule): Fault {
  const { source } = rules;
  const properties = Object.keys(remains);
  const id = (statement ?? rules.statements[0])?.id;
  const element = typeof id === "string" ? id : rules.id;
  const set = statement ? properties.map((key) => `"${key}": ...`).join(", ") : '"id": ..., "path": ...';
  const patch = `{ "definition": "${labelOf(source)}", "element": "${element}", "set": { ${set} } }`;
  return {
    definition: source,
    costs: "rule",
    error: new InputError(reason, { file: source.file, element: rules.id }),
    remedy: `To correct it, add ${patch} to the guide's patches in the config.`,
  };
}

/** Whether a slice lost a rule that its discriminator at `path` may have gone by. */
export function lostTellingRule(slice: Rules, path: string): boolean {
  const hasLost = ({ leftOut }: Rules): boolean => leftOut.some(({ tellsSlices }) => tellsSlices);
  const names = path.split(".").filter((name) => name !== "$this");
  const along = (rules: Rules, [name, ...rest]: readonly string[]): boolean => {
    const step = name?.replace(/\(.*/, "");
    const children = [...rules.children].filter(([key]) => step === undefined || key.startsWith(step));
    return (
      hasLost(rules) ||
      children.some(([, child]) => [child, ...child.slices.values()].some((next) => along(next, rest)))
    );
  };
  // An extension is told by its URL, which no rule for its other children bears on.
  return path === "url"
    ? hasLost(slice.children.get("url") ?? { ...slice, leftOut: [] })
    : along(slice, names);
}
