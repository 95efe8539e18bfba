import { once } from "node:events";
import { InvalidArgumentError, Option, type Command } from "commander";
import type { CheckOptions, Report } from "../validate/check.js";
import { foldLine, FORMATS, type FormatName } from "../validate/formats.js";
import { merge, type Folded } from "../validate/repeated-issues.js";
import { keepHeapSmall } from "../validate/small-heap.js";
import type { Tally } from "../validate/tally.js";
import { loadDefinitions, readingProgress, withInstances, type InstanceFlags } from "./instances.js";
import { collect, withSupplyFlags } from "./options.js";
import { createProgress, EXIT, plural, printable, printWarnings } from "./terminal.js";

interface Flags extends InstanceFlags {
  readonly format: FormatName;
  readonly ignore?: string[];
  readonly quiet?: boolean;
  readonly verbose?: boolean;
  readonly threads: number;
  readonly terminology?: string;
}

const MAX_THREADS = 64;

export function addValidate(program: Command): void {
  const command = withInstances(program.command("validate"))
    .description("check resources against their profiles")
    .addOption(new Option("--format <format>", "the output").choices(Object.keys(FORMATS)).default("text"))
    .option("--ignore <rule>", "silence a rule or an invariant by its id; repeatable", collect)
    .option("--strict", "fail on a faulty rule or definition, instead of leaving it out")
    .option("--terminology <url>", "a terminology server, to ask about codes that cannot be checked offline")
    .option("--quiet", "list errors only")
    .addOption(
      new Option("--verbose", "list every warning and note, however often it repeats").conflicts("quiet"),
    )
    .option("--threads <count>", "how many threads check NDJSON; each adds about 40 MB", threadCount, 1)
    .addHelpText(
      "after",
      `
Examples:
  igsmith validate patient.json --ig hl7.fhir.us.core@6.1.0
  igsmith validate examples/ --ig ./my-guide --profile MyPatient --ignore dom-6
  igsmith validate export/Patient.ndjson.gz --quiet
  cat bundle.xml | igsmith validate - --format outcome`,
    );
  withSupplyFlags(command).action(run);
}

function threadCount(text: string): number {
  const count = Number(text);
  if (Number.isInteger(count) && count >= 1 && count <= MAX_THREADS) return count;
  throw new InvalidArgumentError(`Expected a whole number from 1 to ${MAX_THREADS}.`);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  keepHeapSmall();
  const { format, quiet, verbose, threads } = flags;
  const { emptyTally } = await import("../validate/tally.js");
  const { checkFiles } = await import("../validate/check-files.js");
  const { canonicalOf } = await import("../engine/load-engine.js");
  const progress = createProgress();
  const { engine, profile, questionnaire, untyped } = await loadDefinitions(flags, progress, {
    takesQuestionnaire: true,
    willWarn: !quiet,
  });
  const options: CheckOptions = {
    profile: questionnaire ?? (profile && canonicalOf(engine, profile)),
    ignoreRules: flags.ignore,
    detail: quiet ? "errors" : verbose ? "all" : "brief",
    untyped,
    format,
  };
  const writer = FORMATS[format].writer();
  const total = emptyTally();
  const folded: Folded = new Map();
  let file = "";
  let skipped = 0;

  async function print(text: string): Promise<void> {
    if (text === "") return;
    if (process.stdout.isTTY) progress.clear();
    if (!process.stdout.write(text)) await once(process.stdout, "drain");
  }

  async function printFolded(): Promise<void> {
    await print([...folded.values()].map((fold) => foldLine(file, fold)).join(""));
    folded.clear();
  }

  async function onReport(report: Report): Promise<void> {
    for (const key of Object.keys(total) as (keyof Tally)[]) total[key] += report.tally[key];
    // Set before anything is printed, since a reader such as `head` may end the run at any time.
    process.exitCode = total.unreadable > 0 ? EXIT.unusable : total.invalid > 0 ? EXIT.findings : EXIT.fine;
    if (report.file !== file) await printFolded();
    file = report.file;
    merge(folded, report.folded);
    await print(writer.add(report.items));
    if (report.fault === undefined) return;
    progress.clear();
    console.error(`error: ${printable(report.fault)}`);
  }

  const { serverHook } = await import("../engine/server-hook.js");
  const warnings = await checkFiles(paths, engine, options, {
    threads,
    memberOf: await serverHook(engine, flags),
    onReport,
    onSkip(name) {
      skipped++;
      if (verbose) console.error(`skipped as not FHIR: ${printable(name)}`);
    },
    onRead: readingProgress(
      progress,
      () => `${plural(total.resources, "resource")}, ${total.invalid} invalid`,
    ),
  }).finally(progress.clear);
  await printFolded();
  printWarnings(warnings);
  await print(format === "text" ? summary(total, skipped) : writer.end(total));
}

function summary(
  { resources, invalid, errors, warnings, notChecked, unreadable }: Tally,
  skipped: number,
): string {
  const verdict = resources === 0 ? "" : invalid === 0 ? ", valid" : `, ${invalid} invalid`;
  const sentences = [
    `${plural(resources, "resource")}${verdict}: ${plural(errors, "error")}, ${plural(warnings, "warning")}, ${notChecked} not checked.`,
    ...(unreadable > 0 ? [`${plural(unreadable, "file")} could not be read.`] : []),
    ...(skipped > 0 ? [`Skipped as not FHIR: ${plural(skipped, "file")}.`] : []),
  ];
  return `${sentences.join(" ")}\n`;
}
