import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadLibraries, lockOfAll, type LoadOptions } from "../../generator/load/index.js";
import {
  app,
  archiveOf,
  CORE,
  folder,
  guide,
  isolateEnvironment,
  load,
  profile,
  startRegistry,
  under,
  urlIn,
} from "../load/fixtures.js";
import { NUMBERS, type Version } from "./guides.js";

isolateEnvironment();

/** As little as passes for a core. */
function coreOf(version: Version, element: object[] = []) {
  const id = `hl7.fhir.${version.toLowerCase()}.core`;
  const files = {
    "package.json": { name: id, version: NUMBERS[version], fhirVersions: [NUMBERS[version]] },
    "StructureDefinition-Resource.json": {
      resourceType: "StructureDefinition",
      url: `${CORE}Resource`,
      differential: { element },
    },
  };
  return { id, version: NUMBERS[version], files };
}

const CORES = { "cores/b.tgz": archiveOf(coreOf("R4B")), "cores/5.tgz": archiveOf(coreOf("R5")) };
const stating = (name: string, ...versions: Version[]) =>
  under(name, guide(name, { manifest: { fhirVersions: versions.map((version) => NUMBERS[version]) } }).files);
const loose = (name: string, ...versions: (Version | undefined)[]) =>
  Object.fromEntries(
    versions.map((version, index) => [
      `${name}/${index}.json`,
      profile(urlIn(name, `p${index}`), undefined, { fhirVersion: version && NUMBERS[version] }),
    ]),
  );
const sourcesIn = (files: object) => [
  ...new Set(Object.keys(files).map((path) => path.split("/")[0] as string)),
];

const together = (files: object, options: Partial<LoadOptions> = {}) =>
  load(folder({ ...files, ...CORES }), sourcesIn(files), { packagesDirs: ["cores"], ...options });

async function apart(files: object, options: object = {}) {
  const cwd = folder({ ...files, ...CORES });
  const supply = { cwd, cacheDir: join(cwd, ".cache"), offline: true, packagesDirs: ["cores"] };
  return loadLibraries({ ...supply, sources: sourcesIn(files), separate: true, ...options });
}

const versionsOf = async (...given: Parameters<typeof apart>) =>
  Object.fromEntries(
    (await apart(...given)).flatMap(({ core, sources }) =>
      sources.map((source) => [source, core.fhirVersion.name]),
    ),
  );

describe("the FHIR version of sources that are used together", () => {
  it.each<[string, object, Version | undefined, Version]>([
    ["no sign", loose("a", undefined), undefined, "R4"],
    ["no source", {}, "R5", "R5"],
    ["a manifest", stating("a", "R5"), undefined, "R5"],
    ["a manifest for R4B", stating("a", "R4B"), undefined, "R4B"],
    ["a manifest for two", stating("a", "R5", "R4"), undefined, "R4"],
    ["a manifest for two, and the option", stating("a", "R5", "R4"), "R5", "R5"],
    ["most of the definitions", loose("a", "R4", "R5", "R5", undefined), undefined, "R5"],
    ["as many of each", loose("a", "R5", "R4"), undefined, "R4"],
    ["the option", loose("a", undefined), "R4B", "R4B"],
    ["the other source", { ...loose("a", undefined), ...stating("b", "R5") }, undefined, "R5"],
    ["R4 with R4B", { ...stating("a", "R4"), ...stating("b", "R4B") }, undefined, "R4"],
    ["R4 for an instance of R4B", stating("a", "R4"), "R4B", "R4B"],
  ])("goes by %s", async (_, files, fhirVersion, expected) => {
    expect((await together(files, { fhirVersion })).core.fhirVersion.name).toBe(expected);
  });

  it("goes by the id of a core", async () => {
    const library = await load(folder(CORES), ["hl7.fhir.r5.core"], { packagesDirs: ["cores"] });
    expect([library.core.id, library.guides]).toEqual(["hl7.fhir.r5.core", []]);
  });

  it.each<[object, string | undefined, string]>([
    [
      { ...stating("a", "R4"), ...stating("b", "R5") },
      undefined,
      "acme.a@1.0.0 is for R4, and acme.b@1.0.0 is for R5",
    ],
    [stating("a", "R4"), "R5", "This guide is for FHIR R4, so it cannot be read as R5."],
    [loose("a", "R4"), "R5", "This definition is for FHIR R4 (4.0.1). Its guide is read as R5."],
    [{}, "R6", '"R6" is not one of the FHIR versions R4, R4B, R5.'],
  ])("is refused in case %#", async (files, fhirVersion, message) => {
    await expect(together(files, { fhirVersion: fhirVersion as Version })).rejects.toThrow(message);
  });
});

