import { createHash } from "node:crypto";
import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it, vi } from "vitest";
import { readDefinitions, resourceOf } from "../../generator/load/sources/definitions.js";
import { readArchive } from "../../generator/load/sources/archive.js";
import { parseResource, readExamples } from "../../generator/load/index.js";
import { LIMITS } from "../../generator/load/limits.js";
import { hasShared, shared } from "../support/shared.js";
import {
  archiveOf,
  CORE,
  folder,
  guide,
  isolateEnvironment,
  labels,
  load,
  profile,
  tgz,
  under,
  urlIn,
  write,
} from "./fixtures.js";

isolateEnvironment();

const [a, b] = [profile(urlIn("labs", "a")), profile(urlIn("labs", "b"))];
const urlsOf = (library: any) =>
  library.guides[0].list("StructureDefinition").map((d: any) => d.resource.url);

describe("sources", () => {
  it("gives base R4 alone for none", async () => {
    const library = await load(folder(), []);
    expect([library.guides, library.packages, library.warnings, library.lock.packages]).toEqual([
      [],
      [],
      [],
      [],
    ]);
    expect(library.resolve("StructureDefinition", `${CORE}Patient`, library.core)?.resource.type).toBe(
      "Patient",
    );
  });

  it("takes R4's own package for base R4", async () => {
    const library = await load(folder(), ["hl7.fhir.r4.core@4.0.1"]);
    expect(library.guideOf("hl7.fhir.r4.core@4.0.1")).toBe(library.core);
  });

  it("reads one package alike from every layout, without its examples", async () => {
    const { files } = guide("labs", { resources: [a] });
    const all = {
      ...files,
      ...Object.fromEntries(["example", "other", "xml", "openapi"].map((name) => [`${name}/b.json`, b])),
    };
    const root = folder({
      ...under("flat", all),
      ...under("nested/package", all),
      "ig.TGZ": tgz(under("package", all)),
      "wrapped.tar.gz": tgz(under("./labs/package", all)),
    });
    const library = await load(root, ["flat", "nested", "nested/package", "ig.TGZ", "wrapped.tar.gz"]);
    expect(labels(library.guides)).toEqual(["acme.labs@1.0.0"]);
    expect(urlsOf(library)).toEqual([a.url]);
    expect(library.guideOf("ig.TGZ")).toBe(library.guides[0]);
    expect(library.watchPaths).toContain(join(root, "ig.TGZ"));
    for (const source of ["flat", "ig.TGZ"]) {
      const examples = await readExamples(join(root, source));
      expect(examples.map(({ bytes, file }) => parseResource(bytes, file))).toEqual([b]);
    }
  });

  it("finds loose definitions at any depth, among stray files and in an npm app", async () => {
    const root = folder({
      "package.json": { name: "my.app", version: "9.9.9", scripts: {}, dependencies: { "@types/fhir": "1" } },
      "תיקייה/deep er/A.JSON": Buffer.from(`\uFEFF${JSON.stringify(a)}`, "utf16le"),
      "node_modules/x/b.json": b,
      ".git/b.json": b,
      "tsconfig.json": "{ // comment\n}",
      "pom.xml": "<project><oops></project>",
      "menu.xml": "<ul><ValueSet/></ul>",
      "index.json": { files: [{ resourceType: "StructureDefinition" }] },
      "StructureDefinition-a.schema.json": { type: "object" },
      "patient.json": '{"resourceType": "Patient",',
      "binary.json": Buffer.from([0xff, 0x01, 0xfe]),
    });
    symlinkSync(root, join(root, "loop"), "junction");
    const library = await load(root, ["."]);
    expect([labels(library.guides), urlsOf(library), library.warnings]).toEqual([
      ["acme.test.labs@0.0.0"],
      [a.url],
      [],
    ]);
  });

  it("makes one package of single files, whatever their order, place and packaging", async () => {
    const root = folder({ "a.json": a, "x/b.json": b, "y/b.json": b });
    const bundle = {
      resourceType: "Bundle",
      entry: [{ resource: b }, { resource: { resourceType: "Patient" } }, { resource: a }],
    };
    const libraries = [
      await load(root, ["a.json", "x/b.json"]),
      await load(root, ["y/b.json", "x/b.json", "./a.json", "a.json"]),
      await load(root, ["a.json", "x"]),
      await load(folder({ "all.json": bundle }), ["all.json"]),
    ];
    for (const library of libraries) {
      expect([urlsOf(library), library.guides.length, library.warnings]).toEqual([[a.url, b.url], 1, []]);
      expect(library.lock).toEqual(libraries[0]!.lock);
    }
  });

  it("takes identity and dependencies from an ImplementationGuide", async () => {
    const dependsOn = [{ packageId: "acme.base", version: "1.0.0" }];
    const ig = { resourceType: "ImplementationGuide", packageId: "acme.named", version: "2.1.0", dependsOn };
    const { guides } = await load(folder({ "ig.json": ig, "a.json": profile(a.url, urlIn("base")) }), [
      "ig.json",
      "a.json",
    ]);
    expect([labels(guides), guides[0]!.missingDependencies]).toEqual([
      ["acme.named@2.1.0"],
      ["acme.base@1.0.0"],
    ]);
  });

  it("keeps versions of one URL side by side, and warns of two that claim one version", async () => {
    const versions = { "1.json": { ...a, version: "1.10.0" }, "2.json": { ...a, version: "1.9.0" } };
    const library = await load(
      folder({ ...versions, "3.json": { ...a, version: "1.9.0", title: "Other" } }),
      ["."],
    );
    const found = (pin: string) =>
      library.resolve("StructureDefinition", a.url + pin, library.guides[0]!)?.file;
    expect(["", "|1.9.0", "|1.9", "|7"].map(found)).toEqual(["1.json", "2.json", "2.json", "1.json"]);
    expect(library.warnings).toEqual([expect.stringContaining("3.json is left out")]);
  });

  it("prefers a definition's own file to its copy in a Bundle", async () => {
    const bundle = {
      resourceType: "Bundle",
      entry: [{ resource: { ...a, title: "Stale" } }, { resource: b }],
    };
    const { guides } = await load(folder({ "1.json": bundle, "2.json": a }), ["."]);
    expect(guides[0]!.list("StructureDefinition").map(({ file }) => file)).toEqual(["2.json", "1.json"]);
  });

  it("parses a Bundle in a very large package once, and not once an entry", () => {
    const read = vi.fn(() =>
      Buffer.from(JSON.stringify({ resourceType: "Bundle", entry: [{ resource: a }, { resource: b }] })),
    );
    const content = { path: "b.json", name: "b.json", read };
    const others = Array.from({ length: 2100 }, (_, index) => ({
      path: `${index}`,
      name: "",
      read: () => Buffer.from("{}"),
    }));
    const { entries } = readDefinitions([content, ...others]);
    const fromIndex = entries.map(({ resource, ...entry }) => ({ ...entry, content }));
    expect([...entries, ...fromIndex].map(resourceOf)).toEqual([a, b, a, b]);
    expect(read).toHaveBeenCalledTimes(2);
  });

  it("drops narrative, and a snapshot only where there is a differential", async () => {
    const more = { text: { div: "x" }, snapshot: { element: [{ path: "Patient" }] } };
    const library = await load(
      folder({ "a.json": { ...a, ...more }, "b.json": { ...b, ...more, differential: undefined } }),
      ["."],
    );
    const kept = library.guides[0]!.list("StructureDefinition").map(({ resource }) => [
      resource.text,
      resource.snapshot,
    ]);
    expect(kept).toEqual([
      [undefined, undefined],
      [undefined, more.snapshot],
    ]);
  });

  it("is lenient with the XML of definitions", async () => {
    const text = `<?xml-model href="x"?><ValueSet xmlns="http://hl7.org/fhir" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a b">
      <status value="active"/><!-- note --><url value="urn:oid:1.2"/></ValueSet>`;
    const { guides } = await load(folder({ "v.xml": text }), ["."]);
    expect(guides[0]!.list("ValueSet")[0]!.resource).toEqual({
      resourceType: "ValueSet",
      status: "active",
      url: "urn:oid:1.2",
    });
  });

  it("serves a package of thousands of definitions", async () => {
    const sets = Array.from({ length: 2100 }, (_, index) => ({
      resourceType: "ValueSet",
      url: `urn:oid:1.${index}`,
    }));
    const { guides } = await load(folder({ "big.tgz": archiveOf(guide("big", { resources: sets })) }), [
      "big.tgz",
    ]);
    const find = () => guides[0]!.find("ValueSet", "urn:oid:1.2050")[0]!;
    expect(find().resource.url).toBe("urn:oid:1.2050");
    expect(find()).toBe(find());
  });

  it.each([
    [{ "x.json": '{"resourceType": "StructureDefinition",\n  oops}' }, ".", "x.json:2:3: Invalid JSON"],
    [
      { "x.xml": '<!-- <a> -->\n<ValueSet xmlns="http://hl7.org/fhir"><url>' },
      ".",
      /x\.xml:2:\d+: Invalid XML/,
    ],
    [{ "x.xml": "<ValueSet/>" }, ".", "has no namespace"],
    [{ "StructureDefinition-x.json": '{"url": "a' }, ".", "StructureDefinition-x.json:1:9: Invalid JSON"],
    [{ "ValueSet-x.json": "" }, ".", "The file is empty"],
    [{ "x.json": Buffer.from(JSON.stringify({ ...a, title: "é" }), "latin1") }, ".", "Not valid UTF-8"],
    [{ "x.json": { resourceType: "ValueSet", id: "v" } }, ".", "x.json: The ValueSet v has no url"],
    [{ "package/package.json": "{" }, ".", "package.json:1:2: Invalid JSON"],
    [{ "package.json": { fhirVersions: ["4.0.1"] } }, ".", 'has no "name"'],
    [{ "x.json": { resourceType: "Patient" } }, "x.json", "x.json: No FHIR definitions"],
    [{ "x.txt": "" }, ".", "No FHIR definitions"],
    [{}, "missing.json", "missing.json: No such file"],
    [{}, "./a.b", "./a.b: No such file"],
    [{}, "profiles", "profiles: No such file"],
    [{ "x.tgz": "<html>" }, "x.tgz", "x.tgz: Not a readable .tgz"],
    [{ "x.tgz": archiveOf(guide("a")).subarray(0, 150) }, "x.tgz", "cut short"],
    [{ "x.tgz": gzipSync("text") }, "x.tgz", "Not a readable .tgz"],
    [
      guide("a", { manifest: { fhirVersions: ["3.0.2"] } }).files,
      ".",
      "acme.a@1.0.0 is a guide for FHIR STU3",
    ],
    [
      guide("a", { dependencies: { "hl7.fhir.r5.core": "5.0.0" }, manifest: { fhirVersions: undefined } })
        .files,
      ".",
      "FHIR R5",
    ],
    [{ "x.json": { ...a, fhirVersion: "6.0.0" } }, "x.json", "x.json: This definition is for FHIR R6"],
  ])("names the cause of bad input %#", async (files, source, message) => {
    await expect(load(folder(files), [source])).rejects.toThrow(message);
  });

  it("refuses two different packages of one id and version", async () => {
    const root = folder({
      "a.tgz": archiveOf(guide("labs")),
      "b.tgz": archiveOf(guide("labs", { resources: [a] })),
    });
    await expect(load(root, ["a.tgz", "b.tgz"])).rejects.toThrow("both acme.labs@1.0.0");
  });

  it("warns of an R4B guide, and accepts loose files near R4", async () => {
    const r4b = await load(folder(guide("a", { manifest: { fhirVersions: ["4.3.0"] } }).files), ["."]);
    expect(r4b.warnings).toEqual([expect.stringContaining("FHIR R4B")]);
    const root = folder({
      "a.json": { ...a, fhirVersion: "4.0.0" },
      "b.json": { ...b, fhirVersion: "4.3.0" },
    });
    expect((await load(root, ["."])).warnings).toEqual([]);
  });

  it("with allowEmpty, accepts other resources and a stale fhirVersion, but not STU3's form", async () => {
    const stale = { ...a, fhirVersion: "3.0.1" };
    const root = folder({
      "p.json": { resourceType: "Patient" },
      "a.json": stale,
      "old.json": { ...stale, contextType: "resource" },
    });
    expect(urlsOf(await load(root, ["p.json"], { allowEmpty: true }))).toEqual([]);
    expect((await load(root, ["a.json"], { allowEmpty: true })).warnings).toEqual([
      expect.stringContaining("STU3"),
    ]);
    await expect(load(root, ["old.json"], { allowEmpty: true })).rejects.toThrow("STU3");
  });
});

