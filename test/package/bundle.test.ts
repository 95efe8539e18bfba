import { runInNewContext } from "node:vm";
import { expect, it } from "vitest";
import { browserBundle, BUDGET, gzippedSize, ONE_PROFILE, ONLY_TYPES } from "../../bench/bundle-size.js";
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

it("costs nothing where only types are imported", async () => {
  expect(await browserBundle(ONLY_TYPES, repository)).toBe("");
});
