import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { PACKAGES } from "./app.js";
import {
  cli,
  emptyFolder,
  inTurns,
  repository,
  runNode,
  shown,
  times,
  write,
  type Cost,
  type Row,
} from "./measure.js";

const US_CORE = join(PACKAGES, "hl7.fhir.us.core-3.1.1.tgz");

/** With an empty output folder, and an empty home so that nothing is left of an earlier run. */
function fresh(source: string, ...flags: string[]): () => Promise<Cost> {
  return () =>
    runNode([cli, "generate", source, "--offline", "--out", emptyFolder("out"), ...flags], {
      home: emptyFolder("fresh-home"),
    });
}

export async function generateRows(withPeers: boolean): Promise<Row[]> {
  const atomic = withPeers ? await (await import("./atomic.js")).prepareAtomic(US_CORE) : undefined;
  const { own, peer } = await inTurns(5, {
    own: fresh(US_CORE, "--no-build"),
    ...(atomic && { peer: atomic }),
  } as Record<"own" | "peer", () => Promise<Cost>>);
  const out = emptyFolder("repeat");
  const again = (): Promise<Cost> => runNode([cli, "generate", US_CORE, "--offline", "--out", out]);
  const built = await again();
  const { repeat } = await inTurns(5, { repeat: again });
  rmSync(out, { recursive: true });
  return [
    {
      measure: "`generate --no-build` of US Core 3.1.1",
      igsmith: atomic
        ? `${shown(own)}: ${times(own.ms / peer.ms)} and ${times(own.megabytes / peer.megabytes)} of the peer's`
        : shown(own),
      peer: atomic ? `@atomic-ehr/codegen: ${shown(peer)}` : "",
      ...(atomic && { target: "0.5x", met: own.ms <= peer.ms / 2 && own.megabytes <= peer.megabytes }),
    },
    { measure: "The same with the build", igsmith: shown(built), peer: "" },
    {
      measure: "`generate` with nothing changed",
      igsmith: shown(repeat),
      peer: "",
      target: "1 s",
      met: repeat.ms < 1000,
    },
  ];
}

/** A guide of several copies of the bundled IL Core, each under URLs and names of its own. */
function copies(count: number): string {
  const source = join(repository, "profiles", "il-core");
  const folder = emptyFolder(`copies-${count}`);
  write(
    join(folder, "package.json"),
    JSON.stringify({ name: "example.copies", version: "1.0.0", fhirVersions: ["4.0.1"] }),
  );
  for (const file of readdirSync(source).filter((name) => /^[A-Z].*\.json$/.test(name))) {
    for (let copy = 0; copy < count; copy++) {
      const resource = JSON.parse(
        readFileSync(join(source, file), "utf8").replaceAll("fhir.health.gov.il", `copy${copy}.example.org`),
      ) as { name: string };
      write(
        join(folder, `${copy}-${file}`),
        JSON.stringify({ ...resource, name: `${resource.name}Copy${copy}` }),
      );
    }
  }
  return folder;
}

export async function generateGrowthRows(): Promise<Row[]> {
  const { small, large } = await inTurns(1, {
    small: fresh(copies(4), "--no-build"),
    large: fresh(copies(40), "--no-build"),
  });
  const size = ({ stdout }: Cost): string => /\d+ profiles, \d+ extensions/.exec(stdout)?.[0] ?? "";
  const [time, memory] = [large.ms / small.ms, large.megabytes / small.megabytes];
  return [
    {
      measure: `\`generate --no-build\` of ${size(large)}, to a tenth of them`,
      igsmith: `${times(time)} the time and ${times(memory)} the memory (${shown(large)}; ${shown(small)})`,
      peer: "",
      target: "10x",
      met: time <= 10 && memory <= 10,
    },
  ];
}
