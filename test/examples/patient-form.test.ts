import { join } from "node:path";
import { ILCorePatient } from "@il-core/models/ILCorePatient";
import type { Browser, Page } from "playwright-core";
import { build, preview, type PreviewServer } from "vite";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { hasBrowser, launchBrowser } from "../support/browser.js";
import { folderWith } from "../support/project.js";
import { repository } from "../support/shared.js";

describe.skipIf(!hasBrowser)("the patient form", () => {
  let server: PreviewServer;
  let browser: Browser;
  let page: Page;
  let faults: string[];

  beforeAll(async () => {
    const root = join(repository, "examples/patient-form");
    const config = {
      root,
      logLevel: "error",
      configLoader: "runner",
      build: { outDir: folderWith() },
    } as const;
    await build(config);
    server = await preview({ ...config, preview: { port: 0 } });
    browser = await launchBrowser();
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  beforeEach(async () => {
    faults = [];
    page = await browser.newPage();
    page.on("pageerror", ({ message }) => faults.push(message));
    await page.addInitScript(`window.violations = [];
      addEventListener("securitypolicyviolation", (event) => violations.push(event.effectiveDirective));`);
    await page.goto(server.resolvedUrls!.local[0]!);
  });
  afterEach(async () => {
    expect([...faults, ...(await page.evaluate<string[]>("violations"))]).toEqual([]);
    await page.close();
  });

  const send = () => page.getByRole("button").click();
  /** The text that describes each invalid field, as a screen reader finds it. */
  const shown = () =>
    page.$$eval('[aria-invalid="true"]', (fields) =>
      Object.fromEntries(
        fields.map((field) => [
          field.id,
          document.getElementById(field.getAttribute("aria-describedby")!)!.textContent,
        ]),
      ),
    );

  it("runs under a policy that is enforced", async () => {
    await page.evaluate(
      `document.body.setAttribute("style", "color: red"); setTimeout(() => { try { eval("1"); } catch {} })`,
    );
    await expect.poll(() => page.evaluate("violations.length"), { timeout: 30_000 }).toBe(2);
    expect(await page.evaluate("violations.splice(0).sort()")).toEqual([
      "require-trusted-types-for",
      "style-src-attr",
    ]);
  });

  it("shows nothing at first, and what is required once it is sent", async () => {
    expect(await shown()).toEqual({});
    await send();
    expect(Object.keys(await shown())).toEqual(["nationalId", "family", "gender", "birthDate"]);
    expect(await page.evaluate("document.activeElement.id")).toBe("nationalId");
  });

  it("shows each issue beside its field, until it is mended", async () => {
    await page.getByLabel("Identity number").fill("000000019");
    await page.getByLabel("Birth date").fill("1980-02-30");
    await page.getByLabel("Birth date").blur();
    expect(await shown()).toEqual({
      nationalId: expect.stringContaining("check digit"),
      birthDate: expect.stringContaining("date"),
    });
    await page.getByLabel("Identity number").fill("000000018");
    expect(Object.keys(await shown())).toEqual(["birthDate"]);
  });

  it("builds a patient that meets the profile", async () => {
    const entries = {
      nationalId: "000000018",
      given: "נועה",
      family: "לוי",
      birthDate: "1980-04-02",
      phone: "03-5550100",
    };
    for (const [id, value] of Object.entries(entries)) await page.fill(`#${id}`, value);
    await page.selectOption("#gender", "female");
    await page.selectOption("#hmo", "103");
    await send();
    expect(await page.getByRole("status").textContent()).toBe("A valid IL Core Patient.");
    const patient = ILCorePatient.parse(JSON.parse((await page.textContent("#resource"))!));
    expect(patient.name).toEqual([{ family: "לוי", given: ["נועה"] }]);
    expect(ILCorePatient.slices.identifierIlId.get(patient)?.value).toBe("000000018");
    expect(ILCorePatient.slices.hmo.get(patient)?.valueCodeableConcept?.coding?.[0]?.code).toBe("103");
  });
});
