import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { findModule } from "../../generator/load/shorthand/sushi.js";
import { igsmith } from "../support/project.js";
import { hasShared, repository, shared } from "../support/shared.js";
import {
  archiveOf,
  CORE,
  folder,
  guide,
  isolateEnvironment,
  labels,
  load,
  profile,
  startRegistry,
  under,
  urlIn,
  write,
} from "./fixtures.js";

vi.mock("../../generator/load/shorthand/sushi.js", async (original) => {
  const actual = await original<typeof import("../../generator/load/shorthand/sushi.js")>();
  return { ...actual, findModule: vi.fn(actual.findModule) };
});
isolateEnvironment();

const examples = dirname(createRequire(import.meta.url).resolve("hl7.fhir.r4.examples/package.json"));
const types =
  "StructureDefinition ElementDefinition Patient Extension Element BackboneElement Resource DomainResource ValueSet string uri dateTime boolean code id";
const structure = (name: string) =>
  JSON.parse(readFileSync(join(examples, `StructureDefinition-${name}.json`), "utf8"));
const core = guide("hl7.fhir.r4.core@4.0.1", { resources: types.split(" ").map(structure) });
const base = guide("base", {
  resources: [
    {
      ...structure("Patient"),
      id: "base",
      name: "BasePatient",
      url: "http://acme.test/base/StructureDefinition/base",
      derivation: "constraint",
    },
  ],
});

const sushiProject = (name: string, fsh: string | Buffer, more = "") =>
  under(name, {
    "sushi-config.yaml": `id: acme.${name}\ncanonical: http://acme.test/${name}\nname: N\nstatus: draft\nversion: 1.2.3\nfhirVersion: 4.0.1\n${more}`,
    "input/fsh/a.fsh": fsh,
  });
const fsh = (parent = "Patient", name = "Mine") => `Profile: ${name}\nParent: ${parent}\n* active 1..1\n`;
const withCore = (files: object) => folder({ ...files, "packages/core.tgz": archiveOf(core) });
const options = { packagesDirs: ["packages"] };
const structuresOf = (library: any) =>
  library.guides[0].list("StructureDefinition").map((d: any) => d.resource);

const WIDE_RANGE = `
Extension: Pair
Context: Patient
* extension contains left 1..1 and right 0..1
* extension[left].value[x] only string
* extension[right].value[x] only Coding or Reference(Patient)

Profile: Person1
Parent: Patient
* extension contains Pair named pair 0..1 and patient-nationality named nationality 0..*
* extension[nationality].extension[code] 1..1
* extension[nationality].extension[code].valueCodeableConcept.text 1..1
* identifier ^slicing.discriminator.type = #value
* identifier ^slicing.discriminator.path = "system"
* identifier ^slicing.rules = #open
* identifier contains national 1..1
* identifier[national].system = "urn:oid:1.2"
* contact.name.family 1..1
* deceasedBoolean MS

Profile: Pulse
Parent: vitalsigns
* category[VSCat].text 1..1
* code = http://loinc.org#8867-4
* value[x] only Quantity
* valueQuantity.unit 1..1

Profile: Pressure
Parent: bp
* component[SystolicBP].valueQuantity.comparator 0..0
* component[DiastolicBP].interpretation 1..1
* component contains mean 0..1
* component[mean].code = http://loinc.org#8478-0

Profile: Form
Parent: Questionnaire
* item.item.text 1..1

Profile: Dose
Parent: SimpleQuantity
* value 1..1

Logical: Tally
* count 1..1 integer "How many"
* part 0..* BackboneElement "A part"
* part.name 1..1 string "Its name"
`;

