import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createValidator } from "../../generator/index.js";
import { childOf, slicedBy } from "../snapshot/support.js";
import { errorsOf, guideFiles, profile, valueSet } from "../support/definitions.js";
import { folderWith } from "../support/project.js";
import { hasShared, repository, shared } from "../support/shared.js";
import { appWith, config, FAULTY, generateIn, MEND, SOUND } from "./support.js";

async function verdictsWith(definitions: any[], patches: object[], instances: object[], files = {}) {
  const validator = await createValidator({
    cwd: appWith(definitions, { patches }, files),
    config,
    strict: true,
  });
  return instances.map(
    (more) => validator.validate({ resourceType: "Patient", ...more }, { profile: definitions[0].url }).valid,
  );
}

test("a value of a choice takes the place of the one of another type", async () => {
  expect(await verdictsWith([FAULTY], [MEND], [{ gender: "male" }, { gender: "other" }])).toEqual([
    true,
    false,
  ]);
});

test("null removes a property, and patches apply in order", async () => {
  const patch = (set: object) => ({ definition: SOUND.url, element: "Patient.name", set });
  const patches = [patch({ max: "2" }), patch({ min: null, max: "1" })];
  const name = { text: "A" };
  expect(await verdictsWith([SOUND], patches, [{}, { name: [name, name] }])).toEqual([true, false]);
});

test("a patch without an element corrects the definition itself", async () => {
  const orphan = profile("Orphan", "Patient", {}, childOf("Gone"));
  const patches = [{ definition: "Orphan", set: childOf("Sound") }];
  expect(await verdictsWith([orphan, SOUND], patches, [{}, { name: [{ text: "A" }] }])).toEqual([
    false,
    true,
  ]);
});

test("an element without an id goes by its path and slice", async () => {
  const sliced = profile("Sliced", "Patient", {
    telecom: slicedBy("value", "system"),
    "telecom:a": { id: undefined, min: 1 },
    "telecom:a.system": { id: undefined, fixedCode: "fax" },
  });
  const patches = [{ definition: "Sliced", element: "Patient.telecom:a.system", set: { fixedCode: "sms" } }];
  const instances = ["sms", "fax"].map((system) => ({ telecom: [{ system, value: "1" }] }));
  expect(await verdictsWith([sliced], patches, instances)).toEqual([true, false]);
});

test("a patch reaches a value set, and a definition of a dependency", async () => {
  const compose = (code: string) => ({ include: [{ system: "urn:codes", concept: [{ code }] }] });
  const codes = valueSet("Codes", compose("a"));
  const binding = { strength: "required", valueSet: codes.url };
  const own = profile("Own", "Patient", { maritalStatus: { binding } }, childOf("Faulty"));
  const patches = [MEND, { definition: codes.url, set: { compose: compose("b") } }];
  const files = {
    ...guideFiles([own, codes], { dependencies: { "example.base": "1.0.0" } }),
    ...guideFiles([FAULTY], { name: "example.base" }, "packages/base"),
    [config]: { offline: true, packagesDirs: ["packages"], guides: [{ source: "guide", patches }] },
  };
  const status = (code: string) => ({ maritalStatus: { coding: [{ system: "urn:codes", code }] } });
  expect(await verdictsWith([own], [], [status("b"), status("a"), { gender: "other" }], files)).toEqual([
    true,
    false,
    false,
  ]);
});

test.each<[object, RegExp]>([
  [{ definition: "Gone" }, /no longer applies: .* defines Gone/],
  [{ element: "Patient.gendre" }, /no longer applies: .* has no element Patient.gendre/],
  [{ set: { fixedCode: null } }, /no longer applies: .* has no fixedCode to remove/],
  [{ set: { patternCodeableConcept: { text: "male" } } }, /no longer applies: .* already is/],
  [{ set: { mni: 1 } }, /ElementDefinition has no property "mni"/],
  [{ element: undefined, set: { url: "urn:other" } }, /cannot change the url/],
  [{ set: {} }, /must set a property/],
])("the patch %j is an error that says where it stands", async (change, cause) => {
  const cwd = appWith([FAULTY], { patches: [{ ...MEND, ...change }] });
  for (const run of [() => generateIn(cwd), () => createValidator({ cwd, config })]) {
    await expect(run()).rejects.toThrow(cause);
    await expect(run()).rejects.toThrow(/igsmith.config.json: guides\[0\].patches\[0\]/);
  }
});

describe.skipIf(!hasShared)("official IL Core with the patches of the manual", () => {
  const IL = "http://fhir.health.gov.il";
  const page = readFileSync(join(repository, "docs/faults.md"), "utf8");
  const block = [...page.matchAll(/```json\n([^]*?)```/g)].find(([, json]) =>
    json?.includes("il.core.fhir.r4@0.18.0"),
  );
  const subject = { reference: "Patient/1" };
  const person = {
    identifier: [{ system: `${IL}/identifier/pna-national-id`, value: "000000018" }],
    name: [{ family: "Haddad", given: ["Rana"] }],
  };
  const instances: [string, object][] = [
    ["il-core-patient", { resourceType: "Patient", ...person, gender: "female", birthDate: "1990-01-01" }],
    ["il-core-practitioner", { resourceType: "Practitioner", ...person }],
    [
      "il-core-related-person",
      {
        resourceType: "RelatedPerson",
        ...person,
        active: true,
        patient: subject,
        relationship: [
          { coding: [{ system: "http://terminology.hl7.org/CodeSystem/v3-RoleCode", code: "MTH" }] },
        ],
      },
    ],
    [
      "il-core-medication-request",
      {
        ...{ resourceType: "MedicationRequest", status: "active", intent: "order", subject },
        ...{ medicationCodeableConcept: { text: "Aspirin" }, authoredOn: "2024-01-01" },
        requester: { reference: "Practitioner/1" },
        reasonReference: [
          {
            extension: [
              {
                url: `${IL}/StructureDefinition/ext-medication-request-procedure-reason-reference`,
                valueReference: { reference: "Procedure/1" },
              },
            ],
          },
        ],
      },
    ],
  ];

  async function errorsWith(change: object) {
    const [guide] = JSON.parse(block?.[1] ?? "").guides;
    const packagesDirs = ["sources", "published"].map((folder) => shared("guides", folder));
    const cwd = folderWith({ [config]: { offline: true, packagesDirs, guides: [{ ...guide, ...change }] } });
    const validator = await createValidator({ cwd, config });
    return instances.map(([id, instance]) =>
      errorsOf(validator.validate(instance, { profile: `${IL}/StructureDefinition/${id}` })),
    );
  }

  test("carries a Palestinian ID and the procedureReference extension, which it refuses without them", async () => {
    expect(await errorsWith({})).toEqual([[], [], [], []]);
    const places = [/identifier/, /identifier/, /identifier/, /reasonReference/];
    expect(await errorsWith({ patches: [] })).toEqual(places.map((place) => [expect.stringMatching(place)]));
  });
});
