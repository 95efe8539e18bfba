import { describe, expect, it } from "vitest";
import { bestMatch, nearestVersion } from "../../generator/load/packages/versions.js";
import {
  app,
  CORE,
  folder,
  type Guide,
  guide,
  isolateEnvironment,
  labels,
  load,
  profile,
  project,
  startRegistry,
  under,
  urlIn,
  withElements,
  write,
} from "./fixtures.js";

isolateEnvironment();

const packagesDirs = ["packages"];
const loadWith = (main: Guide, ...others: Guide[]) =>
  load(project(main, ...others), ["app"], { packagesDirs });
const originOf = (
  library: any,
  canonical: string,
  kind = "StructureDefinition",
  from = library.guides[0],
) => {
  const found = library.resolve(kind, canonical, from);
  return found && labels([found.package])[0];
};
const bound = (strength: string, valueSet: string) =>
  withElements(urlIn("app"), { binding: { strength, valueSet } });

describe("versions", () => {
  it.each([
    ["1.2.x", "1.2.10"],
    ["1.2", "1.2.10"],
    ["1.x", "1.3.0"],
    ["2.0.x", "2.0.0-ballot"],
    ["latest", "1.3.0"],
    ["1.2.1", undefined],
  ])("%s matches %s", (wanted, match) => {
    expect(bestMatch(wanted, ["1.2.10", "1.2.9", "1.2.11-draft", "1.3.0", "2.0.0-ballot"])).toBe(match);
  });

  it.each([
    ["4.1.0", "3.1.1"],
    ["6.0.0", "6.1.0"],
    ["6.2.0", "6.3.0"],
  ])("%s is nearest to %s", (wanted, nearest) => {
    expect(nearestVersion(wanted, ["6.1.0", "3.1.1", "6.3.0", "8.0.0"])).toBe(nearest);
  });
});

