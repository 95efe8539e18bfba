import { describe, expect, it } from "vitest";
import { compareSources } from "../../generator/diff/diff.js";
import { changesetText, markdownReport } from "../../generator/diff/formats/markdown.js";
import { textReport } from "../../generator/diff/formats/text.js";
import { hasShared, shared } from "../support/shared.js";

const options = { packagesDirs: [shared("guides/published"), shared("guides/sources")], offline: true };
const between = (id: string, old: string, now: string) =>
  compareSources(`${id}@${old}`, `${id}@${now}`, options);

/** A report's top-level list items, each on one line and without Markdown's marks. */
const itemsIn = (report: string) => report.split(/^- /m).slice(1).map(plain);
const plain = (text: string) => text.replace(/[\\`*\u200B]/g, "").replace(/\s+/g, " ");

describe.skipIf(!hasShared)("the report on published releases", () => {
  it("US Core 6.1.0 to 7.0.0: under 400 lines, with every breaking change", async () => {
    const { result, comparison } = await between("hl7.fhir.us.core", "6.1.0", "7.0.0");
    const breaking = result.changes.filter(({ bump }) => bump === "major");
    expect(breaking.length).toBeGreaterThan(50);

    for (const report of [
      textReport(comparison),
      markdownReport(comparison),
      changesetText(new Map(), comparison),
    ]) {
      expect(report.split("\n").length).toBeLessThan(400);
      expect(report).not.toContain("The short text");
      const items = itemsIn(report);
      // One item must say what changed, what to do, in which definition and at which element.
      const lost = breaking.filter(({ message, advice, name, path }) => {
        const parts = [message.replace(/^`\S+` /, ""), advice!, name, path.includes(".") ? path : name];
        return !items.some((item) => parts.every((part) => item.includes(plain(part))));
      });
      expect(lost).toEqual([]);
    }
  });

  it("IL Core 0.18.0 to 0.20.4: an invariant that many profiles inherit is told once", async () => {
    const { result, comparison } = await between("il.core.fhir.r4", "0.18.0", "0.20.4");
    const key = "il-core-identifier-system";
    const inherited = result.changes.filter(({ message }) => message.includes(key));
    expect(inherited.length).toBeGreaterThan(60);
    const [item, ...others] = itemsIn(textReport(comparison)).filter((text) => text.includes(key));
    expect(others).toEqual([]);
    expect(inherited.filter(({ name }) => !item!.includes(name))).toEqual([]);
  });
});