describe("the FHIR versions of a project's guides", () => {
  const all = {
    ...stating("a", "R4"),
    ...stating("b", "R4B"),
    ...stating("c", "R5"),
    ...loose("d", undefined),
  };

  it("are their own, and the option's for one that states none", async () => {
    expect(await versionsOf(all)).toEqual({ a: "R4", b: "R4B", c: "R5", d: "R4" });
    expect(await versionsOf(all, { fhirVersion: "R5" })).toEqual({ a: "R4", b: "R4B", c: "R5", d: "R5" });
    expect(await versionsOf(all, { fhirVersion: "R4" })).toEqual({ a: "R4", b: "R4", c: "R5", d: "R4" });
    const givenVersions = new Map([
      ["a", "R4B"],
      ["b", "R4"],
      ["d", "R5"],
    ]);
    expect(await versionsOf(all, { givenVersions })).toEqual({ a: "R4B", b: "R4", c: "R5", d: "R5" });
  });

  it("keep folders of one canonical apart", async () => {
    const files = { "a/p.json": loose("x", "R4")["x/0.json"], "b/p.json": loose("x", "R5")["x/0.json"] };
    expect(await versionsOf(files)).toEqual({ a: "R4", b: "R5" });
  });

  it("let an R4B guide serve an R4 one", async () => {
    const [r4] = await apart({
      ...under("app", app({ "acme.b": "1.0.0" }, urlIn("b")).files),
      ...stating("b", "R4B"),
    });
    expect(r4?.packages.map(({ id }) => id)).toEqual(["acme.app", "acme.b"]);
    expect(r4?.guides.map(({ id }) => id)).toEqual(["acme.app"]);
  });

  it("say so if the option is for none of them", async () => {
    const [library] = await apart(stating("a", "R4"), { fhirVersion: "R5" });
    expect(library?.warnings).toEqual([expect.stringContaining("No guide is read as FHIR R5")]);
  });
});

describe("a guide for R4B", () => {
  const files = stating("b", "R4B");
  const lockWith = (more: object) => ({
    version: 1,
    packages: [{ id: "acme.b", version: "0.9.0", hash: "h", local: true, ...more }],
  });

  it("is read as R4 without its core, unless R4B was asked for or is locked", async () => {
    const [library] = await apart(files, { packagesDirs: [] });
    expect(library?.core.fhirVersion.name).toBe("R4");
    expect(library?.warnings).toEqual([
      expect.stringContaining("npm install --save-dev hl7.fhir.r4b.core@4.3.0"),
    ]);
    for (const more of [{ fhirVersion: "R4B" }, { lock: lockWith({ fhirVersion: "R4B" }) }])
      await expect(apart(files, { packagesDirs: [], ...more })).rejects.toThrow("FHIR R4B needs");
  });

  it("keeps its version in the lock when a guide of the other uses it", async () => {
    const user = (version: Version) => ({
      ...under("app", app({ "acme.b": "1.0.0" }, urlIn("b")).files),
      "app/package.json": {
        name: "acme.app",
        fhirVersions: [NUMBERS[version]],
        dependencies: { "acme.b": "1.0.0" },
      },
    });
    const locked = async (...given: Parameters<typeof apart>) =>
      lockOfAll(await apart(...given)).packages.map(({ id, fhirVersion }) => `${id} ${fhirVersion}`);
    expect(await locked({ ...files, ...user("R4") })).toEqual(["acme.app undefined", "acme.b R4B"]);
    expect(await locked({ ...files, ...user("R4B") }, { lock: lockWith({}) })).toEqual([
      "acme.app R4B",
      "acme.b undefined",
    ]);
  });

  it("stays R4 where a lock has it so, and the lock records a move", async () => {
    const [kept] = await apart(files, { lock: lockWith({}) });
    expect([kept?.core.fhirVersion.name, lockOfAll([kept!]).packages[0]?.fhirVersion]).toEqual([
      "R4",
      undefined,
    ]);
    const [moved] = await apart(files, { lock: lockWith({}), fhirVersion: "R4B" });
    expect(lockOfAll([moved!]).packages).toEqual([
      expect.objectContaining({ id: "acme.b", fhirVersion: "R4B" }),
    ]);
  });
});

