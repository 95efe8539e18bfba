// Where HL7's validator reads an invariant otherwise than FHIRPath does. Guides are tested against it, so guards follow.
import { describe, expect, it } from "vitest";
import { profile } from "../support/differentials.js";
import { ABSENT, guardOf, invariant, patient } from "./support.js";

const TWO_NAMES = { name: [{ given: ["Ann", "Bea"] }] };

it.each([
  ["maritalStatus.hasValue()", { maritalStatus: { text: "a" } }, false],
  ["birthDate.hasValue()", { _birthDate: ABSENT }, false],
  ["name.given.startsWith('A')", TWO_NAMES, true],
  ["name.given.startsWith('B')", TWO_NAMES, false],
  ["name.given.indexOf('n') = 1", TWO_NAMES, true],
  ["name.given.replaceMatches('[0-9]', '') = 'Ann'", TWO_NAMES, true],
  ["name.given.contains('A').empty()", TWO_NAMES, true],
  ["name.given.endsWith('a') = false", TWO_NAMES, true],
  ["name.given.length() = 3", TWO_NAMES, false],
  ["name.given.length() = 3 or name.exists()", TWO_NAMES, true],
  ["name.given.lower().empty()", TWO_NAMES, true],
  ["name.given.replace('A', 'B').empty() or name.exists()", TWO_NAMES, false],
  ["name.given.toInteger().empty()", TWO_NAMES, true],
  ["name.given.toQuantity().empty()", TWO_NAMES, true],
  ["name.given.convertsToString() = false", TWO_NAMES, true],
  ["name.given.convertsToInteger()", { name: [{ given: ["1"] }] }, true],
  ["name.given.toString().exists() or name.exists()", TWO_NAMES, false],
  ["name.given in ('Ann' | 'Bea')", TWO_NAMES, false],
  ["('Ann' | 'Bea') contains name.given", TWO_NAMES, true],
  ["id.toInteger().exists()", { id: "2147483647" }, true],
  ["id.toInteger().exists()", { id: "2147483648" }, false],
  ["id.toLong() > 2147483647", { id: "2147483648" }, true],
  ["id is id", { id: "a" }, true],
  ["id is string", { id: "a" }, true],
])("%s of %j is %s", async (expression, content, holds) => {
  const { errors } = await guardOf(profile("P", "Patient", { "": invariant("a-1", expression) }));
  expect(errors(patient(content))).toEqual(holds ? [] : ["a-1 Patient"]);
});

describe("several items where an invariant expects a boolean", () => {
  const phones = (count: number) => Array.from({ length: count }, () => ({ system: "phone", value: "1" }));
  const verdicts = async (expression: string) => {
    const guard = await guardOf(profile("Role", "PractitionerRole", { "": invariant("a-1", expression) }));
    return [1, 2].map(
      (count) => guard.validate({ resourceType: "PractitionerRole", telecom: phones(count) }).valid,
    );
  };

  it("are an error", async () => expect(await verdicts("telecom or active")).toEqual([true, false]));

  it("pass in the one expression that the validator corrects", async () =>
    expect(await verdicts("telecom or endpoint")).toEqual([true, true]));
});
