import { beforeAll, describe, expect, it } from "vitest";
import { profile, urlOf, validatorIn } from "../support/definitions.js";
import { hasFhirPackages } from "../support/fhir-packages.js";
import { R5_GUIDE } from "./r5-guide.js";
import { ABSENT, concept, guardIn, observation, patient } from "./support.js";

const statement = (more: object) => ({
  ...{ resourceType: "MedicationStatement", status: "recorded", subject: { display: "x" } },
  ...{ medication: { concept: concept("a") }, ...more },
});
const to = (reference: string) => ({ reference: { reference } });

describe.skipIf(!hasFhirPackages)("a profile for R5", () => {
  let guard: Awaited<ReturnType<typeof guardIn>>;
  beforeAll(async () => void (guard = await guardIn("R5", ...R5_GUIDE)));
  const errors = (name: string, value: object) => guard.errors(value, { profile: urlOf(name) });
  const unchecked = (name: string, value: object) => guard.unchecked(value, { profile: urlOf(name) });

  it("binds the concept of a CodeableReference, and holds its reference to the targets", () => {
    expect(errors("Statement", statement({}))).toEqual([]);
    expect(errors("Statement", statement({ medication: { concept: concept("z") } }))).toEqual([
      "binding MedicationStatement.medication.concept",
    ]);
    const using = (more: object) =>
      statement({ medication: to("#m"), contained: [{ resourceType: "Medication", id: "m", ...more }] });
    expect(errors("Statement", using({ code: concept("z") }))).toEqual([]);
    expect(errors("Statement", using({}))).toEqual(["required MedicationStatement.contained[0].code"]);
  });

  it("cannot widen the targets of a CodeableReference", () => {
    const reasons = (reference: string) => statement({ reason: [{ concept: concept("a") }, to(reference)] });
    expect(errors("Reasoned", reasons("Condition/1"))).toEqual([]);
    for (const reference of ["Observation/1", "Patient/1"])
      expect(errors("Reasoned", reasons(reference))).toContain(
        "reference-type MedicationStatement.reason[1].reference",
      );
  });

  it("slices CodeableReferences by their targets or by their bindings", () => {
    expect(errors("Statement", statement({ reason: [to("Condition/1"), to("Observation/1")] }))).toEqual([]);
    expect(errors("Statement", statement({ reason: [to("Condition/1"), to("Condition/2")] }))).toEqual([
      "slice-max MedicationStatement.reason",
    ]);
    expect(errors("Reasoned", statement({ reason: [{ concept: concept("z") }] }))).toEqual([
      "slice-min MedicationStatement.reason",
    ]);
  });

  it("slices by position", () => {
    const [first, second, rest] = [{ family: "F" }, { given: ["G"] }, { text: "T" }];
    expect(errors("Named", patient({ name: [first, second, rest, rest] }))).toEqual([]);
    expect(errors("Named", patient({ name: [first] }))).toEqual(["slice-min Patient.name"]);
    expect(errors("Named", patient({ name: [second, first, rest, first] }))).toEqual([
      "required Patient.name[0].family",
      "required Patient.name[1].given",
      "required Patient.name[3].text",
    ]);
  });

  it("gives no position to a slice after one of no fixed size", () => {
    expect(errors("Unfixed", patient({ name: [{ text: "T" }] }))).toEqual([]);
    expect(unchecked("Unfixed", patient({ name: [{ text: "T" }] }))).toEqual(["Patient.name[0]"]);
  });

  it("says which extensions may stand in for a value", () => {
    const other = { extension: [{ url: urlOf("other"), valueString: "x" }] };
    expect(errors("Valued", patient({ _active: ABSENT }))).toEqual([]);
    expect(errors("Valued", patient({ _active: other, _birthDate: ABSENT }))).toEqual([
      "value-required Patient.active",
      "value-required Patient.birthDate",
    ]);
  });

  it("limits an integer64 without losing digits", () => {
    const sized = (size: string) => errors("Valued", patient({ photo: [{ size }] }));
    expect(sized("9007199254740992")).toEqual([]);
    expect(sized("9007199254740993")).toEqual(["max-value Patient.photo[0].size"]);
    expect(sized("0")).toEqual(["min-value Patient.photo[0].size"]);
    expect(sized("many")).toEqual(["format Patient.photo[0].size"]);
  });

  it.each(["Bound", "Rebound"])("holds %s to its additional bindings", (name) => {
    const bound = (more: object) => errors(name, observation({ code: concept("a"), ...more }));
    expect(
      bound({ method: concept("a"), bodySite: concept("z"), category: [concept("z"), concept("b")] }),
    ).toEqual([]);
    expect(bound({ code: concept("z") })).toEqual(["binding Observation.code"]);
    expect(bound({ code: { text: "T" } })).toEqual(["binding Observation.code"]);
    expect(bound({ method: { text: "T" } })).toEqual(["binding Observation.method"]);
    expect(bound({ method: concept("z") })).toEqual(["binding Observation.method"]);
    expect(bound({ category: [concept("z")] })).toEqual(["binding Observation.category[0]"]);
  });

  it("asks one repeat of a CodeableReference to meet a binding for any", () => {
    const reasons = (...codes: string[]) =>
      statement({ reason: codes.map((code) => ({ concept: concept(code) })) });
    expect(errors("SomeReason", reasons("z", "a"))).toEqual([]);
    expect(errors("SomeReason", reasons("z"))).toEqual(["binding MedicationStatement.reason[0].concept"]);
  });

  it("applies an additional binding where the resource shows its usage", () => {
    const inLab = (more: object) => observation({ category: [concept("x"), concept("lab")], ...more });
    expect(errors("InLab", observation({ category: [concept("x")] }))).toEqual([]);
    expect(errors("InLab", inLab({ code: concept("a") }))).toEqual([]);
    expect(errors("InLab", inLab({}))).toEqual(["binding Observation.code"]);
    expect(unchecked("InLab", inLab({ method: concept("z") }))).toEqual(["Observation.method"]);
  });

  it("finds the profiles and value sets that it contains", () => {
    const managed = (more: object) =>
      patient({
        managingOrganization: { reference: "#o" },
        contained: [{ resourceType: "Organization", id: "o", name: "O", ...more }],
      });
    expect(errors("Container", { ...managed({ active: true }), maritalStatus: concept("m") })).toEqual([]);
    expect(errors("Container", { ...managed({}), maritalStatus: concept("z") })).toEqual([
      "binding Patient.maritalStatus",
      "required Patient.contained[0].active",
    ]);
  });

  it.each([
    [{ mustHaveValue: "yes" }, "mustHaveValue must be true or false"],
    [{ valueAlternatives: "http://example.org" }, "valueAlternatives must be a list of URLs"],
    [{ binding: { additional: [{ purpose: "required" }] } }, "binding.additional must be a list of objects"],
  ])("has a fault where it says %j", async (statement, reason) => {
    const { warnings } = await validatorIn("R5", profile("Faulty", "Patient", { gender: statement }));
    expect(warnings).toEqual([expect.stringContaining(reason)]);
  });
});
