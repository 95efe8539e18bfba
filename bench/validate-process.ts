// Times one contender against JSON.parse, in a process of its own so that no other has shaped its code.
import { readFileSync } from "node:fs";
import { fileUrl, median, repository } from "./measure.js";

type Check = (resource: Resource) => unknown;

interface Resource {
  readonly meta?: { readonly profile?: readonly string[] };
}

interface Guard {
  readonly url: string;
  validate: Check;
  is: Check;
}

export interface Job {
  readonly contender: keyof typeof contenders;
  readonly source: string;
  readonly packagesDir: string;
  /** A module that exports all of the guide's generated package. */
  readonly entry: string;
  readonly texts: readonly string[];
}

const claimOf = ({ meta }: Resource): string => meta?.profile?.[0]?.split("|")[0] ?? "";

async function guardsOf({ entry }: Job): Promise<Map<string, Guard>> {
  const exported = Object.values((await import(fileUrl(entry))) as Record<string, Guard>);
  return new Map(
    exported.filter((value) => typeof value.is === "function").map((guard) => [guard.url, guard]),
  );
}

/** Each gives, for one resource, the call to time. Looking up its profile is not part of that. */
const contenders = {
  async profile(job: Job): Promise<(resource: Resource) => Check> {
    const guards = await guardsOf(job);
    return (resource) => (guards.get(claimOf(resource)) as Guard).validate;
  },
  async is(job: Job): Promise<(resource: Resource) => Check> {
    const guards = await guardsOf(job);
    return (resource) => (guards.get(claimOf(resource)) as Guard).is;
  },
  async package({ entry }: Job): Promise<() => Check> {
    const { validate } = (await import(fileUrl(entry))) as { validate: Check };
    return () => validate;
  },
  async createValidator({ source, packagesDir }: Job): Promise<() => Check> {
    const igsmith = (await import(
      fileUrl(repository, "dist/generator/index.js")
    )) as typeof import("../generator/index.js");
    const validator = await igsmith.createValidator({
      sources: [source],
      packagesDirs: [packagesDir],
      offline: true,
    });
    return () => validator.validate;
  },
  async medplum(job: Job): Promise<(resource: Resource) => Check> {
    const { profileOf, validate } = await (await import("./medplum.js")).loadMedplum(job.source);
    return (resource) => {
      const profile = profileOf(claimOf(resource));
      return (value) => validate(value, profile);
    };
  },
  async medplumBase(job: Job): Promise<() => Check> {
    const { validate } = await (await import("./medplum.js")).loadMedplum(job.source);
    return () => (value) => validate(value, undefined);
  },
};

const job = JSON.parse(readFileSync(process.argv[2] ?? "", "utf8")) as Job;
const checkFor = await contenders[job.contender](job);
const checks = job.texts.map((text) => checkFor(JSON.parse(text) as Resource));
const WARM_UP_MS = 3000;
const MEASURE_MS = 3000;

// Each pass parses afresh and then checks what it parsed, as a server does.
const ratios: number[] = [];
const begin = performance.now();
while (performance.now() - begin < WARM_UP_MS + MEASURE_MS || ratios.length < 3) {
  const start = performance.now();
  const resources = job.texts.map((text) => JSON.parse(text) as Resource);
  const parsed = performance.now();
  for (let index = 0; index < resources.length; index++)
    (checks[index] as Check)(resources[index] as Resource);
  if (start - begin > WARM_UP_MS) ratios.push((performance.now() - parsed) / (parsed - start));
}
console.log(median(ratios));
