import { relative } from "node:path";
import type { Command } from "commander";
import type { UpgradeResult } from "../upgrade/upgrade.js";
import { allOption, formatOption, printReport, type Format } from "./diff.js";
import { supplyOptions, withSupplyFlags, type SupplyFlags } from "./options.js";
import { createProgress, plural, printable, printWarnings } from "./terminal.js";

interface Flags extends SupplyFlags {
  readonly format: Format;
  readonly all?: boolean;
  readonly dryRun?: boolean;
  readonly build: boolean;
}

export function addUpgrade(program: Command): void {
  const command = program
    .command("upgrade")
    .description("move a guide of the config to another release, regenerate, and write a changeset")
    .argument("<guide>", "its npm name, workspace folder or FHIR package id")
    .argument("<source>", "the new release: a folder, file, .tgz, URL or id@version")
    .option("--dry-run", "write nothing, and show what would change")
    .addOption(formatOption())
    .addOption(allOption())
    .option("--no-build", "write the TypeScript sources alone")
    .addHelpText(
      "after",
      `
Examples:
  igsmith upgrade us-core hl7.fhir.us.core@7.0.0 --dry-run
  igsmith upgrade @us-core/models hl7.fhir.us.core@latest --format markdown > pull-request.md`,
    );
  withSupplyFlags(command).action(async (guide: string, source: string, flags: Flags) => {
    const { format, all, dryRun = false, build } = flags;
    const { runUpgrade } = await import("../upgrade/upgrade.js");
    const progress = createProgress();
    const options = { ...supplyOptions(flags), dryRun, build, onProgress: progress.report };
    const { result, comparison } = await runUpgrade(guide, source, options).finally(progress.clear);
    printWarnings(result.warnings);
    await printReport(format, { ...comparison, all }, result);
    // Standard output holds the report alone, where a program or a pull request takes it.
    (format === "text" ? console.log : console.error)(printable(`\n${outcomeOf(result, dryRun)}`));
  });
}

function outcomeOf({ name, changed, changeset }: UpgradeResult, dryRun: boolean): string {
  if (changed.length === 0) return `${name} is up to date.`;
  const files = plural(changed.length, "file");
  if (!changeset) return `${files} ${dryRun ? "would change" : "changed"}. No changeset is needed.`;
  const path = relative(process.cwd(), changeset.file);
  return dryRun
    ? `${files} would change, and ${path} would be:\n\n${changeset.text}\nNothing was written.`
    : `${files} changed, and ${path} is written. Run your install. If you use @changesets/cli, then run \`changeset version\`.`;
}
