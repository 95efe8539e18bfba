// The parts of `npm run reference` that need no Java.
import { describe, expect, test } from "vitest";
import { validatorFor, validatorIn } from "../support/definitions.js";
import { hasFhirPackages } from "../support/fhir-packages.js";
import { compare, isSameElement } from "./compare.js";
import { libraryOf } from "./examples.js";
import { fittedProfile } from "./fitted/index.js";
import { Judge } from "./judge.js";
import { mutate, MUTATORS } from "./mutators.js";
import { randomProfile, type RandomProfile } from "./profiles/index.js";
import { randomQuestionnaire } from "./questionnaires.js";
import { Random } from "./random.js";
import { shrink } from "./shrink.js";
import { parse, print } from "./tree.js";

const EXAMPLE = {
  resourceType: "Observation",
  id: "a",
  meta: { profile: ["http://example.org/profile"] },
  status: "final",
  code: { coding: [{ system: "http://example.org/codes", code: "a", userSelected: true }, { code: "b" }] },
  subject: { reference: "Patient/a" },
  effectiveDateTime: "2020-01-01",
  valueQuantity: { value: 7 },
};

function mutant(seed: number, names?: string[]) {
  const resource = structuredClone(EXAMPLE);
  return { change: mutate(resource, new Random(seed), names), text: print(resource) };
}

const seeds = (count: number) => Array.from({ length: count }, (_, seed) => seed);

describe("mutators", () => {
  test.each(Object.keys(MUTATORS))(
    "%s makes other JSON, of the same type and with the same claim",
    (name) => {
      for (const seed of seeds(20)) {
        const { change, text } = mutant(seed, [name]);
        expect(change).toContain(`${name} at Observation.`);
        expect(text).not.toBe(JSON.stringify(EXAMPLE));
        expect(JSON.parse(text).resourceType).toBe("Observation");
        if (name !== "element id") expect(JSON.parse(text).meta).toEqual(EXAMPLE.meta);
      }
    },
  );

  test("a seed decides the mutant", () => {
    expect(seeds(50).map((seed) => mutant(seed))).toEqual(seeds(50).map((seed) => mutant(seed)));
    expect(new Set(seeds(50).map((seed) => mutant(seed).text)).size).toBeGreaterThan(40);
  });

  test("one that fits nothing says so", () => {
    expect(mutate({ resourceType: "Patient", id: "a" }, new Random(1), ["date"])).toBeUndefined();
  });

  test("numbers keep their digits", () => {
    const text = '{"a":[1.50,1e2,3,-0.0],"b":"1.50 \\" 2.0"}';
    expect(print(structuredClone(parse(text)))).toBe(text);
  });
});

test("the shrinker keeps only what the failure needs, and leaves nothing empty", async () => {
  const before = structuredClone(EXAMPLE);
  const fails = async (resource: unknown) => /"code":"b".*"value":7/.test(print(resource));
  expect(await shrink(EXAMPLE, fails)).toEqual({
    resourceType: "Observation",
    code: { coding: [{ code: "b" }] },
    valueQuantity: { value: 7 },
  });
  expect(EXAMPLE).toEqual(before);
});

describe.each(["R4", "R5"] as const)("random profiles of %s", (version) => {
  test.skipIf(version !== "R4" && !hasFhirPackages)(
    "have no fault, and both take and refuse a good share of their instances",
    async () => {
      const profiles = seeds(25).map((seed) => randomProfile(new Random(seed), `P${seed}`, version));
      const byUrl = new Map(profiles.flatMap((item) => item.definitions).map((item) => [item.url, item]));
      const definitions = [...byUrl.values()];
      const validator = await (version === "R4"
        ? validatorFor(...definitions)
        : validatorIn(version, ...definitions));
      const verdicts = profiles.flatMap(({ instance }) =>
        seeds(8).map((seed) => validator.validate(instance(new Random(seed))).valid),
      );
      expect(validator.skipped).toEqual([]);
      expect(verdicts.filter((valid) => valid).length).toBeGreaterThan(30);
      expect(verdicts.filter((valid) => !valid).length).toBeGreaterThan(30);
    },
  );
});

/** The share of verdicts that are "valid", once no definition has been found at fault. */
async function validShare(made: RandomProfile[]): Promise<number> {
  const byUrl = new Map(
    made.flatMap((item) => item.definitions).map((item) => [item.url, JSON.parse(print(item))]),
  );
  const validator = await validatorFor(...byUrl.values());
  const verdicts = made.flatMap(({ instance }) =>
    seeds(8).map((seed) => validator.validate(JSON.parse(print(instance(new Random(seed))))).valid),
  );
  expect(validator.skipped).toEqual([]);
  return verdicts.filter((valid) => valid).length / verdicts.length;
}

describe("fitted profiles", () => {
  const { meta, ...example } = {
    ...EXAMPLE,
    category: [{ text: "a" }],
    note: [{ text: "a" }, { text: "b" }],
  };
  const fitted = seeds(30).map((seed) =>
    fittedProfile(new Random(seed), `F${seed}`, "R4", example, [example]),
  );

  test("both take and refuse a good share of their instances", async () => {
    const share = await validShare(fitted);
    expect(Math.min(share, 1 - share)).toBeGreaterThan(0.15);
  });

  test("are met by their example, apart from their invariants, in layers and in one", async () => {
    const definitions = fitted.flatMap((item) => item.definitions);
    const validator = await validatorFor(...definitions);
    const urls = definitions.flatMap(({ url }) => (/(L\d|Flat)$/.test(url) ? url : []));
    const broken = urls.flatMap((profile) =>
      validator
        .validate(example, { profile })
        .issues.filter(({ severity, code }) => severity === "error" && code !== "invariant"),
    );
    expect(urls.filter((url) => url.endsWith("Flat")).length).toBeGreaterThan(5);
    // One of several profiles may fail by an invariant too.
    expect(broken.filter(({ rule }) => rule !== "profile-choice")).toEqual([]);
  });
});

