import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseResource, readExamples } from "../generator/load/index.js";
import { cli, guides, runNode, scratch, write } from "./measure.js";

export const US_CORE = join(guides, "published", "hl7.fhir.us.core-6.1.0.tgz");
export const PAS = join(guides, "published", "hl7.fhir.us.davinci-pas-2.0.1.tgz");
export const IL_CORE = join(guides, "sources", "il.core.fhir.r4-0.18.0.tgz");
export const PACKAGES = join(guides, "published");

let made: Promise<string> | undefined;

/** An app with the whole of US Core, PAS and IL Core generated and linked. Returns its folder. */
export function benchApp(): Promise<string> {
  return (made ??= make(join(scratch, "app")));
}

async function make(app: string): Promise<string> {
  write(join(app, "package.json"), '{ "type": "module" }');
  const config = {
    offline: true,
    packagesDirs: [PACKAGES],
    guides: [US_CORE, PAS, IL_CORE].map((source) => ({ source })),
  };
  write(join(app, "igsmith.config.json"), JSON.stringify(config));
  await runNode([cli, "generate"], { cwd: app });
  for (const folder of readdirSync(join(app, "fhir")).map((name) => join(app, "fhir", name))) {
    const { name } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as { name: string };
    const link = join(app, "node_modules", name);
    rmSync(link, { force: true });
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(folder, link, "junction");
  }
  return app;
}

/** A guide's examples as compact JSON, without narrative. */
export async function exampleTexts(source: string): Promise<string[]> {
  const isNarrative = (key: string, value: unknown): boolean =>
    key === "text" && typeof value === "object" && value !== null && "div" in value;
  return (await readExamples(source)).map(({ file, bytes }) =>
    JSON.stringify(parseResource(bytes, file), (key, value: unknown) =>
      isNarrative(key, value) ? undefined : value,
    ),
  );
}
