import { QuestionnaireResponse } from "@igsmith/r4";
import { beforeAll, describe, expect, it } from "vitest";
import { questionnaireGuard } from "../../packages/runtime/src/index.js";
import { errorsOf, validatorFor } from "../support/definitions.js";
import {
  answered,
  coding,
  CORE,
  extensions,
  fhirPath,
  intake,
  questionnaire,
  response,
  SYSTEM,
  UCUM,
  urlOf,
  when,
} from "./support.js";

const kg = (value: number, code = "kg") => ({ valueQuantity: { value, system: UCUM, code } });
const text = (valueString: string) => ({ valueString });
const limit = (name: string, value: object) => extensions({ [name]: value });
const exclusive = limit("questionnaire-optionExclusive", { valueBoolean: true });

/** An item, answers that it accepts, answers that it refuses, and the rule that they break. */
// prettier-ignore
const LIMITS: [object, object[], object[], string][] = [
  [{ type: "date" }, [{ valueDate: "2020" }], [text("secret")], "answer-type"],
  [{ type: "string" }, [text("a")], [text("secret"), text("b")], "item-repeats"],
  [{ type: "choice", answerOption: [coding("a")] }, [coding("a")], [coding("secret")], "answer-option"],
  [{ type: "open-choice", answerOption: [coding("a")] }, [text("b")], [coding("secret")], "answer-option"],
  [{ type: "integer", answerOption: [{ valueInteger: 1 }] }, [{ valueInteger: 1 }], [{ valueInteger: 2 }], "answer-option"],
  [{ type: "choice", repeats: true, answerOption: [coding("a"), { ...coding("b"), ...exclusive }] }, [coding("b")], [coding("a"), coding("b")], "answer-exclusive"],
  [{ type: "string", maxLength: 3 }, [text("abc")], [text("secret")], "max-length"],
  [{ type: "text", ...limit("minLength", { valueInteger: 7 }) }, [text("seventh")], [text("secret")], "min-length"],
  [{ type: "string", ...limit("regex", text("\\d+")) }, [text("12")], [text("1secret")], "regex"],
  [{ type: "decimal", ...limit("maxValue", { valueInteger: 2 }) }, [{ valueDecimal: 2 }], [{ valueDecimal: 2.5 }], "max-value"],
  [{ type: "time", ...limit("minValue", { valueTime: "09:00:00" }) }, [{ valueTime: "09:00:00" }], [{ valueTime: "08:59:00" }], "min-value"],
  [{ type: "quantity", ...limit("maxDecimalPlaces", { valueInteger: 1 }) }, [kg(1.5)], [kg(1.25)], "decimal-places"],
  [{ type: "quantity", ...limit("sdc:minQuantity", kg(2)) }, [kg(2000, "g")], [kg(1999, "g")], "min-value"],
  [{ type: "quantity", ...limit("sdc:maxQuantity", kg(2)) }, [kg(2)], [kg(1, "m")], "max-value"],
  [{ type: "quantity", ...limit("questionnaire-unitOption", { valueCoding: { system: UCUM, code: "kg" } }) }, [kg(1)], [kg(1, "g")], "answer-unit"],
  [{ type: "string", repeats: true, ...limit("questionnaire-maxOccurs", { valueInteger: 2 }) }, [text("a"), text("b")], [text("a"), text("b"), text("c")], "item-occurs"],
  [{ type: "string", repeats: true, ...limit("questionnaire-minOccurs", { valueInteger: 2 }) }, [text("a"), text("b")], [text("a")], "item-occurs"],
  [{ type: "attachment", ...limit("maxSize", { valueDecimal: 3 }) }, [{ valueAttachment: { contentType: "text/plain", data: "YWJj" } }], [{ valueAttachment: { contentType: "text/plain", data: "YWJjZA==" } }], "max-size"],
  [{ type: "attachment", ...limit("mimeType", { valueCode: "image/png" }) }, [{ valueAttachment: { contentType: "image/png" } }], [{ valueAttachment: { title: "secret" } }], "mime-type"],
  [{ type: "reference", ...limit("questionnaire-referenceResource", { valueCode: "Patient" }) }, [{ valueReference: { reference: "Patient/1" } }], [{ valueReference: { reference: "Device/secret" } }], "reference-type"],
];

