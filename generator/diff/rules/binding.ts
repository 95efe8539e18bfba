import { urlOf } from "../../common/canonical.js";
import { isSame, type Rules } from "../../constraints/records.js";
import { literalFacts } from "../../constraints/slice-match.js";
import { finding, type Finding } from "../changes.js";
import { compareCodes } from "./codes.js";
import { literalOf } from "./literal.js";
import type { Releases, Rule, Side } from "./pair.js";

function describeBinding({ strength, valueSet }: Rules): string {
  if (!strength) return "no binding";
  return `${/^e/.test(strength) ? "an" : "a"} ${strength} binding${valueSet ? ` to ${urlOf(valueSet)}` : ""}`;
}

function describeMove(old: Rules, now: Rules): string {
  const [was, is] = [old, now].map(({ valueSet }) => valueSet && urlOf(valueSet));
  if (!now.strength) return `It no longer has ${describeBinding(old)}.`;
  const lead = `It now has ${describeBinding(now)}.`;
  if (old.strength && was === is) return `${lead} Before, the binding was ${old.strength}.`;
  if (was && old.strength === now.strength) return `${lead} Before, the value set was ${was}.`;
  return `${lead} Before, it had ${describeBinding(old)}.`;
}

const SEND_MEMBERS = "Check that the codes that you send are in the value set.";
const EXPECT_OTHERS = "Be ready for codes that you have not seen before.";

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
  const matters = !fixesSameCode(before, after);
  const findings = matters ? compareLimits(old, now, releases) : [];

  const codes = was && is && matters ? compareCodes(was, is, releases) : undefined;
  if (codes) {
    const members = codes.isComparable
      ? `As a result it ${codes.description}.`
      : "The two cannot be compared, as they are not both available.";
    const message =
      from === to
        ? `It is bound to the required value set ${urlOf(is ?? "")}, which ${codes.description}.`
        : `${describeMove(old, now)} ${members}`;
    // Where the value set makes the slice, a new member brings items under the slice's rules.
    const slices = now.match?.some((fact) => fact.includes(" is in ")) && now.max !== "*";
    const breaks = {
      writers: codes.loses ? SEND_MEMBERS : codes.gains && slices,
      readers: codes.gains && EXPECT_OTHERS,
    };
    findings.push(finding("binding", message, breaks));
  } else if (from !== to) {
    const isAdvice = [old, now].every(({ strength = "example" }) => strength === "example");
    const breaks = {
      writers: matters && !was && Boolean(is) && SEND_MEMBERS,
      readers: matters && Boolean(was) && !is && EXPECT_OTHERS,
    };
    findings.push(
      finding("binding", describeMove(old, now), breaks, isAdvice || (was && is) ? "patch" : "minor"),
    );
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
      finding(
        "binding",
        `It may now hold only codes of ${urlOf(key)}. This limit is new, or narrower than before.`,
        {
          writers: SEND_MEMBERS,
        },
      ),
    ),
    ...gone.map((key) =>
      finding("binding", `It is no longer limited to the codes that ${urlOf(key)} had.`, {
        readers: EXPECT_OTHERS,
      }),
    ),
  ];
}
