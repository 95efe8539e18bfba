import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { exampleTexts, US_CORE } from "./app.js";
import { cli, emptyFolder, inTurns, runNode, shown, times, write, type Row } from "./measure.js";

const SIZE = 1e9;

/** Nearly twice as fast as `readline`. */
const READ_AND_PARSE = `import { createReadStream } from "node:fs";
let rest = Buffer.alloc(0);
for await (const chunk of createReadStream(process.argv[2], { highWaterMark: 1 << 20 })) {
  const bytes = Buffer.concat([rest, chunk]);
  let start = 0;
  for (let end; (end = bytes.indexOf(10, start)) >= 0; start = end + 1) JSON.parse(bytes.toString("utf8", start, end));
  rest = bytes.subarray(start);
}`;

export async function ndjsonRows(): Promise<Row[]> {
  const folder = emptyFolder("ndjson");
  const file = join(folder, "examples.ndjson");
  const texts = (await exampleTexts(US_CORE)).filter((text) =>
    text.includes('"profile":["http://hl7.org/fhir/us/core/'),
  );
  const block = Buffer.from(`${texts.join("\n")}\n`);
  for (let written = 0; written < SIZE; written += block.length) appendFileSync(file, block);
  const reader = write(join(folder, "read.mjs"), READ_AND_PARSE);
  const validate = (flags: string[]): ReturnType<typeof runNode> =>
    runNode([cli, "validate", file, "--ig", US_CORE, "--offline", ...flags], { allowed: [0, 1] });
  const { own, two, peer } = await inTurns(3, {
    peer: () => runNode([reader, file]),
    own: () => validate([]),
    two: () => validate(["--threads", "2"]),
  });
  rmSync(folder, { recursive: true });
  return [
    {
      measure: "`igsmith validate` on 1 GB of NDJSON, to reading and parsing it",
      igsmith: `${times(own.ms / peer.ms)} (${shown(own)})`,
      peer: `reading and parsing: ${shown(peer)}`,
      target: "2.5x, 200 MB",
      met: own.ms <= 2.5 * peer.ms && own.megabytes < 200,
    },
    {
      measure: "The same with `--threads 2`",
      igsmith: `${times(two.ms / peer.ms)} (${shown(two)})`,
      peer: "",
    },
  ];
}