const limits = questionnaire(
  "Limits",
  LIMITS.map(([item], index) => ({ linkId: `q${index}`, ...item })),
);
const conditions = questionnaire(
  "Conditions",
  [
    { linkId: "age", type: "integer" },
    { linkId: "work", type: "string", ...limit("sdc:enableWhenExpression", fhirPath("%age >= 18")) },
    { linkId: "ward", type: "string", ...limit("sdc:enableWhenExpression", fhirPath("%patient.active")) },
    {
      linkId: "fare",
      type: "string",
      enableBehavior: "any",
      enableWhen: [
        { question: "age", operator: "<", answerInteger: 5 },
        { question: "age", operator: ">=", answerInteger: 65 },
      ],
    },
    {
      linkId: "visit",
      type: "group",
      repeats: true,
      item: [
        { linkId: "kind", type: "choice" },
        {
          linkId: "why",
          type: "string",
          required: true,
          ...when("kind", "=", { answerCoding: { system: SYSTEM, code: "urgent" } }),
        },
      ],
    },
    { linkId: "score", type: "integer", ...limit("sdc:calculatedExpression", fhirPath("1 + 1")) },
  ],
  limit("variable", fhirPath("item.where(linkId = 'age').answer.value", "age")),
);

let validator: Awaited<ReturnType<typeof validatorFor>>;
beforeAll(async () => void (validator = await validatorFor(intake, limits, conditions)));

const atRunTime = (json: unknown, options?: object) =>
  questionnaireGuard(json, QuestionnaireResponse as any, options);
const rulesOf = (result: any) => errorsOf(result).map((error) => error.split(" ")[0]);
const notesOf = ({ issues }: any) =>
  issues.filter(({ rule }: any) => rule === "not-checked").map(({ message }: any) => message);
const smoker = (valueBoolean: boolean) => answered("smoker", { valueBoolean });

describe.each([
  ["a loaded Questionnaire", (_: any, value: any) => validator.validate(value)],
  ["a Questionnaire given at run time", (json: any, value: any) => atRunTime(json).validate(value)],
  [
    "a Questionnaire in the same Bundle",
    (json: any, value: any) => {
      const url = urlOf("Unloaded");
      const entry = [
        { ...json, url },
        { ...value, questionnaire: url },
      ].map((resource, index) => ({
        fullUrl: `urn:uuid:00000000-0000-4000-8000-00000000000${index}`,
        resource,
      }));
      const { issues } = validator.validate({ resourceType: "Bundle", type: "collection", entry });
      return { issues: issues.filter(({ path }) => path.startsWith("Bundle.entry[1]")) };
    },
  ],
])("a response to %s", (_, check) => {
  it.each(LIMITS.map((row, index) => [row[3], index] as const))(
    "meets the rule %s of item %i",
    (rule, index) => {
      const [, good, bad] = LIMITS[index]!;
      const linkId = `q${index}`;
      expect(rulesOf(check(limits, response("Limits", [answered(linkId, ...good)])))).toEqual([]);
      const result = check(limits, response("Limits", [answered(linkId, ...bad)]));
      expect(rulesOf(result)).toEqual([rule]);
      expect(result.issues[0]!.message).toContain(`"${linkId}"`);
      expect(JSON.stringify(result)).not.toContain("secret");
    },
  );

  it.each([
    [[smoker(false), answered("diet", coding("vegan"))], []],
    [[smoker(false), answered("diet", coding("other"))], ["answer-option"]],
    [[], ["item-required"]],
    [[smoker(true)], ["item-required"]],
    [[smoker(false), { linkId: "medication" }], ["item-required"]],
    [[smoker(false), answered("packs", { valueInteger: 1 })], ["item-disabled"]],
    [[answered("pain", coding("mild")), smoker(false)], ["item-order"]],
    [[smoker(false), smoker(false)], ["item-repeats"]],
    [[smoker(false), answered("other", text("a"))], ["item-unknown"]],
    [[smoker(false), answered("drug", text("a"))], ["item-place"]],
    [
      [smoker(false), answered("medication", text("a"))],
      ["answer-type", "item-required"],
    ],
    [
      [smoker(false), { linkId: "allergy", item: [answered("since", { valueDate: "2020" })] }],
      ["item-place"],
    ],
    [
      [smoker(false), answered("allergy", { ...text("a"), item: [answered("since", text("b"))] })],
      ["answer-type"],
    ],
  ])("has its structure checked, case %#", (items, rules) => {
    expect(rulesOf(check(intake, response("Intake", items)))).toEqual(rules);
  });

  it("only gets a warning for a text that is not the question's", () => {
    const { issues } = check(intake, response("Intake", [{ ...smoker(false), text: "Do you drink?" }]));
    expect(issues.filter(({ rule }) => rule === "item-text")).toMatchObject([{ severity: "warning" }]);
  });

  it("only gets a warning for a missing answer while it is in progress", () => {
    const { issues } = check(intake, response("Intake", [], { status: "in-progress" }));
    expect(issues.filter(({ rule }) => rule === "item-required")).toMatchObject([{ severity: "warning" }]);
  });

  it("has each condition decided within its own occurrence of a group", () => {
    const visit = (kind: string, ...more: object[]) => ({
      linkId: "visit",
      item: [answered("kind", coding(kind)), ...more],
    });
    const why = answered("why", text("a"));
    const rules = (...items: object[]) => rulesOf(check(conditions, response("Conditions", items)));
    expect(rules(visit("urgent", why), visit("planned"))).toEqual([]);
    expect(rules(visit("urgent"), visit("planned", why))).toEqual(["item-required", "item-disabled"]);
    const fare = (valueInteger: number) =>
      rules(answered("age", { valueInteger }), answered("fare", text("a")));
    expect([4, 5, 64, 65].map(fare)).toEqual([[], ["item-disabled"], ["item-disabled"], []]);
  });
});

