import type { Issue } from "@igsmith/runtime";
import { describe, expect, it } from "vitest";
import { jsonPath, lastSlice, type Suite } from "./vocabulary.js";
import { guides } from "./guides.js";

const pathOf = ({ path }: Issue) => path.replace(/^\w+\.?/, "") || "$this";

/** Errors and warnings, but for R4's advice to have a narrative, which no sample takes. */
const findings = (issues: Issue[]) =>
  issues.filter(({ severity, rule }) => severity !== "information" && rule !== "dom-6");
const listed = (issues: Issue[]) =>
  findings(issues)
    .map((issue) => `${issue.rule} ${pathOf(issue)}`)
    .sort();

/** The invariants that the guides give the severity `warning`. */
const WARNINGS =
  /^(element-sct|srx-1|cdex-11|uapi-[a-z-]+|il-(condition|procedure)-sct|il-obs-(ucum|value-cc)) /;

function describeSuite({ profile, sample, cases, undecidable = [] }: Suite) {
  it("accepts the sample, also after a trip through JSON", () => {
    expect(listed(profile.validate(sample).issues)).toEqual([]);
    expect(profile.parse(JSON.parse(JSON.stringify(sample)))).toStrictEqual(sample);
  });

  for (const { title, path, change, expected, options = {} } of cases) {
    it(`reports ${title}`, () => {
      const broken = JSON.parse(JSON.stringify(sample));
      change(broken);
      const { valid, issues } = profile.validate(broken, options);
      expect(listed(issues)).toEqual(expected.toSorted());

      const onlyWarns = expected.every((issue) => WARNINGS.test(issue));
      expect([valid, profile.is(broken, options)]).toEqual([onlyWarns, onlyWarns]);

      // The path of a slice's count is that of the whole list, so only the message says which slice it is.
      if (!/:[\w-]+\[\d+\]$/.test(path)) return;
      for (const { rule, message } of issues)
        if (/^slice-m/.test(rule)) expect(message).toContain(`slice ${lastSlice(path)}`);
    });
  }

  for (const path of undecidable) {
    it(`says that ${path} is not checked`, () => {
      const notes = profile.validate(sample).issues.filter((issue) => pathOf(issue) === jsonPath(path));
      expect(notes).toContainEqual(
        expect.objectContaining({
          rule: "not-checked",
          severity: "information",
          message: expect.stringContaining(lastSlice(path)!),
        }),
      );
    });
  }
}

describe.each(guides)("$name", ({ suites }) => {
  for (const suite of suites) describe(suite.profile.url.split("/").at(-1)!, () => describeSuite(suite));
});
