import { once } from "node:events";
import { copyFileSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { create } from "tar";
import { emptyFolder, repository, runNode, write, type Cost } from "./measure.js";

const DEFINITIONS =
  /^(StructureDefinition|ValueSet|CodeSystem|SearchParameter|OperationDefinition|ConceptMap|CompartmentDefinition)-/;

/** hl7.fhir.r4.core is not on npm, so it is put together from the specification's package that is. */
async function packCore(folder: string): Promise<string> {
  const examples = join(repository, "node_modules", "hl7.fhir.r4.examples");
  mkdirSync(join(folder, "package"));
  for (const name of readdirSync(examples).filter((file) => DEFINITIONS.test(file)))
    copyFileSync(join(examples, name), join(folder, "package", name));
  write(
    join(folder, "package", "package.json"),
    JSON.stringify({
      name: "hl7.fhir.r4.core",
      version: "4.0.1",
      fhirVersions: ["4.0.1"],
      canonical: "http://hl7.org/fhir",
    }),
  );
  await create({ gzip: true, cwd: folder, file: join(folder, "core.tgz") }, ["package"]);
  return join(folder, "core.tgz");
}

/** Sets @atomic-ehr/codegen up for US Core 3.1.1 from a registry on loopback, and gives a run of it with its packages on disk. */
export async function prepareAtomic(usCore: string): Promise<() => Promise<Cost>> {
  const cwd = emptyFolder("atomic");
  const packages = new Map([
    ["hl7.fhir.r4.core", { version: "4.0.1", file: await packCore(cwd), dependencies: {} }],
    ["hl7.fhir.us.core", { version: "3.1.1", file: usCore, dependencies: { "hl7.fhir.r4.core": "4.0.1" } }],
  ]);
  const server = createServer((request, response) => {
    const [, name = "", tarball] = (request.url ?? "").split("/");
    const found = packages.get(name);
    if (!found) return void response.writeHead(404).end("{}");
    const { version, file, dependencies } = found;
    const versions = {
      [version]: { name, version, dependencies, dist: { tarball: `${registry}${name}/${version}.tgz` } },
    };
    response.end(
      tarball ? readFileSync(file) : JSON.stringify({ name, "dist-tags": { latest: version }, versions }),
    );
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const registry = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;

  const script = write(
    join(repository, "bench", ".tmp", "atomic.mjs"),
    `import { APIBuilder } from "@atomic-ehr/codegen";
    const builder = new APIBuilder({ registry: ${JSON.stringify(registry)} }).throwException().fromPackage("hl7.fhir.us.core", "3.1.1");
    const report = await builder.typescript({ generateProfile: true }).outputTo("out").generate();
    if (!report.success) process.exit(1);`,
  );
  write(join(cwd, ".npmrc"), `registry=${registry}\nupdate-notifier=false\naudit=false\n`);
  const run = (): Promise<Cost> => runNode([script], { cwd, home: cwd });
  await run();
  return run;
}
