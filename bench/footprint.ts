import { join } from "node:path";
import { benchApp } from "./app.js";
import { browserBundle, BUDGET, gzippedSize, ONE_PROFILE, ONLY_GUARDS, ONLY_TYPES } from "./bundle-size.js";
import {
  inTurns,
  MEDPLUM_FLAGS,
  repository,
  runNode,
  scratch,
  write,
  type Cost,
  type Row,
} from "./measure.js";

const kilobytes = (bytes: number): string => `${(bytes / 1024).toFixed(1)} KB`;

export async function sizeRows(withPeers: boolean): Promise<Row[]> {
  const size = async (contents: string, folder: string): Promise<number> =>
    gzippedSize(await browserBundle(contents, folder));
  const peer = withPeers
    ? `fhirpath.js: ${kilobytes(await size('import fhirpath from "fhirpath"; globalThis.used = fhirpath.evaluate;', repository))}; ` +
      `Medplum, without its definitions: ${kilobytes(await size('import { validateResource } from "@medplum/core"; globalThis.used = validateResource;', join(repository, "bench")))}`
    : "";
  const [bundled, whole, guards, types] = [
    await size(ONE_PROFILE, repository),
    await size(ONE_PROFILE, await benchApp()),
    await size(ONLY_GUARDS, repository),
    await size(ONLY_TYPES, repository),
  ];
  return [
    {
      measure: "Browser bundle of `ILCorePatient`, gzipped",
      igsmith: kilobytes(bundled),
      peer,
      target: "25 KB",
      met: bundled <= BUDGET,
    },
    {
      measure: "The same from the whole guide, with its 1,300 city codes",
      igsmith: kilobytes(whole),
      peer: "",
    },
    {
      measure: "Browser bundle of its guards alone, from `/guards-only`",
      igsmith: kilobytes(guards),
      peer: "",
      target: "15 KB",
      met: guards <= 15 * 1024,
    },
    {
      measure: "Browser bundle of types alone",
      igsmith: `${types} bytes`,
      peer: "",
      target: "0",
      met: types === 0,
    },
  ];
}

const PATIENT = JSON.stringify({
  resourceType: "Patient",
  identifier: [{ system: "http://fhir.health.gov.il/identifier/il-national-id", value: "000000018" }],
  name: [{ family: "Levi", given: ["Noa"] }],
  gender: "female",
  birthDate: "1980-04-02",
});

export async function startRows(withPeers: boolean): Promise<Row[]> {
  const script = (
    name: string,
    text: string,
    folder = scratch,
    flags: string[] = [],
  ): (() => Promise<Cost>) => {
    const path = write(join(folder, `start-${name}.mjs`), text);
    return () => runNode([...flags, path]);
  };
  const from = (specifier: string): string =>
    `import { ILCorePatient } from "${specifier}"; if (!ILCorePatient.validate(${PATIENT}).valid) process.exit(1);`;
  const { bare, subpath, root } = await inTurns(21, {
    bare: script("bare", ""),
    subpath: script("subpath", from("@il-core/models/ILCorePatient")),
    root: script("root", from("@il-core/models")),
  });
  const medplum = script(
    "medplum",
    `import { indexStructureDefinitionBundle, validateResource } from "@medplum/core";
    import { readJson } from "@medplum/definitions";
    for (const file of ["types", "resources"]) indexStructureDefinitionBundle(readJson("fhir/r4/profiles-" + file + ".json"));
    validateResource(${PATIENT});`,
    join(repository, "bench", ".tmp"),
    MEDPLUM_FLAGS,
  );
  const over = ({ ms, megabytes }: Cost): string =>
    `${(ms / bare.ms).toFixed(2)}x (${(ms - bare.ms).toFixed(0)} ms more), ${megabytes.toFixed(0)} MB`;
  const peer = withPeers ? `Medplum: ${over((await inTurns(3, { medplum })).medplum)}` : "";
  return [
    {
      measure: "Import one profile from its subpath and validate once, to an empty module",
      igsmith: over(subpath),
      peer,
      target: "1.25x",
      met: subpath.ms / bare.ms <= 1.25,
    },
    {
      measure: "The same from the package root",
      igsmith: over(root),
      peer: "",
      target: "1.8x",
      met: root.ms / bare.ms <= 1.8,
    },
  ];
}