describe("FHIR Shorthand", () => {
  it("compiles a project with what it needs from the registry, and writes nothing in it", async () => {
    const registry = await startRegistry([core, base]);
    const root = folder({
      ...sushiProject(
        "ig",
        Buffer.from(`\uFEFF${fsh("BasePatient")}`, "utf16le"),
        "dependencies:\n  acme.base: 1.0.0\n",
      ),
      "ig/input/vocabulary/v.json": { resourceType: "ValueSet", id: "v", url: "urn:v" },
      "ig/fsh-generated/resources/stale.json": { resourceType: "ValueSet", url: "urn:stale" },
    });
    for (const name of ["HOME", "USERPROFILE"]) vi.stubEnv(name, root);
    vi.stubEnv("FPL_REGISTRY", registry.url);
    const before = readdirSync(join(root, "ig"), { recursive: true });
    const library = await load(root, ["ig"], { offline: false, cacheDir: undefined });

    expect([labels(library.packages), library.warnings]).toEqual([["acme.ig@1.2.3", "acme.base@1.0.0"], []]);
    expect(structuresOf(library)).toMatchObject([{ url: "http://acme.test/ig/StructureDefinition/Mine" }]);
    expect(structuresOf(library)[0].differential.element).toContainEqual(
      expect.objectContaining({ path: "Patient.active", min: 1 }),
    );
    expect(library.guides[0]!.list("StructureDefinition")[0]!.file).toBe(join("ig/input/fsh/a.fsh"));
    expect(library.guides[0]!.list("ValueSet").map(({ resource }) => resource.url)).toEqual(["urn:v"]);
    expect(registry.downloads()).toEqual(["/hl7.fhir.r4.core/4.0.1", "/acme.base/1.0.0"]);
    expect(readdirSync(join(root, "ig"), { recursive: true })).toEqual(before);
    expect((await load(root, ["ig"], { cacheDir: undefined, lock: library.lock })).lock).toEqual(
      library.lock,
    );
  });

  it("compiles again only after a change, however the project is named", async () => {
    const root = withCore(sushiProject("ig", fsh()));
    const onProgress = vi.fn();
    for (const source of ["ig", "ig/sushi-config.yaml", "ig/input/fsh", "ig/input/fsh/a.fsh"]) {
      expect(labels((await load(root, [source], { ...options, onProgress })).guides)).toEqual([
        "acme.ig@1.2.3",
      ]);
    }
    expect(onProgress).toHaveBeenCalledTimes(1);
    write(root, { "ig/input/fsh/b.FSH": fsh("Mine", "Second") });
    expect(structuresOf(await load(root, ["ig"], options))).toHaveLength(2);
  });

  it("compiles a lone file against the packages folders", async () => {
    const library = await load(
      withCore({ "a.fsh": fsh("BasePatient"), "packages/base.tgz": archiveOf(base) }),
      ["a.fsh"],
      options,
    );
    expect(labels(library.packages)).toEqual(["example.org@0.0.0", "acme.base@1.0.0"]);
    expect(library.warnings).toEqual([expect.stringContaining("no sushi-config.yaml")]);
  });

  it("compiles projects that build on each other", async () => {
    const root = withCore({
      ...sushiProject("a", fsh("Theirs"), "dependencies:\n  acme.b: 1.2.3\n"),
      ...sushiProject("b", fsh("Patient", "Theirs")),
    });
    expect(labels((await load(root, ["a", "b"], options)).guides[0]!.dependencies)).toEqual(["acme.b@1.2.3"]);
  });

  it("only warns of an error in an example", async () => {
    const root = withCore(
      sushiProject("ig", `${fsh()}\nInstance: x\nInstanceOf: Patient\n* nothing = true\n`),
    );
    expect((await load(root, ["ig"], options)).warnings).toEqual([expect.stringContaining("a.fsh:7:1")]);
  });

  it.each([
    [sushiProject("ig", `${fsh()}* nothing 1..1`), /a\.fsh:4:1: No element found/],
    [
      sushiProject("ig", fsh("BasePatient"), "dependencies:\n  acme.base: 1.0.0\n"),
      /BasePatient[^]*acme\.base@1\.0\.0 is not available/,
    ],
    [{ "ig/sushi-config.yaml": "id: [" }, /sushi-config\.yaml: /],
    [
      { "ig/sushi-config.yaml": "canonical: http://a.test\nfhirVersion: 5.0.0\nFSHOnly: true" },
      "FHIR R5 needs",
    ],
  ])("names the cause of failure %#", async (files, message) => {
    await expect(load(withCore(files), ["ig"], options)).rejects.toThrow(message);
  });

  it("stays offline, and compiles from differentials what it would from published snapshots", async () => {
    const registry = await startRegistry([core]);
    vi.stubEnv("FPL_REGISTRY", registry.url);
    const files = sushiProject("ig", WIDE_RANGE);
    const derived = await load(folder(files), ["ig"]);
    expect(registry.requests).toEqual([]);

    const names = readdirSync(examples).filter((name) => /^StructureDefinition-/.test(name));
    const published = Object.fromEntries(names.map((name) => [name, readFileSync(join(examples, name))]));
    const root = folder({
      ...files,
      ...under("packages/core", { ...published, "package.json": core.files["package.json"] }),
    });
    const differentials = (library: any) =>
      structuresOf(library).map(({ differential }: any) => differential);
    expect(differentials(derived)).toHaveLength(7);
    expect(differentials(derived)).toEqual(differentials(await load(root, ["ig"], options)));
  });

  it("refuses a SUSHI that is too old", async () => {
    const root = folder({
      "a.fsh": fsh(),
      "node_modules/fsh-sushi/package.json": { name: "fsh-sushi", version: "3.12.1" },
    });
    await expect(load(root, ["a.fsh"])).rejects.toThrow(/SUSHI 3\.12\.1, but igsmith needs \^3\.14/);
  });

  it("compiles mappings that a parent has too, on igsmith's own R4", async () => {
    const mapping = (source: string, id: string, more = "") =>
      `\nMapping: ${source}To${id}\nId: ${id}\nSource: ${source}\n${more}* -> "x"\n`;
    const root = folder({
      ...sushiProject(
        "ig",
        [
          fsh("http://acme.test/bare/StructureDefinition/bare"),
          fsh("Mine", "Child"),
          "Extension: Flag\n\nExtension: Red\nParent: Flag\n",
          ...["Mine", "Child", "Flag", "Red"].map((source) => mapping(source, "local")),
          mapping("Mine", "v2"),
          mapping("Child", "rim", 'Target: "urn:not-the-rim"\n'),
        ].join("\n"),
        "dependencies:\n  acme.bare: 1.0.0\n",
      ),
      "packages/bare.tgz": archiveOf(
        guide("bare", {
          resources: [profile(urlIn("bare"), undefined, { id: "bare", name: "Bare", kind: "resource" })],
        }),
      ),
    });
    const library = await load(root, ["ig"], options);
    expect(structuresOf(library)).toHaveLength(4);
    // Only the one that contradicts R4's own mapping is at fault, and that costs no profile.
    expect(library.warnings).toEqual([expect.stringMatching(/The first: .*ChildTorim because it conflicts/)]);
  });

  const extension = (url: string, id: string) => ({
    ...JSON.parse(JSON.stringify(structure("patient-birthTime")).replaceAll(`${CORE}patient-birthTime`, url)),
    ...{ id, name: id, context: [{ type: "element", expression: "Element" }] },
  });
  const flag = "http://hl7.org/fhir/tools/StructureDefinition/flag";

  it.each([
    ["hl7.fhir.uv.tools.r4", flag, `* ^extension[${flag}].valueDateTime = "2020"`, ""],
    ["hl7.fhir.uv.extensions.r4", `${CORE}flag`, "* extension contains flag named flag 0..1", ""],
    [
      "hl7.fhir.uv.xver-r5.r4",
      "http://hl7.org/fhir/5.0/StructureDefinition/extension-Patient.flag",
      "* extension contains flag named flag 0..1",
      "dependencies:\n  hl7.fhir.extensions.r5: 4.0.1\n",
    ],
  ])("fetches %s as SUSHI would, and names it when it cannot", async (id, url, rule, more) => {
    const files = sushiProject("ig", `${fsh()}${rule}\n`, more);
    await expect(load(withCore(files), ["ig"], options)).rejects.toThrow(id);
    const { url: registry } = await startRegistry([
      guide(`${id}@0.1.0`, { resources: [extension(url, "flag")] }),
    ]);
    const library = await load(withCore(files), ["ig"], { ...options, registry });
    expect([JSON.stringify(structuresOf(library)).includes(url), library.warnings]).toEqual([true, []]);
    if (rule.includes("contains")) expect(labels(library.packages)).toContain(`${id}@0.1.0`);
  });

  it("keeps SUSHI's log off standard output", () => {
    const noisy = Array.from({ length: 40 }, (_, index) => `  Acme.Unused${index}: 1.0.0\n`).join("");
    const cwd = withCore({
      ...sushiProject("ig", fsh(), `dependencies:\n${noisy}`),
      "a.json": { resourceType: "Patient" },
    });
    const args = [
      "validate",
      "a.json",
      "--ig",
      "ig",
      "--packages-dir",
      "packages",
      "--offline",
      "--format",
      "json",
    ];
    expect(JSON.parse(igsmith(args, { cwd }).stdout).valid).toBe(true);
  });

  it("says how to install SUSHI", async () => {
    vi.mocked(findModule).mockReturnValueOnce(undefined);
    await expect(load(folder({ "a.fsh": fsh() }), ["a.fsh"])).rejects.toThrow(
      "npm install --save-dev fsh-sushi",
    );
  });

  it.skipIf(!hasShared)("gives the definitions of the packed Medication REMS guide", async () => {
    const packagesDirs = [shared("guides/published"), shared("guides/sources")];
    const run = (source: string) =>
      load(repository, [shared("guides", source)], { packagesDirs, cacheDir: folder() });
    const [compiled, packed] = [
      await run("shorthand/medication-rems-1.0.0"),
      await run("sources/hl7.fhir.us.medication-rems-1.0.0.tgz"),
    ];
    expect(labels(compiled.packages)).toEqual(labels(packed.packages));
    expect(structuresOf(compiled)[0].differential).toEqual(structuresOf(packed)[0].differential);
    expect(compiled.guides[0]!.list("CapabilityStatement")).toHaveLength(2);
  });
});