describe("expressions", () => {
  const aged = (valueInteger: number, linkId: string) =>
    response("Conditions", [answered("age", { valueInteger }), answered(linkId, text("a"))]);

  it("are compiled, with the Questionnaire's variables", () => {
    expect([17, 18].map((age) => rulesOf(validator.validate(aged(age, "work"))))).toEqual([
      ["item-disabled"],
      [],
    ]);
    expect(notesOf(validator.validate(aged(18, "work")))).toEqual([]);
  });

  it("are not checked at run time, or where they need more than the response", () => {
    for (const result of [
      atRunTime(conditions).validate(aged(17, "work")),
      validator.validate(aged(17, "ward")),
    ])
      expect([result.valid, notesOf(result)]).toEqual([
        true,
        [expect.stringMatching(/"(work|ward)" is enabled/)],
      ]);
    expect(
      notesOf(validator.validate(response("Conditions", [answered("score", { valueInteger: 3 })]))),
    ).toEqual(['Of the item "score", its calculatedExpression is not checked.']);
  });
});

describe("finding the Questionnaire", () => {
  const containing = (item: any[], items: any[]) =>
    response("", items, { questionnaire: "#q", contained: [questionnaire("Inner", item, { id: "q" })] });

  it("uses one that is contained", () => {
    const item = [{ linkId: "a", type: "boolean", required: true }];
    expect(rulesOf(validator.validate(containing(item, [])))).toEqual(["item-required"]);
  });

  it("checks the response whichever profile is named", () => {
    for (const profile of [`${CORE}QuestionnaireResponse`, validator.profileUrl("Intake")])
      expect(rulesOf(validator.validate(response("Intake", []), { profile }))).toEqual(["item-required"]);
  });

  it("says so where there is none", () => {
    const result = validator.validate(response("Other", [smoker(true)]));
    expect([result.valid, notesOf(result)]).toEqual([true, [expect.stringContaining("is not loaded")]]);
  });

  it("goes by the version that is named", async () => {
    const release = (version: string, type: string) =>
      questionnaire("Form", [{ linkId: "a", type }], { version });
    const { validate } = await validatorFor(release("1.0.0", "string"), release("2.0.0", "date"));
    const results = ["|1.0.0", "|2.0.0", "", "|3.0.0"].map((pin) =>
      validate(response(`Form${pin}`, [answered("a", text("a"))])),
    );
    expect(results.map(rulesOf)).toEqual([[], ["answer-type"], ["answer-type"], []]);
    expect(notesOf(results[3])).toHaveLength(1);
  });

  it("does not run a costly regular expression that came with the data", () => {
    const item = [{ linkId: "a", type: "string", ...limit("regex", text("(a+)+b")) }];
    const result = validator.validate(containing(item, [answered("a", text("a".repeat(60)))]));
    expect(notesOf(result)).toContainEqual(expect.stringContaining("could take too long"));
  });
});

