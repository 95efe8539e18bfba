import { expect, test } from "vitest";
import { CORE } from "../support/definitions.js";
import { idioms } from "./idioms.js";
import { derive, judge, PATIENT } from "./support.js";

test("the idioms of national guides are all derived and emitted, with no warning", async () => {
  expect((await derive(...idioms)).warnings).toEqual([]);
});

test("a profile tightens a slice that it has from a datatype profile", async () => {
  const errors = await judge(PATIENT, ...idioms);
  const name = { use: "official", family: "Berg" };
  const own = { extension: [{ url: `${CORE}/humanname-own-name`, valueString: "Berg" }] };
  expect(errors({ name: [{ ...name, _family: own }] })).toEqual([]);
  expect(errors({ name: [name] })).toEqual([expect.stringMatching(/^Patient.name\[0\].family/)]);
});
