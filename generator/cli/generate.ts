import { relative } from "node:path";
import { Option, type Command } from "commander";
import type { Layout } from "../project/config/config.js";
import type { GenerateOptions } from "../project/config/settings.js";
import type { GeneratedWorkspace, GenerateResult } from "../project/result.js";
import { optimizeOnlyHotCode } from "./optimizer.js";
import { collect, layoutOption, supplyOptions, withSupplyFlags, type SupplyFlags } from "./options.js";
import { createProgress, EXIT, plural, printable, printWarnings } from "./terminal.js";

interface Flags extends SupplyFlags {
  readonly out?: string;
  readonly layout?: Layout;
  readonly name?: string;
  readonly include?: string[];
  readonly build: boolean;
  readonly check?: boolean;
  readonly strict?: boolean;
  readonly watch?: boolean;
  readonly terminology?: string;
  readonly refreshTerminology?: boolean;
}

const DRIFT_SHOWN = 20;

export function addGenerate(program: Command): void {
  const command = program
    .command("generate")
    .description("write one npm workspace a guide")
    .argument("[source...]", "a folder, file, .tgz, URL or id@version (default: the config's guides)")
    .option("--out <dir>", "the folder for the workspaces (default: fhir)")
    .addOption(layoutOption())
    .option("--name <package>", "the npm name (default: @<guide>/models)")
    .option("--include <profile>", "generate only this profile and what it needs; repeatable", collect)
    .option("--no-build", "write the TypeScript sources alone")
    .option("--strict", "fail on a faulty rule or definition, instead of leaving it out")
    .option("--terminology <url>", "a terminology server, to expand the value sets that are not stored yet")
    .addOption(new Option("--refresh-terminology", "expand the stored ones again, too").conflicts("watch"))
    .option("--check", "write nothing, and exit with 1 if the output is out of date")
    .addOption(new Option("--watch", "generate again whenever a source changes").conflicts("check"))
    .addHelpText(
      "after",
      `
Examples:
  igsmith generate hl7.fhir.us.core@6.1.0 --out fhir
  igsmith generate ./my-guide --name @my-guide/models --watch
  igsmith generate guide.tgz --packages-dir ./fhir-packages --offline
  igsmith generate --check`,
    );
  withSupplyFlags(command).action(async (sources: string[], flags: Flags) => {
    optimizeOnlyHotCode();
    const { out, layout, name, include, build, check, strict, terminology, refreshTerminology } = flags;
    const options = { ...supplyOptions(flags), sources, out, layout, name, include, build, check };
    const once = (): Promise<GenerateResult> => run({ ...options, strict, terminology, refreshTerminology });
    if (flags.watch) await (await import("./watch.js")).watch(options, once);
    else await once();
  });
}

async function run(options: GenerateOptions): Promise<GenerateResult> {
  const { generate } = await import("../project/generate.js");
  const progress = createProgress();
  const result = await generate({ ...options, onProgress: progress.report }).finally(progress.clear);
  printWarnings(result.warnings);
  console.log(printable((options.check ? driftLines(result) : summaryLines(result)).join("\n")));
  if (options.check && result.changed.length > 0) process.exitCode = EXIT.findings;
  return result;
}

function shown(path: string): string {
  const near = relative(process.cwd(), path) || ".";
  return near.startsWith("..") ? path : near;
}

function driftLines({ changed, out }: GenerateResult): string[] {
  if (changed.length === 0) return [`${shown(out)} is up to date.`];
  return [
    ...changed.slice(0, DRIFT_SHOWN).map((path) => `out of date: ${shown(path)}`),
    `${plural(changed.length, "file")} would change. Run \`igsmith generate\`.`,
  ];
}

export function summaryLines({ workspaces, skipped, changed, out }: GenerateResult): string[] {
  const ending =
    changed.length === 0
      ? `${shown(out)} is up to date.`
      : `${plural(changed.length, "file")} changed in ${shown(out)}.`;
  return [
    ...workspaces.filter(({ role }) => role !== "base").flatMap(workspaceLines),
    ...(skipped.length > 0
      ? [`Left out: ${plural(skipped.length, "definition")}. The warnings above say why.`]
      : []),
    ending,
  ];
}

function workspaceLines({ name, guide, role, folder, notChecked, ...counts }: GeneratedWorkspace): string[] {
  const listed = (items: [number, string][]): string =>
    items.flatMap(([count, noun]) => (count > 0 ? [plural(count, noun)] : [])).join(", ");
  const made = listed([
    [counts.profiles, "profile"],
    [counts.extensions, "extension"],
    [counts.logicalModels, "logical model"],
    [counts.valueSets, "value set"],
    [counts.questionnaires ?? 0, "questionnaire"],
  ]);
  const kinds = [...new Set(notChecked.map(({ kind }) => kind))];
  const gaps = listed(kinds.map((kind) => [notChecked.filter((gap) => gap.kind === kind).length, kind]));
  return [
    `${name} (${role === "dependency" ? "what is needed of " : ""}${guide}): ${made || "no definitions"}`,
    ...(gaps ? [`  cannot be checked offline: ${gaps}; see ${folder}/README.md`] : []),
    ...notChecked
      .filter(({ kind }) => kind === "invariant")
      .map(({ subject }) => `  not compiled: ${subject}`),
  ];
}
