import { Option, type Command } from "commander";
import { BUMPS, type Bump } from "../diff/changes.js";
import type { Report } from "../diff/formats/report.js";
import { collect, supplyOptions, withSupplyFlags, type SupplyFlags } from "./options.js";
import { createProgress, EXIT, printable, printWarnings } from "./terminal.js";

const WRITERS = {
  text: async (report: Report) => (await import("../diff/formats/text.js")).textReport(report),
  markdown: async (report: Report) => (await import("../diff/formats/markdown.js")).markdownReport(report),
  html: async (report: Report) => (await import("../diff/formats/html.js")).htmlReport(report),
};

export type Format = keyof typeof WRITERS | "json";

interface Flags extends SupplyFlags {
  readonly format: Format;
  readonly all?: boolean;
  readonly failOn?: Bump;
  readonly data?: string[];
  readonly profile?: string;
}

export function formatOption(): Option {
  return new Option("--format <format>", "the form of the report")
    .choices(["text", "json", "markdown", "html"])
    .default("text");
}

export function allOption(): Option {
  return new Option("--all", "list patch-level changes too, such as wording and versions");
}

export async function printReport(format: Format, report: Report, json: object): Promise<void> {
  console.log(
    format === "json" ? JSON.stringify(json, undefined, 2) : printable(await WRITERS[format](report)),
  );
}

export function addDiff(program: Command): void {
  const command = program
    .command("diff")
    .description("compare two releases of a guide, and say whom each change breaks")
    .argument("<old>", "a folder, file, .tgz, URL, id@version or constraints.lock.json")
    .argument("<new>", "the same")
    .addOption(formatOption())
    .addOption(allOption())
    .addOption(
      new Option("--fail-on <bump>", "exit with 1 at this bump or a graver one").choices([
        "major",
        "minor",
        "patch",
      ]),
    )
    .option(
      "--data <path>",
      "list the resources here that pass the old release and fail the new; repeatable",
      collect,
    )
    .option("--profile <url>", "check the data against this profile (default: those that it claims)")
    .addHelpText(
      "after",
      `
Examples:
  igsmith diff hl7.fhir.us.core@6.1.0 hl7.fhir.us.core@7.0.0 --format html > diff.html
  igsmith diff fhir/my-guide/constraints.lock.json ./my-guide --fail-on major
  igsmith diff old.tgz new.tgz --data export.ndjson`,
    );
  withSupplyFlags(command).action(async (old: string, now: string, flags: Flags) => {
    const { format, all, failOn, data, profile } = flags;
    const { compareSources } = await import("../diff/diff.js");
    const progress = createProgress();
    const options = { ...supplyOptions(flags), data, profile, onProgress: progress.report };
    const { result, comparison } = await compareSources(old, now, options).finally(progress.clear);
    printWarnings(result.warnings);
    await printReport(format, { ...comparison, data: result.data, all }, result);

    const { unreadable = [], newlyInvalid = 0 } = result.data ?? {};
    for (const message of unreadable) console.error(`error: ${printable(message)}`);
    const isGrave = failOn !== undefined && BUMPS.indexOf(result.bump) >= BUMPS.indexOf(failOn);
    if (unreadable.length > 0) process.exitCode = EXIT.unusable;
    else if (isGrave || newlyInvalid > 0) process.exitCode = EXIT.findings;
  });
}