describe("dependencies", () => {
  it("reaches through a package, and drops one that was read in vain", async () => {
    const library = await loadWith(
      app({ "acme.aside": "1.0.0", "acme.middle": "1.0.0" }, urlIn("base")),
      guide("aside"),
      guide("middle", { dependencies: { "acme.base": "1.2.x" } }),
      ...["1.2.9", "1.2.10", "1.3.0"].map((version) => guide(`base@${version}`)),
    );
    expect(labels(library.guides[0]!.dependencies)).toEqual(["acme.middle@1.0.0"]);
    expect(labels(library.packages)).toEqual(["acme.app@1.0.0", "acme.base@1.2.10", "acme.middle@1.0.0"]);
    expect([originOf(library, urlIn("base")), library.warnings]).toEqual(["acme.base@1.2.10", []]);
  });

  it("follows a cycle", async () => {
    const main = guide("app", {
      dependencies: { "acme.base": "1.0.0" },
      resources: [profile(urlIn("app"), urlIn("base"))],
    });
    const back = withElements(urlIn("base"), { type: [{ targetProfile: [urlIn("app")] }] });
    const { guides } = await loadWith(
      main,
      guide("base", { dependencies: { "acme.app": "1.0.0" }, resources: [back] }),
    );
    expect(guides[0]!.dependencies[0]!.dependencies[0]).toBe(guides[0]);
  });

  it.each([{ "old@npm:acme.base": "3.1.1" }, { old: "npm:acme.base@3.1.1" }, { "acme.base.v311": "3.1.1" }])(
    "prefers the plain dependency to the alias %o unless pinned",
    async (alias) => {
      const main = app({ ...alias, "acme.base": "2.0.0" }, `${urlIn("base")}|3.1.1`, urlIn("base"));
      const library = await loadWith(main, guide("base@3.1.1"), guide("base@2.0.0"));
      const origins = ["", "|3.1.1", "|9"].map((pin) => originOf(library, urlIn("base") + pin));
      expect(origins).toEqual(["acme.base@2.0.0", "acme.base@3.1.1", "acme.base@2.0.0"]);
    },
  );

  it("gives each package its own version, whichever was loaded first", async () => {
    const middle = guide("middle", {
      dependencies: { "acme.base": "1.0.0" },
      resources: [profile(urlIn("middle"), urlIn("base"))],
    });
    for (const parents of [
      [urlIn("middle"), urlIn("base")],
      [urlIn("base"), urlIn("middle")],
    ]) {
      const main = app({ "acme.middle": "1.0.0", "acme.base": "2.0.0" }, ...parents);
      const library = await loadWith(main, middle, guide("base"), guide("base@2.0.0"));
      const from = library.packages.find(({ id }) => id === "acme.middle");
      expect(originOf(library, urlIn("base"))).toBe("acme.base@2.0.0");
      expect(originOf(library, urlIn("base"), "StructureDefinition", from)).toBe("acme.base@1.0.0");
    }
  });

  const [structure, valueSet, codeSystem, statement] = [
    "StructureDefinition",
    "ValueSet",
    "CodeSystem",
    "CapabilityStatement",
  ].map((kind) => urlIn("base", "x", kind)) as [string, string, string, string];
  const own = urlIn("app", "own", "ValueSet");
  const including = (include: object) => [
    bound("required", own),
    { resourceType: "ValueSet", url: own, compose: { include: [include] } },
  ];
  const element = (content: object) => [withElements(urlIn("app"), content)];
  const capability = (content: object) => [{ resourceType: "CapabilityStatement", url: "urn:c", ...content }];

  it.each([
    ["type.profile", element({ type: [{ profile: [structure] }] }), true],
    ["targetProfile", element({ type: [{ targetProfile: [structure] }] }), true],
    ["a logical type", element({ type: [{ code: structure }] }), true],
    ["contentReference", element({ contentReference: `${structure}#A.b` }), true],
    ["memberOf", element({ constraint: [{ expression: `code.memberOf('${valueSet}')` }] }), true],
    ["conformsTo", element({ constraint: [{ expression: `conformsTo( '${structure}')` }] }), true],
    ["a required binding", [bound("required", valueSet)], true],
    ["a nested value set", including({ valueSet: [valueSet] }), true],
    ["a whole code system", including({ system: codeSystem }), true],
    ["imports", capability({ imports: [statement] }), true],
    ["supportedProfile", capability({ rest: [{ resource: [{ supportedProfile: [structure] }] }] }), true],
    ["an extensible binding", [bound("extensible", valueSet)], false],
    ["listed codes", including({ system: codeSystem, concept: [{ code: "a" }] }), false],
    ["SNOMED", including({ system: "http://snomed.info/sct" }), false],
  ])("downloads no more than %s needs", async (_, resources, isNeeded) => {
    const held = [structure, valueSet, codeSystem, statement].map((url) => ({
      resourceType: url.split("/")[4],
      url,
    }));
    const registry = await startRegistry([
      guide("aside"),
      guide("base", { resources: held }),
      guide("us.nlm.vsac"),
    ]);
    const main = guide("app", {
      dependencies: { "acme.aside": "1.0.0", "acme.base": "1.0.0", "us.nlm.vsac": "1.0.0" },
      resources,
    });
    const { warnings } = await load(project(main), ["app"], { registry: registry.url });
    expect([registry.downloads(), warnings]).toEqual([isNeeded ? ["/acme.base/1.0.0"] : [], []]);
  });

  it("finds a definition in a package whose id gives no hint", async () => {
    const main = app({ "acme.a": "1.0.0", "zed.z": "1.0.0" }, "urn:uuid:1");
    const library = await loadWith(main, guide("a"), guide("zed.z", { resources: [profile("urn:uuid:1")] }));
    expect(labels(library.packages)).toEqual(["acme.app@1.0.0", "zed.z@1.0.0"]);
  });

  it("warns once of a missing dependency that is used, and not of others", async () => {
    const library = await loadWith(
      app({ "acme.base": "1.0.0", "acme.unused": "1.0.0" }, urlIn("base"), urlIn("base", "two")),
    );
    expect(library.guides[0]!.missingDependencies).toEqual(["acme.base@1.0.0"]);
    expect(library.warnings).toEqual([
      expect.stringMatching(/^acme\.base@1\.0\.0, a dependency of acme\.app.*--packages-dir/),
    ]);
  });

  it("uses the nearest version at hand, and says so", async () => {
    const library = await loadWith(
      app({ "acme.base": "2.0.0" }, urlIn("base")),
      guide("base@2.0.1"),
      guide("base@3.0.0"),
    );
    expect([originOf(library, urlIn("base")), library.guides[0]!.missingDependencies]).toEqual([
      "acme.base@2.0.1",
      [],
    ]);
    expect(library.warnings).toEqual([
      expect.stringMatching(/acme\.base@2\.0\.0.*Using acme\.base@2\.0\.1 in its place/),
    ]);
  });

  it("does not use a dependency for STU3", async () => {
    const library = await loadWith(
      app({ "acme.base": "1.0.0" }, urlIn("base")),
      guide("base", { manifest: { fhirVersions: ["3.0.1"] } }),
    );
    expect([originOf(library, urlIn("base")), library.warnings]).toEqual([
      undefined,
      [expect.stringContaining("STU3")],
    ]);
  });

  it("looks in sources, then packages folders, then the cache", async () => {
    const titled = (title: string) => guide("base", { manifest: { title } }).files;
    const root = write(project(app({ "acme.base": "1.0.0" }, urlIn("base"))), {
      ...under("source", titled("source")),
      ...under("packages/misleading-9.9.9", titled("folder")),
      ...under(".cache/acme.base#1.0.0/package", titled("cache")),
    });
    const libraries = [
      await load(root, ["app", "source"], { packagesDirs }),
      await load(root, ["app"], { packagesDirs }),
      await load(root, ["app"]),
    ];
    expect(libraries.map(({ guides }) => guides[0]!.dependencies[0]!.title)).toEqual([
      "source",
      "folder",
      "cache",
    ]);
  });

  it("passes over a damaged archive in a packages folder, and refuses a folder that is not there", async () => {
    const root = write(project(app({ "acme.base": "1.0.0" }, urlIn("base")), guide("base")), {
      "packages/bad.tgz": "?",
    });
    const { packages, warnings } = await load(root, ["app"], { packagesDirs });
    expect([packages.length, warnings]).toEqual([2, [expect.stringContaining("bad.tgz")]]);
    await expect(load(root, [], { packagesDirs: ["nowhere"] })).rejects.toThrow(
      "nowhere: The packages folder",
    );
  });

  it("lets sources see each other, in any order", async () => {
    const root = folder({
      ...under("base", guide("base").files),
      "a.json": profile(urlIn("app"), urlIn("base")),
    });
    const [first, second] = [await load(root, ["a.json", "base"]), await load(root, ["base", "a.json"])];
    expect(labels(first.guides)).toEqual(labels(second.guides).reverse());
    expect(first.lock).toEqual(second.lock);
    for (const library of [first, second])
      expect(library.guideOf("a.json").dependencies).toEqual([library.guideOf("base")]);
  });

  it.each([
    ["", "acme.base@2.0.0"],
    ["|1.0.0", "acme.base@1.0.0"],
  ])("serves a loose profile's parent%s from the packages folders", async (pin, origin) => {
    const root = write(project(guide("app"), guide("base"), guide("base@2.0.0"), guide("aside")), {
      "a.json": profile("urn:a", urlIn("base") + pin),
    });
    const library = await load(root, ["a.json"], { packagesDirs });
    expect([labels(library.guides[0]!.dependencies), library.warnings]).toEqual([[origin], []]);
  });

  it("serves a package's undeclared parent with a warning", async () => {
    const library = await loadWith(app({}, urlIn("base")), guide("base"));
    expect([originOf(library, urlIn("base")), library.warnings]).toEqual([
      "acme.base@1.0.0",
      [expect.stringContaining("without declaring")],
    ]);
  });

  it("loads unused dependencies that are at hand when asked, and downloads none", async () => {
    const registry = await startRegistry([guide("far")]);
    const main = guide("app", { dependencies: { "acme.middle": "1.0.0", "acme.far": "1.0.0" } });
    const root = project(main, guide("middle", { dependencies: { "acme.base": "1.0.0" } }), guide("base"));
    expect((await load(root, ["app"], { packagesDirs })).packages).toHaveLength(1);
    const library = await load(root, ["app"], {
      packagesDirs,
      registry: registry.url,
      allLocalDependencies: true,
    });
    expect([originOf(library, urlIn("base")), library.warnings, registry.requests]).toEqual([
      "acme.base@1.0.0",
      [],
      [],
    ]);
  });

  it("takes R4's own types from core, and R4B pins for R4's", async () => {
    const library = await loadWith(
      guide("app", { resources: [profile(`${CORE}Patient`), profile(`${CORE}bmi`)] }),
    );
    expect(originOf(library, `${CORE}Patient`)).toBe("hl7.fhir.r4.core@4.0.1");
    expect(originOf(library, `${CORE}bmi`)).toBe("acme.app@1.0.0");
    expect(originOf(library, "http://hl7.org/fhir/ValueSet/administrative-gender|4.3.0", "ValueSet")).toBe(
      "hl7.fhir.r4.core@4.0.1",
    );
  });

  it("resolves cross-version extensions when their package is there, and keeps R4's code systems", async () => {
    const url = "http://hl7.org/fhir/5.0/StructureDefinition/extension-Claim.encounter";
    const gender = "http://hl7.org/fhir/administrative-gender";
    const main = guide("app", { resources: element({ type: [{ profile: [url] }] }) });
    const library = await loadWith(
      main,
      guide("hl7.fhir.uv.xver-r5.r4", {
        resources: [profile(url), { resourceType: "CodeSystem", url: gender }],
      }),
    );
    expect([originOf(library, url), originOf(library, gender, "CodeSystem")]).toEqual([
      "hl7.fhir.uv.xver-r5.r4@1.0.0",
      "hl7.fhir.r4.core@4.0.1",
    ]);
    expect(originOf(await loadWith(main), url)).toBeUndefined();
  });
});
