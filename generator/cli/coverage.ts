import { InvalidArgumentError, Option, type Command } from "commander";
import type { CoverageReport, ElementCoverage, ProfileCoverage } from "../coverage/coverage.js";
import type { FhirPackage } from "../load/library.js";
import { loadDefinitions, readingProgress, withInstances, type InstanceFlags } from "./instances.js";
import { withSupplyFlags } from "./options.js";
import { createProgress, EXIT, plural, printable, printWarnings } from "./terminal.js";

interface Flags extends InstanceFlags {
  readonly format: "text" | "json";
  readonly failUnder?: number;
}

export function addCoverage(program: Command): void {
  const command = withInstances(program.command("coverage"))
    .description("report which must-support elements a set of resources ever populates")
    .addOption(new Option("--format <format>", "the output").choices(["text", "json"]).default("text"))
    .option("--fail-under <percent>", "exit with 1 if less than this share is populated", percentage)
    .addHelpText(
      "after",
      `
Examples:
  igsmith coverage export/ --ig hl7.fhir.us.core@6.1.0
  igsmith coverage Patient.ndjson --ig ./my-guide --profile MyPatient --fail-under 90`,
    );
  withSupplyFlags(command).action(run);
}

function percentage(text: string): number {
  const percent = /^\d+(\.\d+)?%?$/.test(text) ? parseFloat(text) : NaN;
  if (percent <= 100) return percent;
  throw new InvalidArgumentError("Expected a number from 0 to 100.");
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { coverageIn } = await import("../coverage/coverage.js");
  const { resourcesIn } = await import("../instances/inputs.js");
  const progress = createProgress();
  const { engine, profile, untyped } = await loadDefinitions(flags, progress);
  const { engineFor } = await import("../engine/engine-choice.js");
  const coreFor = (resource: unknown): FhirPackage =>
    engineFor(engine, resource, profile?.url).models.library.core;
  let read = 0;

  async function* readable(): AsyncGenerator<unknown> {
    const onRead = readingProgress(progress, () => plural(read, "resource"));
    for await (const item of resourcesIn(paths, { untyped, coreFor, onRead })) {
      if (item.fault) {
        progress.clear();
        console.error(`error: ${printable(item.fault.message)}`);
        fail(item.isLine ? EXIT.findings : EXIT.unusable);
      } else {
        read++;
        yield item.resource;
      }
    }
  }

  const report = await coverageIn(engine, readable(), profile).finally(progress.clear);
  const isUnder = report.percent < (flags.failUnder ?? 0);
  if (isUnder) fail(EXIT.findings);
  printWarnings([
    ...report.warnings,
    ...report.unknownProfiles.map((url) => `${url} is claimed, but not loaded. Name its guide with --ig.`),
  ]);
  console.log(
    flags.format === "json" ? JSON.stringify(report, undefined, 2) : printable(lines(report).join("\n")),
  );
  if (isUnder) console.error(`Coverage is under ${flags.failUnder}%.`);
}

function fail(code: number): void {
  process.exitCode = Math.max(Number(process.exitCode ?? EXIT.fine), code);
}

function lines({ profiles, covered, total, percent, resources, uncounted }: CoverageReport): string[] {
  const read = plural(resources, "resource");
  if (profiles.length === 0)
    return [`${read} read, and none claims a profile that is loaded. Use --ig or --profile.`];
  const undecided = profiles.flatMap(({ elements }) => elements).length - total;
  return [
    ...profiles.flatMap(profileLines),
    // Rounded down, so that 100% means all.
    `${covered} of ${plural(total, "must-support element")} populated (${Math.floor(percent * 10) / 10}%) in ${read}.`,
    ...(undecided > 0
      ? [`Left out, as they cannot be decided offline: ${plural(undecided, "element")}.`]
      : []),
    ...(uncounted > 0 ? [`Counted for no profile: ${plural(uncounted, "resource")}.`] : []),
  ];
}

function profileLines({ name, url, resources, covered, total, elements }: ProfileCoverage): string[] {
  const width = Math.max("undecided".length, String(resources).length);
  const row = ({ id, status, populated, absent, undecided }: ElementCoverage): string => {
    const notes = [
      ...(absent > 0 ? [`${absent} with only a data-absent-reason`] : []),
      ...(undecided > 0 ? [`${undecided} cannot be decided offline`] : []),
    ];
    const count = status === "populated" ? String(populated) : status;
    return `  ${count.padStart(width)}  ${id}${notes.length > 0 ? ` (${notes.join(", ")})` : ""}`;
  };
  const score = elements.length > 0 ? `${covered} of ${total} populated` : "no must-support elements";
  return [`${name} (${url}): ${plural(resources, "resource")}, ${score}`, ...elements.map(row), ""];
}
