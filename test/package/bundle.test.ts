import { runInNewContext } from "node:vm";
import { ILCorePatient } from "@il-core/models";
import { example } from "@il-core/models/testing";
import { expect, it } from "vitest";
import {
  browserBundle,
  BUDGET,
  gzippedSize,
  ONE_PROFILE,
  ONLY_GUARDS,
  ONLY_TYPES,
} from "../../bench/bundle-size.js";
import { repository } from "../support/shared.js";

it("keeps one profile's builder and guard within the budget for a browser", async () => {
  expect(gzippedSize(await browserBundle(ONE_PROFILE, repository))).toBeLessThanOrEqual(BUDGET);
});

it("runs that bundle with no Node API and no eval", async () => {
  const sandbox: any = {};
  runInNewContext(await browserBundle(ONE_PROFILE, repository), sandbox, {
    contextCodeGeneration: { strings: false },
  });
  const [builder, is] = sandbox.used;
  const patient = builder()
    .setIdentifierIlId({ value: "000000018" })
    .addName({ family: "Levi", given: ["Noa"] })
    .setGender("female")
    .setBirthDate("1980")
    .build();
  expect([is(patient), is({ ...patient, gender: "f" })]).toEqual([true, false]);
});

it("leaves the builder and the shortcuts out of a bundle of guards alone, which gives Node's results", async () => {
  const text = await browserBundle(ONLY_GUARDS, repository);
  expect(text).not.toMatch(/setAbsent|getIn|prepared/);
  const sandbox: any = {};
  runInNewContext(text, sandbox);
  const hmo = {
    url: "http://fhir.health.gov.il/StructureDefinition/ext-il-hmo",
    valueCodeableConcept: { text: "A" },
  };
  const variants = [
    {},
    { extension: [hmo, hmo] },
    { maritalStatus: { coding: [{ system: "http://a b", code: "M" }] } },
    { generalPractitioner: [{ reference: "Practitioner/1" }, { reference: "Group/1" }] },
  ];
  for (const more of variants) {
    const patient = { ...example(ILCorePatient), ...more };
    expect(JSON.stringify(sandbox.used(patient))).toBe(JSON.stringify(ILCorePatient.validate(patient)));
  }
  expect(variants.map((more) => sandbox.used({ ...example(ILCorePatient), ...more }).valid)).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

it("costs nothing where only types are imported", async () => {
  expect(await browserBundle(ONLY_TYPES, repository)).toBe("");
});
