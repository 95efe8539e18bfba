import type { Command } from "commander";
import { supplyOptions, withSupplyFlags, type SupplyFlags } from "./options.js";

interface Flags extends SupplyFlags {
  readonly out?: string;
  readonly name?: string;
}

export function addInit(program: Command): void {
  const command = program
    .command("init")
    .description("write igsmith.config.json, and add the output folder to package.json's workspaces")
    .argument("[source...]", "the guides to list: folders, files, .tgz archives, URLs or id@version")
    .option("--out <dir>", "the folder for the workspaces (default: fhir)")
    .option("--name <package>", "the npm name, where there is one guide")
    .addHelpText(
      "after",
      "\nExamples:\n  igsmith init hl7.fhir.us.core@6.1.0\n  igsmith init ./my-guide --name @my-guide/models",
    );
  withSupplyFlags(command).action(async (sources: string[], flags: Flags) => {
    const { init } = await import("../project/init.js");
    console.log(init({ ...supplyOptions(flags), sources, out: flags.out, name: flags.name }).join("\n"));
  });
}
