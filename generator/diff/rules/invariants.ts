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
        `The ${nameOf(item)} is added: ${item.human}`,
        { writers: isError(item) },
        "minor",
      ),
    ),
    ...removed.map((item) =>
      finding("invariant", `The ${nameOf(item)} is removed: ${item.human}`, { readers: isError(item) }),
    ),
    ...pairs.flatMap(([was, is]) => compareInvariant(was, is, releases)),
  ];
};

function compareInvariant(was: InvariantRecord, is: InvariantRecord, releases: Releases): Finding[] {
  const findings: Finding[] = [];
  // Whether one expression implies another cannot be decided, so a change may break either side.
  const either = { writers: isError(is), readers: isError(was) };
  const name = nameOf(was);
  if (tokensOf(was) !== tokensOf(is)) {
    const message = `The ${name} changes from ${was.expression ?? "no expression"} to ${is.expression ?? "no expression"}`;
    findings.push(finding("invariant", message, either));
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
    findings.push(finding("wording", `The ${name} now reads: ${is.human}`));
  return findings;
}
