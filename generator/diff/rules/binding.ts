import { urlOf } from "../../common/canonical.js";
import { isSame, type Rules } from "../../constraints/records.js";
import { literalFacts } from "../../constraints/slice-match.js";
import { finding, type Finding } from "../changes.js";
import { compareCodes } from "./codes.js";
import { literalOf } from "./literal.js";
import type { Releases, Rule, Side } from "./pair.js";

export function describeBinding({ strength, valueSet }: Rules): string {
  return strength ? `${valueSet ? urlOf(valueSet) : "no value set"} (${strength})` : "none";
}

function requiredIn({ strength, valueSet }: Rules): string | undefined {
  return strength === "required" ? valueSet : undefined;
}

/** Where both sides fix the same code, the value set around it does not matter. */
function fixesSameCode(before: Side, after: Side): boolean {
  const literal = literalOf(before);
  return (
    literal !== undefined &&
    isSame(literal, literalOf(after)) &&
    literalFacts(literal).some((fact) => /^(\$this|code|coding\.code) = /.test(fact))
  );
}

export const bindingRule: Rule = (before, after, releases) => {
  const [old, now] = [before.element.rules, after.element.rules];
  const [was, is] = [requiredIn(old), requiredIn(now)];
  const [from, to] = [describeBinding(old), describeBinding(now)];
  const moved = `The binding changes from ${from} to ${to}`;
  const matters = !fixesSameCode(before, after);
  const findings = matters ? compareLimits(old, now, releases) : [];

  const codes = was && is && matters ? compareCodes(was, is, releases) : undefined;
  if (codes) {
    const lead = from === to ? `The required value set ${urlOf(is ?? "")}` : `${moved}, so it`;
    // Where the value set makes the slice, a new member brings items under the slice's rules.
    const slices = now.match?.some((fact) => fact.includes(" is in ")) && now.max !== "*";
    const breaks = { writers: codes.loses || (codes.gains && slices), readers: codes.gains };
    findings.push(finding("binding", `${lead} ${codes.description}.`, breaks));
  } else if (from !== to) {
    const isAdvice = [old, now].every(({ strength = "example" }) => strength === "example");
    const breaks = { writers: matters && !was && Boolean(is), readers: matters && Boolean(was) && !is };
    findings.push(finding("binding", `${moved}.`, breaks, isAdvice || (was && is) ? "patch" : "minor"));
  }
  return findings;
};

function compareLimits(old: Rules, now: Rules, releases: Releases): Finding[] {
  const [was = [], is = []] = [old.maxValueSets, now.maxValueSets];
  const [held, holds] = [
    [...was, requiredIn(old)],
    [...is, requiredIn(now)],
  ];
  const gone = was.filter(
    (key) => !holds.some((other) => other && compareCodes(key, other, releases)?.gains !== true),
  );
  const added = is.filter(
    (key) => !held.some((other) => other && compareCodes(other, key, releases)?.loses !== true),
  );
  return [
    ...added.map((key) =>
      finding("binding", `Any code must now be in ${urlOf(key)}, which is new or narrower.`, {
        writers: true,
      }),
    ),
    ...gone.map((key) =>
      finding("binding", `Codes are no longer limited to what ${urlOf(key)} held.`, { readers: true }),
    ),
  ];
}
