import { describe, expect, it } from "vitest";
import {
  app,
  archiveOf,
  folder,
  guide,
  isolateEnvironment,
  labels,
  load,
  profile,
  project,
  startRegistry,
  under,
  urlIn,
} from "./fixtures.js";

isolateEnvironment();

const options = { packagesDirs: ["packages"] };
const base = (label: string) => guide(label, { resources: [profile(urlIn("base"))] });
const needing = (id: string, version = "2.0.0") => app({ [id]: version }, urlIn("base"));

describe("the letter case of a package id", () => {
  it.each([
    ["Acme.Base", "acme.base", "2.0.0"],
    ["acme.base", "ACME.Base", "2.0.0"],
    ["Acme.Base", "acme.BASE", "2.0.x"],
    ["old@npm:Acme.Base", "acme.base", "2.0.0"],
    ["Acme.Base.V200", "acme.base", "2.0.0"],
  ])("lets %s find %s in a packages folder", async (declared, own, version) => {
    const root = project(needing(declared, version), base(`${own}@3.0.0`), base(`${own}@2.0.0`));
    const { packages, warnings } = await load(root, ["app"], options);
    expect([labels(packages), warnings]).toEqual([["acme.app@1.0.0", `${own}@2.0.0`], []]);
  });

  it("does not hide a package among the sources, or a folder that another tool put in the cache", async () => {
    const { files } = base("acme.base@2.0.0");
    const root = folder({ ...under("app", needing("ACME.base").files), ...under("base", files) });
    expect(labels((await load(root, ["app", "base"], { separate: true })).guides[0]!.dependencies)).toEqual([
      "acme.base@2.0.0",
    ]);
    const cache = folder(under(".cache/Acme.Base#2.0.0/package", files));
    for (const source of ["acme.base@2.0.0", "ACME.BASE"])
      expect(labels((await load(cache, [source])).guides)).toEqual(["acme.base@2.0.0"]);
  });

  it("does not make two packages of one, or a dependency of base R4", async () => {
    const other = guide("other", {
      dependencies: { "ACME.base": "2.0.0" },
      resources: [profile(urlIn("other"), urlIn("base"))],
    });
    const main = app(
      { "acme.Base": "2.0.0", "acme.other": "1.0.0", "HL7.FHIR.R4.Core": "4.0.1" },
      urlIn("base"),
      urlIn("other"),
    );
    const { packages, warnings } = await load(
      project(main, other, base("acme.base@2.0.0")),
      ["app", "HL7.fhir.r4.core@4.0.1"],
      options,
    );
    expect([labels(packages), warnings]).toEqual([
      ["acme.app@1.0.0", "acme.base@2.0.0", "acme.other@1.0.0"],
      [],
    ]);
  });

  it.each(["acme.base", "Acme.Base"])(
    "does not matter to a registry that knows only %s, or to the lock",
    async (id) => {
      const releases = [base(`${id}@2.0.0`)];
      const { url } = await startRegistry(releases);
      const { lock } = await load(folder(), ["Acme.Base@2.0.x"], { registry: url });
      releases.push(base(`${id}@2.0.1`));
      expect(labels((await load(folder(), ["Acme.Base@2.0.x"], { registry: url, lock })).guides)).toEqual([
        `${id}@2.0.0`,
      ]);
    },
  );
});

describe("a manifest whose FHIR version contradicts the content", () => {
  const onR4 = { "hl7.fhir.r4.core": "4.0.1" };
  const stating = (fhirVersion?: string, more = {}) =>
    profile(urlIn("base"), undefined, { fhirVersion, ...more });
  const labelled = (version: string, dependencies: object, ...resources: object[]) =>
    guide("base", { manifest: { fhirVersions: [version] }, dependencies, resources });
  const read = (given: ReturnType<typeof guide>) => load(folder({ "a.tgz": archiveOf(given) }), ["a.tgz"]);

  it.each([
    [labelled("3.0.1", onR4, stating("4.0.1")), /states FHIR STU3 \(3.0.1\), but its definitions are for R4/],
    [labelled("5.0.0", {}, stating("4.0.0")), /states FHIR R5/],
    [labelled("1.0.2", onR4, stating()), /but it depends on hl7.fhir.r4.core/],
    [labelled("3.0.2", onR4, { resourceType: "ValueSet", url: "urn:v" }), /but it depends on/],
    [labelled("3.0.2", onR4, stating("4.0.1"), stating("3.0.1", { url: "urn:stale" })), /but it depends on/],
    [labelled("4.0.1", onR4, stating("3.0.1")), /states FHIR R4, but its definitions state FHIR STU3/],
  ])("gets a warning in case %#", async (given, warning) => {
    expect((await read(given)).warnings).toEqual([expect.stringMatching(warning)]);
  });

  it.each([
    labelled("3.0.1", {}, stating()),
    labelled("3.0.1", onR4, stating("3.0.1")),
    labelled("3.0.1", onR4, stating(undefined, { contextType: "resource" })),
    labelled("4.0.1", onR4, stating("3.0.1", { contextType: "resource" })),
  ])("does not let STU3 content through in case %#", async (given) => {
    await expect(read(given)).rejects.toThrow("is a guide for FHIR STU3");
  });

  it.each([{ "acme.base": "1.0.0" }, {}])("serves a guide with the dependencies %j", async (dependencies) => {
    const root = project(app(dependencies, urlIn("base")), labelled("3.0.1", onR4, stating("4.0.1")));
    const { packages, warnings } = await load(root, ["app"], options);
    expect(labels(packages)).toContain("acme.base@1.0.0");
    expect(warnings).toContainEqual(expect.stringContaining("The manifest of acme.base@1.0.0"));
  });
});
