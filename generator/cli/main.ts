#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError } from "../errors.js";
import { ownVersion } from "../installation.js";
import { addAdd } from "./add.js";
import { addCoverage } from "./coverage.js";
import { addDiff } from "./diff.js";
import { addGenerate } from "./generate.js";
import { addInit } from "./init.js";
import { addPack } from "./pack.js";
import { EXIT, printable } from "./terminal.js";
import { addUpgrade } from "./upgrade.js";
import { addValidate } from "./validate.js";

const program = new Command("igsmith")
  .description("Typed models, fluent builders and runtime guards from FHIR implementation guides.")
  .version(ownVersion())
  .showHelpAfterError("Add --help to see the options.")
  .exitOverride()
  .addHelpText(
    "after",
    `
Examples:
  igsmith add hl7.fhir.us.core@6.1.0
  igsmith generate
  igsmith validate patient.json --ig hl7.fhir.us.core@6.1.0

Exit codes: 0 fine, 1 findings, 2 unusable input or arguments.`,
  );

// Each command imports what it needs when it runs, so that all of them start quickly.
addAdd(program);
addInit(program);
addGenerate(program);
addValidate(program);
addCoverage(program);
addDiff(program);
addUpgrade(program);
addPack(program);

// A reader that has seen enough, such as `head`, closes the pipe.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof InputError) console.error(`error: ${printable(error.message)}`);
  else if (!(error instanceof CommanderError))
    console.error("igsmith failed unexpectedly. This is a bug in igsmith, so please report it:", error);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.fine : EXIT.unusable;
}
