import { urlOf } from "../../common/canonical.js";
import { type InvariantRecord } from "../../constraints/records.js";
import { finding, type Finding } from "../changes.js";
import { pairUp } from "../pair-up.js";
import { compareCodes } from "./codes.js";
import type { Releases, Rule } from "./pair.js";

/** An expression without its layout, its comments, and the versions of the URLs that it names. */
function tokensOf({ expression }: InvariantRecord): string | undefined {
  return expression
    ?.match(/'(?:\\.|[^'\\])*'|\/\/.*|\/\*[^]*?\*\/|\w+|\S/g)
    ?.filter((token) => !/^\/[/*]/.test(token))
    .map((token) =>
      token.replace(/^('https?:[^|]*\/(?:ValueSet|StructureDefinition)\/[^|]*)\|[\w.-]+'$/, "$1'"),
    )
    .join(" ");
}

const isError = ({ severity }: InvariantRecord): boolean => severity === "error";
const nameOf = (invariant: InvariantRecord): string =>
  `${isError(invariant) ? "invariant" : "warning"} ${invariant.key}`;

/** The guide's own words for an invariant, in quotes. */
const wordsOf = ({ human }: InvariantRecord): string => `"${human.trim().replace(/\.$/, "")}"`;

const MEET_IT = "Check that the data that you send meets it.";

export const invariantsRule: Rule = ({ element: { rules: old } }, { element: { rules: now } }, releases) => {
  const { pairs, removed, added } = pairUp(old.invariants ?? [], now.invariants ?? [], [
    (a, b) => a.key === b.key && tokensOf(a) === tokensOf(b),
    (a, b) => a.expression !== undefined && tokensOf(a) === tokensOf(b),
    (a, b) => a.key === b.key,
  ]);
  return [
    ...added.map((item) =>
      finding(
        "invariant",
        `It ${isError(item) ? "must now meet the invariant" : "has the new warning"} ${item.key} (${wordsOf(item)}).`,
        { writers: isError(item) && MEET_IT },
        "minor",
      ),
    ),
    ...removed.map((item) =>
      finding("invariant", `It no longer has the ${nameOf(item)} (${wordsOf(item)}).`, {
        readers: isError(item) && "Do not rely on that rule when you read it.",
      }),
    ),
    ...pairs.flatMap(([was, is]) => compareInvariant(was, is, releases)),
  ];
};

function compareInvariant(was: InvariantRecord, is: InvariantRecord, releases: Releases): Finding[] {
  const findings: Finding[] = [];
  // Whether one expression implies another cannot be decided, so a change may break either side.
  const either = { writers: isError(is) && MEET_IT, readers: isError(was) };
  const name = nameOf(was);
  if (tokensOf(was) !== tokensOf(is)) {
    const [before = "", after = ""] = [was.expression, is.expression];
    const message = `The ${name} has a new expression, which may be stricter or looser (${wordsOf(is)}).`;
    const advice = "Compare the two, and validate your data again.";
    const breaks = { writers: either.writers && advice, readers: either.readers && advice };
    findings.push({ ...finding("invariant", message, breaks), expressions: { before, after } });
  } else {
    for (const [index, key] of (was.valueSets ?? []).entries()) {
      const codes = compareCodes(key, is.valueSets?.[index] ?? key, releases);
      if (codes)
        findings.push(
          finding("invariant", `The ${name} uses ${urlOf(key)}, which ${codes.description}.`, either),
        );
    }
  }
  if (was.severity !== is.severity)
    findings.push(
      finding("invariant", `The ${name} is now ${isError(is) ? "an error" : "a warning"}.`, either),
    );
  if (was.key !== is.key) findings.push(finding("invariant", `The ${name} is now called ${is.key}.`));
  if (findings.length === 0 && was.human !== is.human)
    findings.push(finding("wording", `The ${name} now reads ${wordsOf(is)}.`));
  return findings;
}
