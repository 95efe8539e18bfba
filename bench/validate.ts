import { join } from "node:path";
import { loadLibrary } from "../generator/load/index.js";
import { benchApp, exampleTexts, PACKAGES, PAS, US_CORE } from "./app.js";
import { hl7Cost } from "./hl7-validator.js";
import { fileUrl, median, MEDPLUM_FLAGS, repository, runNode, times, write, type Row } from "./measure.js";
import type { Job } from "./validate-process.js";

const GUIDES = [
  { title: "US Core 6.1.0", source: US_CORE, name: "@us-core/models" },
  { title: "PAS 2.0.1", source: PAS, name: "@davinci-pas/models" },
];

const OWN = {
  profile: "`Profile.validate`",
  package: "the package's `validate`",
  createValidator: "`createValidator`",
  is: "`Profile.is`",
};

/** The cost of a check, as a multiple of JSON.parse, on the examples that claim one of the guide's profiles. */
export async function validateRows(withPeers: boolean): Promise<Row[]> {
  const app = await benchApp();
  const rows: Row[] = [];
  for (const { title, source, name } of GUIDES) {
    const [guide] = (await loadLibrary({ sources: [source], offline: true })).guides;
    const texts = (await exampleTexts(source)).filter((text) => {
      const claim = (JSON.parse(text) as { meta?: { profile?: string[] } }).meta?.profile?.[0]?.split("|")[0];
      return claim !== undefined && guide?.find("StructureDefinition", claim).length;
    });
    const entry = write(join(app, "entry.js"), `export * from "${name}";`);
    const ratio = async (contender: Job["contender"]): Promise<number> => {
      const job = write(
        join(app, "job.json"),
        JSON.stringify({ contender, source, packagesDir: PACKAGES, entry, texts } satisfies Job),
      );
      return Number(
        (
          await runNode([
            ...MEDPLUM_FLAGS,
            "--import",
            import.meta.resolve("tsx"),
            join(repository, "bench/validate-process.ts"),
            job,
          ])
        ).stdout,
      );
    };
    const peer = withPeers
      ? `Medplum: ${times(await ratio("medplum"))} with the profile, ${times(await ratio("medplumBase"))} with base R4. HL7's validator: ${await hl7Cost(source, texts)}`
      : "";
    for (const [contender, label] of Object.entries(OWN) as [Job["contender"], string][]) {
      const result = await ratio(contender);
      const target = contender === "is" ? 0.8 : 1.3;
      rows.push({
        measure: `${label}, ${texts.length} ${title} examples, to \`JSON.parse\``,
        igsmith: times(result),
        peer,
        target: `${target}x`,
        met: result <= target,
      });
    }
  }
  return rows;
}

/** Whether ten times the entries, all referring to one another, take ten times as long. */
export async function bundleGrowthRows(): Promise<Row[]> {
  const { validate } = (await import(
    fileUrl(write(join(await benchApp(), "r4.js"), 'export * from "@igsmith/r4";'))
  )) as { validate(value: unknown): { valid: boolean } };
  const time = (size: number): number => {
    const entry = Array.from({ length: size }, (_, id) => ({
      fullUrl: `https://example.org/fhir/Patient/${id}`,
      resource: {
        resourceType: "Patient",
        id: String(id),
        link: [{ other: { reference: `Patient/${(id * 7919 + 1) % size}` }, type: "seealso" }],
      },
    }));
    const text = JSON.stringify({ resourceType: "Bundle", type: "collection", entry });
    const runs = Array.from({ length: 9 }, () => {
      const bundle: unknown = JSON.parse(text);
      const start = performance.now();
      if (!validate(bundle).valid) throw new Error("The Bundle should be valid.");
      return performance.now() - start;
    });
    return median(runs);
  };
  const [large, small] = [time(100_000), time(10_000)];
  const igsmith = `${times(large / small)} (${large.toFixed(0)} ms, ${small.toFixed(0)} ms)`;
  return [
    {
      measure: "A Bundle of 100,000 cross-referring entries, to one of 10,000",
      igsmith,
      peer: "",
      target: "about 10x",
      met: large / small < 15,
    },
  ];
}