describe("a core", () => {
  const core = coreOf("R5");

  it("may be one of the sources", async () => {
    const root = folder({ "core.tgz": archiveOf(core), ...loose("a", undefined) });
    const library = await load(root, ["core.tgz", "a"]);
    expect([library.core.id, library.guides.length]).toEqual([core.id, 1]);
  });

  it.each([
    ["an unpacked folder", under("cores/r5", core.files)],
    ["node_modules", under("node_modules/hl7.fhir.r5.core", core.files)],
    ["the cache", under(".cache/hl7.fhir.r5.core#5.0.0/package", core.files)],
  ])("is found in %s", async (_, files) => {
    const library = await load(folder({ ...files, "cores/.keep": "" }), [], {
      fhirVersion: "R5",
      packagesDirs: ["cores"],
    });
    expect(library.core.list("StructureDefinition")).toHaveLength(1);
  });

  it("is downloaded and indexed once, and stays out of the lock", async () => {
    const { url } = await startRegistry([core]);
    const root = folder();
    const progress: string[] = [];
    const options = { fhirVersion: "R5" as const, onProgress: (message: string) => progress.push(message) };
    expect((await load(root, [], { ...options, registry: url })).lock.packages).toEqual([]);
    await load(root, [], options);
    expect(progress).toEqual([
      "Fetching hl7.fhir.r5.core@5.0.0",
      "Indexing hl7.fhir.r5.core@5.0.0, which is done once",
    ]);
  });

  it("is refused if it is missing or not whole", async () => {
    await expect(load(folder(stating("a", "R5")), ["a"])).rejects.toThrow(
      "Install it: npm install --save-dev hl7.fhir.r5.core@5.0.0",
    );
    const cut = coreOf("R5", [{ path: "Resource.meta", type: [{ code: "Meta" }] }]);
    const root = folder(under("node_modules/hl7.fhir.r5.core", cut.files));
    await expect(load(root, [], { fhirVersion: "R5" })).rejects.toThrow("lacks the definition of Meta");
  });
});

describe("the extensions pack", () => {
  const url = `${CORE}patient-birthPlace`;
  const pack = (version: Version) =>
    guide(`hl7.fhir.uv.extensions.${version.toLowerCase()}`, {
      resources: [profile(url)],
      manifest: { fhirVersions: [NUMBERS[version]] },
    });

  it("serves R5's instances from node_modules", async () => {
    const root = folder({ ...CORES, ...under("node_modules/hl7.fhir.uv.extensions.r5", pack("R5").files) });
    const options = { fhirVersion: "R5" as const, packagesDirs: ["cores"], allLocalDependencies: true };
    expect((await load(root, [], options)).packages.map(({ id }) => id)).toEqual([
      "hl7.fhir.uv.extensions.r5",
    ]);
  });

  it("serves a guide that does not declare it, in the edition for its version", async () => {
    const root = folder({
      ...{ ...CORES, "cores/4x.tgz": archiveOf(pack("R4")), "cores/5x.tgz": archiveOf(pack("R5")) },
      "a.json": profile(urlIn("a"), url, { fhirVersion: "5.0.0" }),
    });
    const { packages } = await load(root, ["a.json"], { packagesDirs: ["cores"] });
    expect(packages.slice(1).map(({ id }) => id)).toEqual(["hl7.fhir.uv.extensions.r5"]);
  });
});