test("random Questionnaires both take and refuse a good share of their responses", async () => {
  const share = await validShare(
    seeds(25).map((seed) => randomQuestionnaire(new Random(seed), `Q${seed}`, "R4")),
  );
  expect(Math.min(share, 1 - share)).toBeGreaterThan(0.15);
});

describe("a cause", () => {
  const theirError = (path: string, id: string) => ({ id, path, message: "" });
  const outcomeOf = async (errorsOf: (resource: any) => object[]) => {
    const ask = async (_: unknown, { validate }: any) => ({ errors: errorsOf(JSON.parse(validate)) });
    const judge = new Judge(await libraryOf(undefined), [], { ask } as any);
    return judge.instance('{"resourceType":"Patient","birthDate":"a","name":[{"family":"A"}]}');
  };
  const [refusal, other] = [
    theirError("Patient.birthDate", "Date"),
    theirError("Patient.name[0].family", "Other"),
  ];

  test("covers a disagreement that goes with it", async () => {
    const { listed, unlisted } = await outcomeOf(({ birthDate }) => (birthDate ? [refusal, other] : []));
    expect([listed.map(({ name }) => name), unlisted]).toEqual([
      ["what else follows from a value that both refuse"],
      [],
    ]);
  });

  test("does not cover one that stays", async () => {
    const { listed, unlisted } = await outcomeOf(({ birthDate }) => (birthDate ? [refusal, other] : [other]));
    expect([listed, unlisted.map(({ rule }) => rule)]).toEqual([[], ["Other"]]);
  });
});

describe("the comparison", () => {
  test.each([
    ["Observation.valueQuantity.code", "Observation.value.ofType(Quantity).code", true],
    ["Observation.valueQuantity.code", "Observation.value[x].code", true],
    ["Bundle.entry[1].resource.status", "Bundle.entry[1].resource/*Observation/a.1*/", true],
    ["Patient._birthDate", "Patient.birthDate", true],
    ["Patient.name[0].family", "Patient.name[1].family", false],
    ["Patient.name[0].family", "Patient.name[0].given[0]", false],
    ["Patient.name[0].family", "Patient", false],
  ])("%s and %s: %s", (ours, theirs, isSame) => expect(isSameElement(ours, theirs)).toBe(isSame));

  test("an error that the validator puts above an item or a reference is where it means", () => {
    const ours = (path: string) => [{ severity: "error", rule: "required", path, message: "" }];
    const response = { resourceType: "QuestionnaireResponse", item: [{ item: [{}] }] };
    const noLinkId = [{ id: "Questionnaire_QR_Item_NoLinkId", path: "QuestionnaireResponse", message: "" }];
    expect(compare(response, ours("QuestionnaireResponse.item[0].linkId"), noLinkId)).toEqual([]);
    expect(compare(response, ours("QuestionnaireResponse.item[0].item[0].linkId"), noLinkId)).toHaveLength(2);

    const message = "Can't find 'Patient/a' in the bundle (Bundle.entry[1].resource.subject). Note that";
    const missed = [{ id: "BUNDLE_BUNDLE_ENTRY_NOTFOUND_CANNOT", path: "Bundle", message }];
    expect(compare({}, ours("Bundle.entry[1].resource.subject"), missed)).toEqual([]);
    expect(compare({}, ours("Bundle.entry[2].resource.subject"), missed)).toHaveLength(2);
  });

  test("an item below a question is found, though the validator leaves the answer out of its path", () => {
    const answer = { valueString: "a", item: [{ answer: [{ valueInteger: 1 }] }] };
    const response = { resourceType: "QuestionnaireResponse", item: [{ answer: [answer] }, {}] };
    const path = "QuestionnaireResponse.item[0].answer[0].item[0].answer[0].valueInteger";
    const ours = [{ severity: "error", rule: "min-value", path, message: "" }];
    const theirs = (at: number) => [
      {
        id: "QUESTIONNAIRE_QR_ITEM_INTEGER_MIN",
        path: `QuestionnaireResponse.item[${at}].item[0].answer[0].value.ofType(integer)`,
        message: "",
      },
    ];
    expect(compare(response, ours, theirs(0))).toEqual([]);
    expect(compare(response, ours, theirs(1))).toHaveLength(2);
  });

  test("errors at other elements are disagreements, though the verdict is the same", () => {
    const issue = (severity: string, path: string) => ({ severity, rule: "format", path, message: "" });
    const found = compare(
      {},
      [issue("error", "Patient.birthDate"), issue("warning", "Patient.gender")],
      [{ id: "Code", path: "Patient.gender", message: "" }],
    );
    expect(found.map(({ side, path }) => `${side} ${path}`)).toEqual([
      "ours Patient.birthDate",
      "theirs Patient.gender",
    ]);
  });
});
