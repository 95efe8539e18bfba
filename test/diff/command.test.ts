import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { markdownReport } from "../../generator/diff/formats/markdown.js";
import { compareSources, diff } from "../../generator/diff/diff.js";
import { hasBrowser, launchBrowser } from "../support/browser.js";
import { profile, urlOf } from "../support/definitions.js";
import { igsmith, writeFiles } from "../support/project.js";
import { releases } from "./support.js";

const MARKUP = '<img src=x onerror="document.title=1"> | @someone';
const HEBREW = "שם המטופל (חובה).";

const old = profile("Resident", "Patient", { active: { min: 1 } });
const now = profile("Resident", "Patient", {
  active: { min: 1 },
  name: { short: HEBREW },
  gender: { min: 1, short: MARKUP },
  address: { mustSupport: true },
});
const resident = (more: object = {}) => ({ resourceType: "Patient", active: true, ...more });
const lines = [
  resident({ gender: "other" }),
  resident({ meta: { profile: [`${urlOf("Resident")}|0.9`] } }),
  resident({ meta: { profile: [urlOf("Resident")] }, active: undefined }),
];
const cwd = releases([old], [now], {
  "data/export.ndjson": lines.map((line) => JSON.stringify(line)).join("\n"),
  "data/one.xml": '<Patient xmlns="http://hl7.org/fhir"><active value="true"/></Patient>',
  "fine.json": lines[0],
  "broken.json": "{",
});
const run = (...args: string[]) => igsmith(["diff", ...args, "--offline"], { cwd });

describe("igsmith diff", () => {
  it("prints text, and exits with 0 unless it is told to fail", () => {
    const { status, stdout } = run("old", "new");
    expect(stdout.split("\n")[1]).toBe("Bump: major. Changes: 1 major, 1 minor, 2 patch.");
    expect(stdout).toContain(
      "- `gender` is now required (0..1 → 1..1).\n  Make sure that your data always has it.\n    Patient.gender in Resident",
    );
    expect(stdout).not.toContain(HEBREW);
    expect(run("old", "new", "--all").stdout).toContain(HEBREW);
    expect(status).toBe(0);
  });

  it("prints JSON, and fails at or above a bump", () => {
    const { status, stdout } = run("old", "new", "--format", "json", "--fail-on", "minor");
    expect(JSON.parse(stdout).bump).toBe("major");
    expect(JSON.parse(stdout).changes).toContainEqual({
      ...{
        profile: urlOf("Resident"),
        name: "Resident",
        path: "Patient.gender",
        kind: "cardinality",
        bump: "major",
      },
      ...{ breaks: ["writers"], message: "`gender` is now required (0..1 → 1..1)." },
      advice: "Make sure that your data always has it.",
    });
    expect(status).toBe(1);
    expect(run("old", "old", "--fail-on", "patch").status).toBe(0);
  });

  it("exits with 2 for a source that is not there", () => {
    expect(run("old", "./nowhere")).toMatchObject({ status: 2, stderr: expect.stringContaining("nowhere") });
  });

  it("escapes a guide's text in Markdown, and fits a pull request", async () => {
    const { comparison } = await compareSources("old", "new", { cwd, offline: true });
    expect(markdownReport(comparison)).not.toContain("img");
    const markdown = markdownReport({ ...comparison, all: true });
    expect(markdown).toContain(
      "- **gender** is now required (0..1 → 1..1). Make sure that your data always has it.\n  - Patient.gender in Resident",
    );
    expect(markdown).toContain('\\<img src=x onerror="document.title=1"\\> \\| @\u200Bsomeone');
    const section = comparison.sections[0]!;
    const changes = Array.from({ length: 3000 }, (_, at) => ({
      ...section.changes[0]!,
      message: `It is change ${at}.`,
    }));
    const long = markdownReport({ ...comparison, all: true, sections: [{ ...section, changes }] });
    expect(long.length).toBeLessThan(65_536);
    expect(long).toContain("left out for length");
  });
});

describe("--data", () => {
  it("lists the resources that newly fail, by rule", async () => {
    const { data } = await diff("old", "new", { cwd, offline: true, data: "data" });
    expect(data).toMatchObject({ checked: 4, alreadyInvalid: 1, newlyInvalid: 2 });
    expect(data?.rules).toMatchObject([
      {
        ...{ profile: urlOf("Resident"), path: "Patient.gender" },
        resources: [
          { file: join("data", "export.ndjson"), line: 2 },
          { file: join("data", "one.xml"), line: 1 },
        ],
      },
    ]);
  });

  it("sets the exit code", () => {
    const failing = run("old", "new", "--data", "data", "--profile", "Resident");
    expect(failing).toMatchObject({ status: 1, stdout: expect.stringContaining("export.ndjson:2") });
    expect(failing.stdout.split("\n")[2]).toBe(
      "Your data: of 4 resources, 2 pass the old release and fail the new one. 1 already failed the old release.",
    );
    expect(run("old", "new", "--data", "fine.json").status).toBe(0);
    const broken = run("old", "new", "--data", "fine.json", "--data", "broken.json");
    expect(broken).toMatchObject({ status: 2, stderr: expect.stringContaining("broken.json") });
  });
});

describe.skipIf(!hasBrowser)("the HTML report", () => {
  it("shows both trees, filters by severity, escapes, and sets Hebrew right to left", async () => {
    writeFiles(cwd, { "report.html": run("old", "new", "--format", "html").stdout });
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      const requests: string[] = [];
      page.on("request", (request) => requests.push(request.url()));
      await page.goto(pathToFileURL(join(cwd, "report.html")).href);
      const row = (name: string) => page.locator(`tr[data-path="Patient.${name}"]`);
      const visible = () => page.locator("tbody tr:visible th").allTextContents();

      expect(await visible()).toEqual(["Patient", "gender"]);
      expect(await page.locator(".entries li:visible").allTextContents()).toEqual([
        expect.stringContaining("gender is now required"),
      ]);
      expect(await page.locator("nav li").textContent()).toBe("Resident 1 major 1 minor 2 patch");
      await page.check("#minor");
      await page.check("#patch");

      const [left, right] = [row("gender").locator("td").nth(0), row("gender").locator("td").nth(1)];
      expect(await left.textContent()).toContain("0..1");
      expect(await right.textContent()).toContain("1..1");
      expect((await left.boundingBox())?.y).toBe((await right.boundingBox())?.y);

      expect(await right.locator(".short").textContent()).toBe(MARKUP);
      expect(await page.locator("img, script").count()).toBe(0);
      expect(requests).toHaveLength(1);

      const directions = (text: string) =>
        page
          .getByText(text, { exact: true })
          .evaluateAll((found) => found.map((item: any) => item.matches(":dir(rtl)")));
      expect(await directions(HEBREW)).toEqual([true, true]);
      expect(await directions(MARKUP)).toEqual([false]);

      expect(await visible()).toEqual(["Patient", "name", "gender", "address"]);
      await page.uncheck("#patch");
      expect(await visible()).toEqual(["Patient", "gender", "address"]);
      await page.uncheck("#minor");
      expect(await page.locator(".change:visible").count()).toBe(1);
      await page.check("#same");
      expect(await visible()).toContain("birthDate");
    } finally {
      await browser.close();
    }
  });
});
