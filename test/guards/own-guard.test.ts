import { spawnSync } from "node:child_process";
import { validate } from "@igsmith/r4";
import { Patient } from "@igsmith/r4/Patient";
import { ItemAuthorizedDetail } from "@davinci-pas/models/ItemAuthorizedDetail";
import { describe, expect, it } from "vitest";
import { errorsOf, profile, urlOf, validatorFor } from "../support/definitions.js";
import { repository } from "../support/shared.js";

const patient = (more: object) => ({ resourceType: "Patient", ...more });
const withValue = (value: object) =>
  patient({ extension: [{ url: "http://example.org/unknown", ...value }] });
const notChecked = ({ issues }: any) =>
  issues.filter(({ rule }: any) => rule === "not-checked").map(({ path }: any) => path);

describe("a profile's own guard leaves to the package's validate", () => {
  it.each([
    [{ valueDosage: { sequence: "first" } }, "json-type Patient.extension[0].valueDosage.sequence"],
    [
      { valueAge: { value: -1, system: "http://unitsofmeasure.org", code: "a" } },
      "age-1 Patient.extension[0].valueAge",
    ],
  ])("the rarer types of an extension that it does not name: %j", (value, error) => {
    const own = Patient.validate(withValue(value));
    expect([errorsOf(own), notChecked(own)]).toEqual([
      [],
      [`Patient.extension[0].${Object.keys(value)[0]}`, "Patient.extension[0]"],
    ]);
    expect(errorsOf(validate(withValue(value)))).toEqual([error]);
  });

  it("but not those of an extension that it does", () => {
    const extension = [{ url: "unitPrice", valueMoney: { value: "ten" } }];
    expect(errorsOf(ItemAuthorizedDetail.validate({ url: ItemAuthorizedDetail.url, extension }))).toContain(
      "json-type Extension.extension[0].valueMoney.value",
    );
  });

  it("an absolute reference to an uncommon type", () => {
    const to = (type: string) =>
      patient({ managingOrganization: { reference: `https://example.org/fhir/${type}/1` } });
    const wrong = ["reference-type Patient.managingOrganization"];
    expect(["Device", "Slot", "Records"].map((type) => errorsOf(Patient.validate(to(type))))).toEqual([
      wrong,
      [],
      [],
    ]);
    expect(notChecked(Patient.validate(to("Slot")))).toEqual(["Patient.managingOrganization"]);
    expect(["Device", "Slot", "Records"].map((type) => errorsOf(validate(to(type))))).toEqual([
      wrong,
      wrong,
      [],
    ]);
  });
});

it("lists errors first", () => {
  const { issues } = Patient.validate({ ...withValue({ valueString: "a" }), gender: "f" });
  expect(issues.map(({ severity }) => severity)).toEqual(["error", "information", "warning"]);
});

it("counts a variant that has only its extensions", () => {
  const _deceasedDateTime = { extension: [{ url: "http://example.org/unknown", valueString: "a" }] };
  expect(errorsOf(Patient.validate(patient({ deceasedBoolean: true, _deceasedDateTime })))).toEqual([
    "choice Patient.deceasedDateTime",
  ]);
});

it("takes a primitive that a profile restates as its subtype", async () => {
  const validator = await validatorFor(
    profile("Restated", "Patient", { "name.text": { type: [{ code: "markdown" }] } }),
  );
  expect(
    errorsOf(validator.validate(patient({ name: [{ text: "Noa" }] }), { profile: urlOf("Restated") })),
  ).toEqual([]);
});

it("loads R4's extensions in any order, in memory and from CommonJS", async () => {
  const question = {
    url: "http://hl7.org/fhir/StructureDefinition/elementdefinition-question",
    valueString: "Why?",
  };
  const validator = await validatorFor(profile("Any", "Patient", {}));
  expect(validator.validate(question, { profile: question.url }).valid).toBe(true);
  const script = `require("@igsmith/r4/datatypes"); console.log(require("@igsmith/r4").ElementdefinitionQuestion.is(${JSON.stringify(question)}))`;
  expect(spawnSync(process.execPath, ["-e", script], { cwd: repository, encoding: "utf8" })).toMatchObject({
    stdout: "true\n",
    stderr: "",
  });
});
