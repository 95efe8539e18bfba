import type { Command } from "commander";
import type { Layout } from "../project/config/config.js";
import { layoutOption, supplyOptions, withSupplyFlags, type SupplyFlags } from "./options.js";
import { printWarnings } from "./terminal.js";

interface Flags extends SupplyFlags {
  readonly out?: string;
  readonly name?: string;
  readonly layout?: Layout;
}

export function addInit(program: Command): void {
  const command = program
    .command("init")
    .description("write igsmith.config.json, and wire its output into this app, without generating")
    .argument("[source...]", "the guides to list: folders, files, .tgz archives, URLs or id@version")
    .option("--out <dir>", "the folder for the workspaces (default: fhir)")
    .option("--name <package>", "the npm name, where there is one guide")
    .addOption(layoutOption())
    .addHelpText(
      "after",
      "\nExamples:\n  igsmith init hl7.fhir.us.core@6.1.0\n  igsmith init ./my-guide --name @my-guide/models",
    );
  withSupplyFlags(command).action(async (sources: string[], flags: Flags) => {
    const { init } = await import("../project/init.js");
    const { out, name, layout } = flags;
    const { lines, warnings } = await init({ ...supplyOptions(flags), sources, out, name, layout });
    printWarnings(warnings);
    console.log(lines.join("\n"));
  });
}
