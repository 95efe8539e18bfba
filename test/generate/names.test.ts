import { describe, expect, test } from "vitest";
import { loadLibrary } from "../../generator/load/index.js";
import { Models } from "../../generator/model/models.js";
import type { NameRecord } from "../../generator/model/naming/namespace.js";
import { guidesOf } from "../../generator/project/config/guides.js";
import { settingsOf } from "../../generator/project/config/settings.js";
import { loadGuides } from "../../generator/project/config/load-guides.js";
import { serialNamesIn } from "../../generator/project/workspaces/dependency-names.js";
import { guideFiles, profile } from "../support/definitions.js";
import { folderWith } from "../support/project.js";

describe("a value set's name", () => {
  const oid = (last: number) => `2.16.840.1.113883.3.${last}`;
  const set = (id: string, name?: string, title?: string) => ({
    resourceType: "ValueSet",
    url: `http://example.org/ValueSet/${id}`,
    id,
    name,
    title,
  });

  async function namesOf(definitions: object[], earlier?: NameRecord) {
    const library = await loadLibrary({
      sources: ["guide"],
      cwd: folderWith(guideFiles(definitions)),
      offline: true,
    });
    const models = new Models(library, { earlierNames: () => earlier });
    const guide = library.guideOf("guide");
    return guide.list("ValueSet").map((item) => models.names(guide).valueSet(models.valueSets.of(item)));
  }

  test.each<[string, object[], string[]]>([
    ["its id, where that is words", [set("a-sex", "Sex"), set("birth-sex", "Sex")], ["Sex", "BirthSex"]],
    [
      "its title, where the id is an OID",
      [set(oid(1), "Sex"), set(`${oid(2)}--20200901000000`, "Sex", "Birth sex")],
      ["Sex", "BirthSex"],
    ],
    [
      "a number, where nothing else differs",
      [1, 2, 3].map((last) => set(oid(last), "Sex", "Sex")),
      ["Sex", "Sex2", "Sex3"],
    ],
    ["its kind, beside a profile", [profile("Sex", "Observation", {}), set(oid(1), "Sex")], ["SexValueSet"]],
    [
      "its title, where it has no name",
      [set("0f8fad5b-d9cb-469f-a165-70867728950e", undefined, "Birth sex")],
      ["BirthSex"],
    ],
    ["a readable OID, where it has nothing else", [set(oid(1))], ["ValueSet_2_16_840_1_113883_3_1"]],
  ])("has %s", async (_, definitions, names) => {
    expect(await namesOf(definitions)).toEqual(names);
  });

  test("stays as a dependency's workspace or a lock has it", async () => {
    const [first, second] = [set(oid(1), "Sex"), set(oid(2), "Sex")];
    const path = "src/generated/_216840111388332.ts";
    const workspace = folderWith({
      ".igsmith/files.json": { version: 1, files: { [path]: "" } },
      [path]: `/**\n * The codes of Sex.\n *\n * Defined by ${second.url}\n */`,
    });
    expect(await namesOf([first, second], serialNamesIn(workspace))).toEqual(["Sex", "_216840111388332"]);
  });
});

describe("a loose folder's package", () => {
  async function nameOf(canonical: string, names: string[], files = {}) {
    const definitions = names.map((name) => [
      `guide/${name}.json`,
      profile(name, "Patient", {}, { url: `${canonical}/StructureDefinition/${name}` }),
    ]);
    const settings = settingsOf({
      cwd: folderWith({ ...Object.fromEntries(definitions), ...files }),
      sources: ["guide"],
      offline: true,
    });
    return guidesOf(settings, await loadGuides(settings))[0]?.name;
  }

  test.each([
    ["https://fhir.hl7.org.uk", ["UKCorePatient", "UKCorePatientChild", "Other"], "@uk-core/models"],
    ["http://fhir.de", ["ISiKPatient", "ISiKAngehoeriger"], "@isik/models"],
    ["http://fhir.de", ["PatientDe", "PatientDeBasis"], "@fhir-de/models"],
    ["http://hl7.org.au/fhir", ["Child"], "@hl7-au/models"],
    ["http://acme.org/fhir", ["LabPatient", "LabDonor"], "@acme-org/models"],
  ])("at %s with %j is %s", async (canonical, names, expected) => {
    expect(await nameOf(canonical, names)).toBe(expected);
  });

  test("keeps the name of the workspace that it has", async () => {
    const earlier = { "fhir/de/.igsmith/files.json": { version: 1, files: {} } };
    expect(await nameOf("http://fhir.de", ["PatientDe"], earlier)).toBe("@de/models");
  });
});
