import { relative } from "node:path";
import type { Command } from "commander";
import { collect, supplyOptions, withSupplyFlags, type SupplyFlags } from "./options.js";
import { createProgress, printable, printWarnings } from "./terminal.js";

interface Flags extends SupplyFlags {
  readonly name?: string;
  readonly packageVersion?: string;
  readonly include?: string[];
  readonly out?: string;
}

export function addPack(program: Command): void {
  const command = program
    .command("pack")
    .description("make a guide into one self-contained tarball, to publish or to install")
    .argument(
      "[guide]",
      "the npm name of a guide in the config, or any source (default: the config's only guide)",
    )
    .option("--name <package>", "the npm name (default: @<guide>/models)")
    .option("--package-version <version>", "the npm version (default: the workspace's, or 1.0.0)")
    .option("--include <profile>", "pack only this profile and what it needs; repeatable", collect)
    .option("--out <dir>", "the folder for the tarball (default: the working directory)")
    .addHelpText(
      "after",
      `
Examples:
  igsmith pack hl7.fhir.us.core@6.1.0 --name @acme/us-core --package-version 6.1.0
  igsmith pack @clinic/models --out dist`,
    );
  withSupplyFlags(command).action(async (guide: string | undefined, flags: Flags) => {
    const { name, packageVersion: version, include, out } = flags;
    const { pack } = await import("../project/pack.js");
    const progress = createProgress();
    const options = { ...supplyOptions(flags), name, version, include, out, onProgress: progress.report };
    const packed = await pack(guide, options).finally(progress.clear);
    printWarnings(packed.warnings);
    // Standard output holds the path alone, as that of `npm pack` does.
    console.error(
      `Packed ${packed.name}@${packed.version}. Give the file to \`npm publish\` or \`npm install\`.`,
    );
    console.log(printable(relative(process.cwd(), packed.file)));
  });
}
