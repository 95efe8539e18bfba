import type { Command } from "commander";
import type { Layout } from "../project/config/config.js";
import { summaryLines } from "./generate.js";
import { optimizeOnlyHotCode } from "./optimizer.js";
import { collect, layoutOption, supplyOptions, withSupplyFlags, type SupplyFlags } from "./options.js";
import { createProgress, printable, printWarnings } from "./terminal.js";

interface Flags extends SupplyFlags {
  readonly name?: string;
  readonly include?: string[];
  readonly layout?: Layout;
  readonly out?: string;
}

export function addAdd(program: Command): void {
  const command = program
    .command("add")
    .description("add a guide to this app: list it in the config, generate it, and wire it in")
    .argument("<source>", "a bundled guide's npm name, a folder, file, .tgz, URL or id@version")
    .option("--name <package>", "the npm name (default: @<guide>/models)")
    .option("--include <profile>", "generate only this profile and what it needs; repeatable", collect)
    .addOption(layoutOption())
    .option("--out <dir>", "the folder for the generated code (default: fhir)")
    .addHelpText(
      "after",
      `
Examples:
  igsmith add @il-core/models --include ILCorePatient
  igsmith add hl7.fhir.us.core@6.1.0
  igsmith add ./my-guide --name @my-guide/models --layout folder --out src/fhir`,
    );
  withSupplyFlags(command).action(async (source: string, flags: Flags) => {
    optimizeOnlyHotCode();
    const { name, include, layout, out } = flags;
    const [{ add }, { nextSteps }] = await Promise.all([
      import("../project/add.js"),
      import("./next-steps.js"),
    ]);
    const progress = createProgress();
    const options = { ...supplyOptions(flags), name, include, layout, out, onProgress: progress.report };
    const added = await add(source, options).finally(progress.clear);
    printWarnings(added.warnings);
    console.log(
      printable([...summaryLines(added.generated), ...added.lines, ...nextSteps(added)].join("\n")),
    );
  });
}
