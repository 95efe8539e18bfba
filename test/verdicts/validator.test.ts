import { describe, expect, it } from "vitest";
import { createValidator } from "../../generator/index.js";
import { fromJson } from "../../packages/runtime/src/json/index.js";
import { observation, patient } from "../guards/support.js";
import { errorsOf, urlOf, validatorFor } from "../support/definitions.js";
import { folderWith } from "../support/project.js";
import { codeSystem, systemOf, withExtension } from "./cases.js";
import { DEFINITIONS, expectVerdict, TOPICS } from "./topics.js";
import { TWO_GUIDES } from "./versions.js";

const validator = await validatorFor(
  ...DEFINITIONS,
  codeSystem("Shapes", { version: "1", concept: [{ code: "disc" }] }),
  codeSystem("Shapes", { version: "2", concept: [{ code: "ring" }] }),
);

describe.each(TOPICS)("%s", (_, { cases }) => {
  it.each(cases)("$name", (item) => {
    expectVerdict(validator.validate(item.value, { profile: item.profile && urlOf(item.profile) }), item);
  });
});

it("counts trailing zeros as decimal places where the text is known", () => {
  const text = JSON.stringify(
    observation({ valueQuantity: { value: 1.5 }, referenceRange: [{ high: { value: 7 } }] }),
  );
  const check = (json: string) =>
    errorsOf(validator.validate(fromJson(json), { profile: urlOf("Measured") }));
  expect(check(text.replace("1.5", "1.50"))).toEqual([]);
  expect(check(text.replace("1.5", "1.500").replace(":7", ":7.0"))).toEqual([
    "decimal-places Observation.valueQuantity",
    "decimal-places Observation.referenceRange[0].high.value",
  ]);
});

it("notes that the version in the profile option is not loaded", () => {
  const { valid, issues } = validator.validate(patient({ birthDate: "2000" }), {
    profile: urlOf("Person|9.0.0"),
  });
  expect(valid).toBe(true);
  expect(issues.at(-1)).toMatchObject({
    rule: "not-checked",
    message: expect.stringContaining("2.0.0 is used"),
  });
});

it.each([
  [{ system: systemOf("Shapes"), code: "disc" }, []],
  [{ system: systemOf("Shapes"), code: "disc", version: "2" }, ["error code-system"]],
  [{ system: systemOf("Shapes"), code: "cube", version: "3" }, ["warning code-system"]],
  [{ system: systemOf("Powered"), code: "jigsaw" }, ["error code-system"]],
  [{ system: systemOf("Tools"), code: "adze" }, ["warning code-status"]],
  [{ system: systemOf("Composed"), code: "a+a" }, []],
])("holds %j to its code system", (coding, expected) => {
  const { issues } = validator.validate(observation({ code: { coding: [coding] } }), {
    ignoreRules: ["dom-6"],
  });
  expect(issues.map(({ severity, rule }) => `${severity} ${rule}`)).toEqual(expected);
});

describe("two guides on different versions of one package", () => {
  const cwd = folderWith(TWO_GUIDES);

  it.each([[["Old", "New"]], [["New", "Old"]]])("each keep their own, listed as %j", async (sources) => {
    const both = await createValidator({ sources, cwd, packagesDirs: ["packages"], offline: true });
    const verdicts = (value: object, ...names: string[]) =>
      names.map((name) => both.validate({ ...value, meta: { profile: [urlOf(name)] } }).valid);
    const withText = patient(withExtension("Room", { valueString: "a" }));
    expect(verdicts(withText, "OldNamed", "OldPlain", "NewNamed", "NewPlain")).toEqual([
      true,
      true,
      false,
      false,
    ]);
    expect(both.validate(withText).valid).toBe(false);
    const resident = patient({ id: "a", gender: "other" });
    const withTarget = observation({ subject: { reference: "#a" }, contained: [resident] });
    expect(verdicts(withTarget, "OldTarget", "NewTarget")).toEqual([true, false]);
    expect(verdicts(resident, "Resident|1.0.0", "Resident|2.0.0", "Resident")).toEqual([true, false, false]);
  });
});
