import { spawnSync } from "node:child_process";
import { loadLibrary } from "../generator/load/index.js";
import { Hl7Validator } from "../test/reference/hl7-validator.js";
import { packageFolders } from "../test/reference/packages.js";
import { PACKAGES } from "./app.js";
import { median, times } from "./measure.js";

/** The JVM goes on compiling for far longer than V8 does. */
const WARM_UP_MS = 30_000;
const PASSES = 7;

function parseTime(texts: readonly string[]): number {
  const start = performance.now();
  for (const text of texts) JSON.parse(text);
  return performance.now() - start;
}

/** What HL7's validator takes to read and check the texts, as a multiple of what `JSON.parse` takes. */
export async function hl7Cost(source: string, all: readonly string[]): Promise<string> {
  if (["mvn", "javac"].some((tool) => spawnSync(tool, ["-version"]).error))
    return "not measured, as it needs Maven and a JDK";
  const packages = await packageFolders(
    await loadLibrary({
      sources: [source],
      packagesDirs: [PACKAGES],
      offline: true,
      allLocalDependencies: true,
    }),
  );
  const validator = new Hl7Validator();
  const texts: string[] = [];
  const pass = async (): Promise<number> => {
    const { milliseconds, crash } = await validator.ask(packages, { time: texts });
    if (milliseconds === undefined) throw new Error(`HL7's validator failed: ${crash}`);
    return milliseconds / median(Array.from({ length: 50 }, () => parseTime(texts)));
  };
  try {
    // It throws where an invariant follows a reference to a resource that it cannot fetch.
    for (const text of all) if (!(await validator.ask(packages, { validate: text })).crash) texts.push(text);
    // The first pass starts it, if those answers were remembered.
    await pass();
    for (const start = performance.now(); performance.now() - start < WARM_UP_MS;) await pass();
    const ratios: number[] = [];
    while (ratios.length < PASSES) ratios.push(await pass());
    return `${times(median(ratios))} on the ${texts.length} that it can check offline`;
  } finally {
    validator.close();
  }
}