describe("archives", () => {
  it("gives the same from what it kept of a large archive, and notices a change", async () => {
    const padding = Buffer.concat(
      Array.from({ length: 5000 }, (_, index) => createHash("sha256").update(`${index}`).digest()),
    );
    const archive = (...resources: object[]) =>
      tgz({ padding, ...under("package", guide("labs", { resources }).files) });
    const first = archive({ ...a, title: "שלום" }, b, { resourceType: "ValueSet" });
    const root = folder({ "one.tgz": first, "two.tgz": first });
    const read = async (source: string) => {
      const { guides, warnings } = await load(root, [source], { packagesDirs: ["."] });
      const definitions = guides[0]!
        .list("StructureDefinition")
        .map(({ file, resource }) => [file, resource]);
      return JSON.stringify([guides[0]!.hash, definitions, warnings]);
    };
    const fresh = await read("one.tgz");
    const memos = join(root, ".cache/.igsmith");
    expect(await read("two.tgz")).toBe(fresh.replaceAll("one.tgz", "two.tgz"));
    write(memos, { [readdirSync(memos).find((name) => name.endsWith(".data"))!]: "damaged" });
    expect(await read("one.tgz")).toBe(fresh);
    expect(await read("acme.labs@1.0.0")).toBe(fresh);
    write(root, { "one.tgz": archive(b) });
    expect(await read("one.tgz")).not.toContain(a.url);
  });

  it.each(["../x.json", "package/../../x.json", "/x.json", "package\\..\\..\\x.json", "C:/x.json"])(
    "refuses the entry %s",
    async (path) => {
      await expect(readArchive(tgz({ [path]: a }), "f")).rejects.toThrow("points outside the archive");
    },
  );

  it("leaves links out", async () => {
    const files = await readArchive(tgz({ "a.json": a }, { "b.json": "a.json" }), "f");
    expect(files.map(({ path }) => path)).toEqual(["a.json"]);
  });

  it.each([{ files: 1 }, { fileBytes: 100 }, { unpackedBytes: 1000 }, { folderDepth: 1 }])(
    "holds to the limit %o",
    async (limit) => {
      const archive = tgz({ "a.json": a, "x/y/b.json": b });
      expect(await readArchive(archive, "f")).toHaveLength(2);
      await expect(readArchive(archive, "f", { limits: { ...LIMITS, ...limit } })).rejects.toThrow(
        "the limit of",
      );
    },
  );
});

describe.skipIf(!hasShared)("real guides", () => {
  const packagesDirs = ["published", "sources"].map((name) => shared("guides", name));

  it("loads each, with examples that can be read", async () => {
    for (const file of packagesDirs.flatMap((dir) => readdirSync(dir).map((name) => join(dir, name)))) {
      const { guides } = await load(folder(), [file]);
      expect(file).toContain(`${guides[0]!.id}-${guides[0]!.version}`);
      expect(guides[0]!.list("StructureDefinition").length).toBeGreaterThan(0);
      for (const example of await readExamples(file)) parseResource(example.bytes, example.file);
    }
  });

  it("gives PAS 2.2.1 the plain one of its US Cores", async () => {
    const library = await load(folder(), ["hl7.fhir.us.davinci-pas@2.2.1"], {
      packagesDirs,
      allLocalDependencies: true,
    });
    const url = "http://hl7.org/fhir/us/core/StructureDefinition/us-core-patient";
    const versions = ["", "|3.1.1", "|6.1.0"].map(
      (pin) => library.resolve("StructureDefinition", url + pin, library.guides[0]!)?.package.version,
    );
    expect(versions).toEqual(["7.0.0", "3.1.1", "6.1.0"]);
  });
});
