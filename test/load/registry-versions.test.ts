import { readdirSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { createValidator } from "../../generator/index.js";
import {
  app,
  archiveOf,
  CORE,
  folder,
  guide,
  isolateEnvironment,
  labels,
  load,
  project,
  serve,
  startRegistry,
  tgz,
  under,
  urlIn,
  withElements,
} from "./fixtures.js";

isolateEnvironment();

const releasesOf = (versions: string[]) => versions.map((version) => guide(`base@${version}`));

/** A registry whose listing says what the test wants of each version. */
const listing = (versions: Record<string, object>, latest?: string) =>
  startRegistry(
    releasesOf(Object.keys(versions)),
    ({ url }, response) =>
      url === "/acme.base" && Boolean(response.end(JSON.stringify({ "dist-tags": { latest }, versions }))),
  );

describe("the version that a registry gives", () => {
  it.each([
    ["latest", { "1.0.0": {}, "1.1.0": {}, "2.0.0-ballot": {} }, "2.0.0-ballot", "1.1.0"],
    ["latest", { "1.0.0-ballot": {}, "1.0.0-snapshot1": {} }, "1.0.0-ballot", "1.0.0-ballot"],
    ["latest", { "1.0.0": {}, "9.0.0": { unlisted: "true" } }, "9.0.0", "1.0.0"],
    [
      "1.0.x",
      { "1.0.0": {}, "1.0.1": { unlisted: true }, "1.0.2": { unlisted: "Broken" } },
      undefined,
      "1.0.0",
    ],
    ["1.0.x", { "1.0.0": {}, "1.0.1": { unlisted: "false" } }, undefined, "1.0.1"],
    ["1.0.1", { "1.0.0": {}, "1.0.1": { unlisted: "true" } }, undefined, "1.0.1"],
  ])("for %s among %j", async (wanted, versions, latest, version) => {
    const { url } = await listing(versions, latest);
    expect((await load(folder(), [`acme.base@${wanted}`], { registry: url })).guides[0]!.version).toBe(
      version,
    );
  });

  const needing = (version: string) => project(app({ "acme.base": version }, urlIn("base")));

  it.each([
    ["1.2.3", { "1.2.0": {}, "1.2.4": {}, "1.2.9": {}, "1.3.0": {} }, "1.2.4"],
    ["1.2.3", { "1.2.1": {}, "1.2.3-ballot": {}, "1.2.4": { unlisted: "true" } }, "1.2.1"],
    ["1.2.0-draft", { "1.2.0": {}, "1.20.0": {} }, "1.2.0"],
  ])("for the missing patch %s among %j", async (wanted, versions, version) => {
    const { url } = await listing(versions);
    const { packages, warnings } = await load(needing(wanted), ["app"], { registry: url });
    expect(packages[1]!.version).toBe(version);
    expect(warnings).toEqual([expect.stringContaining(`Using acme.base@${version} in its place`)]);
  });

  it("for a missing patch stays as it was locked, and is never another minor version or a source", async () => {
    const releases = releasesOf(["1.2.0"]);
    const { url } = await startRegistry(releases);
    const { lock } = await load(needing("1.2.3"), ["app"], { registry: url });
    releases.push(guide("base@1.2.4"));
    expect((await load(needing("1.2.3"), ["app"], { registry: url, lock })).lock).toEqual(lock);
    expect((await load(needing("1.3.0"), ["app"], { registry: url })).packages).toHaveLength(1);
    await expect(load(folder(), ["acme.base@1.2.3"], { registry: url })).rejects.toThrow("no such version");
  });
});

describe("a download", () => {
  it.each<[string, (response: any) => unknown]>([
    ["a 500", (response) => response.writeHead(500, { "retry-after": "0" }).end()],
    ["a 403", (response) => response.writeHead(403).end()],
    ["silence", () => undefined],
  ])("goes on when the listing fails with %s", async (fault, answer) => {
    if (fault === "silence") vi.stubEnv("IGSMITH_TIMEOUT_MS", "1500");
    const { url } = await startRegistry(
      [guide("base")],
      (request, response) => request.url === "/acme.base" && (answer(response), true),
    );
    expect(labels((await load(folder(), ["acme.base@1.0.0"], { registry: url })).guides)).toEqual([
      "acme.base@1.0.0",
    ]);
  });

  it.each(["package", "wrapper/package", "."])(
    "is cached whole from an archive with its files in %s",
    async (prefix) => {
      const files = { ...guide("base").files, "other/large.txt": "x".repeat(300_000), "other/empty.txt": "" };
      const { url } = await serve((request, response) =>
        request.url === "/acme.base/1.0.0"
          ? response.end(tgz(under(prefix, files)))
          : response.writeHead(404).end(),
      );
      const root = folder({ ".cache/.igsmith-killed/package.tgz": "half" });
      utimesSync(join(root, ".cache/.igsmith-killed"), 0, 0);
      const { guides } = await load(root, ["acme.base@1.0.0"], { registry: url });
      expect(guides[0]!.find("StructureDefinition", urlIn("base"))).toHaveLength(1);
      expect(readdirSync(join(root, ".cache"))).toEqual([".igsmith", "acme.base#1.0.0"]);
      const other = join(root, ".cache/acme.base#1.0.0/package/other");
      expect(readdirSync(other).map((name) => readFileSync(join(other, name)).length)).toEqual([0, 300_000]);
    },
  );

  it("serves its definitions when the cache cannot be written", async () => {
    const { url } = await startRegistry([guide("base")]);
    const { guides } = await load(folder({ ".cache": "a file" }), ["acme.base@1.0.0"], { registry: url });
    expect(guides[0]!.find("StructureDefinition", urlIn("base"))).toHaveLength(1);
  });
});

describe("a continuous-integration build", () => {
  it.each([
    ["acme.base.r4@current", ["main"], "o/r/branches/main/package.r4.tgz"],
    ["acme.base.r4@current$topic", ["main", "topic"], "o/r/branches/topic/package.r4.tgz"],
    ["acme.base.r4@current", ["master"], "o/r/package.tgz"],
    ["Acme.Base@current", ["release-2", "topic"], "o/r/package.tgz"],
    ["acme.base@current", ["topic", "develop"], "o/r/branches/develop/package.tgz"],
  ])("of %s with the branches %j is at %s", async (source, branches, path) => {
    const builds = branches.map((branch) => ({
      "package-id": "acme.base",
      repo: `o/r/branches/${branch}/qa.json`,
    }));
    const bodies: Record<string, string | Buffer> = {
      "/qas.json": JSON.stringify(builds),
      "/o/r/branches/topic/package.tgz": archiveOf(guide("base@0.0.1-topic")),
      [`/${path}`]: archiveOf(guide("base@2.0.0-cibuild")),
    };
    const { url } = await serve((request, response) =>
      response.writeHead(bodies[request.url!] ? 200 : 404).end(bodies[request.url!]),
    );
    vi.stubEnv("IGSMITH_BUILD_SERVER", url);
    const { guides, warnings } = await load(folder(), [source], { registry: url });
    expect([guides[0]!.version, warnings]).toEqual(["2.0.0-cibuild", []]);
  });
});

describe("HL7's terminology and extensions packages", () => {
  const system = "http://terminology.hl7.org/CodeSystem/v3-MaritalStatus";
  const valueSet = "http://terminology.hl7.org/ValueSet/v3-MaritalStatus";
  const terminology = guide("hl7.terminology.r4@6.0.0", {
    resources: [
      { resourceType: "CodeSystem", url: system, content: "complete", concept: [{ code: "NEW" }] },
      { resourceType: "ValueSet", url: valueSet, compose: { include: [{ system }] } },
    ],
  });
  const extensions = guide("hl7.fhir.uv.extensions.r4@5.0.0", {
    resources: [
      { resourceType: "StructureDefinition", url: `${CORE}patient-birthTime`, type: "Extension" },
      { resourceType: "ValueSet", url: "http://hl7.org/fhir/ValueSet/name-assembly-order" },
    ],
  });
  const dependencies = { [terminology.id]: "6.0.0", [extensions.id]: "5.0.0" };
  const bound = (url: string) => ({
    path: "Patient.maritalStatus",
    binding: { strength: "required", valueSet: url },
  });
  const using = (element: object) =>
    project(guide("app", { dependencies, resources: [withElements(urlIn("app"), element)] }));

  it.each([
    [bound(valueSet), ["/hl7.terminology.r4/6.0.0"]],
    [
      { path: "Patient.extension", type: [{ code: "Extension", profile: [`${CORE}patient-birthTime`] }] },
      ["/hl7.fhir.uv.extensions.r4/5.0.0"],
    ],
    [bound("http://hl7.org/fhir/ValueSet/name-assembly-order"), ["/hl7.fhir.uv.extensions.r4/5.0.0"]],
    [bound("http://hl7.org/fhir/ValueSet/administrative-gender"), []],
    [bound(`${valueSet}|2018-08-12`), []],
  ])("are fetched only for what they replace in R4, in case %#", async (element, downloads) => {
    const registry = await startRegistry([terminology, extensions]);
    const { packages } = await load(using(element), ["app"], { registry: registry.url });
    expect([registry.downloads(), packages.length]).toEqual([downloads, 1 + downloads.length]);
  });

  it("are missed with a warning", async () => {
    expect((await load(using(bound(valueSet)), ["app"])).warnings).toEqual([
      expect.stringMatching(/^hl7.terminology.r4@6.0.0.*Using the older copies in base R4/),
    ]);
  });

  it.each([
    bound(valueSet),
    bound("http://hl7.org/fhir/ValueSet/marital-status"),
    { path: "Patient.active", mustSupport: true },
  ])("give one verdict with a cold and a warm cache, in case %#", async (element) => {
    const { url } = await startRegistry([terminology, extensions]);
    const cwd = using(element);
    for (const name of ["HOME", "USERPROFILE"]) vi.stubEnv(name, cwd);
    for (const offline of [false, true]) {
      const validator = await createValidator({ cwd, sources: ["app"], registry: url, offline });
      const accepts = (code: string) =>
        validator.validate(
          { resourceType: "Patient", maritalStatus: { coding: [{ system, code }] } },
          { profile: urlIn("app") },
        ).valid;
      expect([accepts("NEW"), accepts("NONE")]).toEqual([true, false]);
    }
  });
});
