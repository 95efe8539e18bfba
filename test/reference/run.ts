// `npm run reference`: compares igsmith's errors with those of HL7's validator. See docs/conformance.md.
import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { hasFhirPackages } from "../support/fhir-packages.js";
import { batchesFor, type Input } from "./batches/index.js";
import type { Disagreement } from "./compare.js";
import { CORE_FILES, type Version } from "./cores.js";
import { Hl7Validator } from "./hl7-validator.js";
import { Judge, type Outcome } from "./judge.js";
import { packageFolders, WORK } from "./packages.js";
import { shrink } from "./shrink.js";
import { Tally, verdictOf, VERDICTS, type Verdict } from "./tally.js";
import { parse, print } from "./tree.js";

function whole(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

const command = new Command("npm run reference --")
  .option("--seed <n>", "decides the cases", whole, 1)
  .option("--count <n>", "how many cases to make", whole, 2000)
  .addOption(
    new Option("--fhir-version <name>", "of the cases").choices(Object.keys(CORE_FILES)).default("R4"),
  )
  .option(
    "--only <pattern>",
    "share them among just these sources, such as R4, random, fitted, questionnaires or us.core",
    "",
  )
  .option("--shrink <n>", "how many sorts of disagreement to shrink and print", whole, 10)
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();
const options = command.opts<{
  fhirVersion: Version;
  seed: number;
  count: number;
  only: string;
  shrink: number;
}>();
if (options.fhirVersion !== "R4" && !hasFhirPackages)
  command.error(`${options.fhirVersion}'s packages are missing. Get them with: npm run fetch-packages`);

/** Enough to keep Java busy while igsmith checks, and few enough to be of no weight in memory. */
const AT_ONCE = 1000;

// Java's optimizing compiler costs more than it saves, even in a long run.
const reference = new Hl7Validator(["-XX:TieredStopAtLevel=1", "-Xms2g", "-Xmn1g"]);
const tally = new Tally();
const shown = new Set<string>();
const logOf = (verdict: Verdict): string => join(WORK, `${verdict}-${options.seed}.ndjson`);
for (const verdict of VERDICTS) rmSync(logOf(verdict), { force: true });

const sortOf = ({ side, rule }: Disagreement): string => `${side} ${rule}`;

async function show(judge: Judge, { name, text }: Input, outcome: Outcome): Promise<void> {
  const sort = outcome.unlisted.map(sortOf).find((item) => !shown.has(item));
  if (!sort || shown.size >= options.shrink) return;
  shown.add(sort);
  if (text) {
    const persists = async (smaller: unknown) =>
      (await judge.instance(print(smaller))).unlisted.map(sortOf).includes(sort);
    text = print(await shrink(parse(text), persists));
    outcome = await judge.instance(text);
  }
  console.log(`\nNot listed: ${name}\n  ${text || JSON.stringify(outcome.resource.differential)}`);
  for (const { side, rule, path, message } of outcome.unlisted)
    console.log(
      `  ${{ ours: "only igsmith", theirs: "only HL7", snapshot: "snapshot" }[side]}: ${rule} at ${path}: ${message}`,
    );
}

try {
  const batches = await batchesFor(options.fhirVersion, options.seed, options.count, options.only);
  if (batches.length === 0) command.error(`No source of cases matches ${options.only}.`);
  for (const batch of batches) {
    const { library, snapshots, inputs } = await batch.open();
    const judge = new Judge(library, await packageFolders(library), reference);
    const isSound = async ({ text }: Input) => {
      const { crash, listed, unlisted } = await judge.instance(text);
      return !crash && listed.length + unlisted.length === 0;
    };
    const cases = [...snapshots.map((name) => ({ name, text: "" })), ...(await inputs(isSound))];
    for (let start = 0; start < cases.length; start += AT_ONCE) {
      const some = cases.slice(start, start + AT_ONCE);
      const outcomes = await Promise.all(
        some.map(({ name, text }) => (text ? judge.instance(text) : judge.snapshot(name))),
      );
      for (const [index, outcome] of outcomes.entries()) {
        const input = some[index]!;
        tally.add(batch.group, outcome, !input.text);
        const verdict = verdictOf(outcome);
        if (verdict === "agreed") continue;
        appendFileSync(logOf(verdict), `${JSON.stringify({ batch: batch.name, ...input, ...outcome })}\n`);
        await show(judge, input, outcome);
      }
    }
    console.error(
      `${batch.name}: ${cases.length} cases after ${process.uptime().toFixed(0)} s, ${tally.count("unlisted")} unlisted so far`,
    );
  }
} finally {
  reference.close();
}

console.log(`\n${options.fhirVersion}, seed ${options.seed}\n${tally}`);
if (tally.count("unlisted") > 0) {
  console.log(`\nThe cases that are not listed are in ${logOf("unlisted")}.`);
  process.exitCode = 1;
}