describe("a Questionnaire itself", () => {
  it("needs conditions that name another item", () => {
    const item = (question: string) => [
      { linkId: "a", type: "string" },
      {
        linkId: "b",
        type: "group",
        ...when(question, "exists", { answerBoolean: true }),
        item: [{ linkId: "c", type: "string" }],
      },
    ];
    const rules = ["a", "b", "c", "d"].map((question) =>
      rulesOf(validator.validate(questionnaire("Form", item(question)))),
    );
    expect(rules).toEqual([[], ["enable-when"], ["enable-when"], ["enable-when"]]);
  });

  it("may not loosen the one that it is derived from", () => {
    const valueCoding = { system: "http://hl7.org/fhir/questionnaire-derivationType", code: "compliesWith" };
    const derived = (item: object) =>
      questionnaire("Form", [item], {
        derivedFrom: [intake.url],
        _derivedFrom: [limit("questionnaire-derivationType", { valueCoding })],
      });
    const items = [
      { type: "boolean" },
      { type: "string" },
      { type: "boolean", repeats: true },
      { linkId: "new", type: "date" },
    ];
    const counts = items.map(
      (item) => rulesOf(validator.validate(derived({ linkId: "smoker", ...item }))).length,
    );
    expect(counts).toEqual([0, 1, 1, 1]);
  });
});

describe("the guard that is made at run time", () => {
  it("takes value sets that come beside the Questionnaire", () => {
    const valueSet = {
      resourceType: "ValueSet",
      url: "http://example.org/vs",
      expansion: { contains: [coding("a").valueCoding] },
    };
    const form = questionnaire("Form", [{ linkId: "a", type: "choice", answerValueSet: valueSet.url }]);
    const wrong = response("Form", [answered("a", coding("b"))]);
    expect([atRunTime(form).is(wrong), atRunTime(form, { resources: [valueSet] }).is(wrong)]).toEqual([
      true,
      false,
    ]);
  });

  it("refuses a response to another Questionnaire, and names the fault of one that cannot be used", () => {
    expect(rulesOf(atRunTime(intake).validate(response("Other", [smoker(false)])))).toEqual([
      "questionnaire-url",
    ]);
    expect(() => atRunTime(questionnaire("Form", [{ linkId: "a", type: "colour" }]))).toThrow(
      "Questionnaire.item[0].type",
    );
  });

  it("never throws, whatever stands anywhere in a response or a contained Questionnaire", () => {
    const items = [
      smoker(true),
      answered("diet", coding("vegan")),
      answered("allergy", { ...text("a"), item: [{ linkId: "since" }] }),
    ];
    const item = [...intake.item, ...limits.item.slice(5, 15)];
    const answers = LIMITS.slice(5, 15).map(([, good], index) => answered(`q${index + 5}`, ...good));
    const value = structuredClone(
      response("", [...items, ...answers], {
        questionnaire: "#q",
        contained: [{ ...intake, item, id: "q" }],
      }),
    );
    let tried = 0;
    const damage = (holder: any) => {
      for (const [key, original] of Object.entries(holder)) {
        for (const wrong of [null, 7, [null], { toString: 1 }]) {
          holder[key] = wrong;
          tried += Number(typeof validator.validate(value).valid === "boolean");
        }
        holder[key] = original;
        if (typeof original === "object") damage(original);
      }
    };
    damage(value);
    expect(tried).toBeGreaterThan(500);
  });

  it("reads a response a number of times that grows linearly with it", () => {
    const readsFor = (visits: number) => {
      let reads = 0;
      const counted = (node: object) =>
        new Proxy(node, { get: (target, key) => (reads++, Reflect.get(target, key)) });
      const visit = () =>
        counted({
          linkId: "visit",
          item: [answered("kind", coding("urgent")), answered("why", text("a"))].map(counted),
        });
      expect(atRunTime(conditions).is(response("Conditions", Array.from({ length: visits }, visit)))).toBe(
        true,
      );
      return reads;
    };
    expect(readsFor(2000)).toBeLessThanOrEqual(10 * readsFor(200));
  });
});
