import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { diff } from "../../generator/diff/diff.js";
import { decimal, toJson } from "../../packages/runtime/src/json/index.js";
import { open } from "../editor/editor.js";
import { errorsOf, guideFiles, valueSet } from "../support/definitions.js";
import { generatedApp } from "../support/generated.js";
import { folderWith, igsmith, linkWorkspaces, typeErrors, writeFiles } from "../support/project.js";
import { repository } from "../support/shared.js";
import {
  answered,
  coding,
  extensions,
  fhirPath,
  intake,
  questionnaire,
  response,
  SYSTEM,
  UCUM,
  when,
} from "./support.js";

const TYPES = ["boolean", "integer", "string", "choice"];
const large = questionnaire(
  "Large",
  Array.from({ length: 1000 }, (_, index) => ({
    linkId: `q${index}`,
    text: `Question ${index}`,
    type: TYPES[index % 4],
    required: index % 4 === 0,
    answerOption: index % 4 === 3 ? [coding("a"), coding(`b${index}`)] : undefined,
  })),
);

const demanding = questionnaire(
  "Demanding",
  [
    { type: "string", ...when("q1", "=", { answerBoolean: false }) },
    { type: "boolean" },
    { type: "string", ...extensions({ regex: { valueString: "[A-Z]{2}\\d{4}" } }) },
    { type: "integer", ...extensions({ minValue: { valueDecimal: 17.5 } }) },
    { type: "date", ...extensions({ maxValue: { valueDate: "1999-12-31" } }) },
    {
      type: "quantity",
      ...extensions({ "sdc:minQuantity": { valueQuantity: { value: 3, system: UCUM, code: "kg" } } }),
    },
    {
      type: "choice",
      repeats: true,
      answerValueSet: "http://hl7.org/fhir/ValueSet/administrative-gender",
      ...extensions({ "questionnaire-minOccurs": { valueInteger: 2 } }),
    },
    {
      type: "group",
      item: [
        { linkId: "note", type: "display" },
        { linkId: "constructor", type: "url" },
      ],
    },
    { type: "attachment", ...extensions({ mimeType: { valueCode: "application/pdf" } }) },
    {
      type: "time",
      ...extensions({ "sdc:enableWhenExpression": fhirPath("item.where(linkId = 'q3').answer.value > 10") }),
    },
    { type: "reference", ...when("q1", "=", { answerBoolean: true }) },
  ].map((item, index) => ({ linkId: `q${index}`, required: true, ...item })),
);

const broken = questionnaire("Broken", [
  { linkId: "a", type: "string" },
  { linkId: "a", type: "date" },
]);
const namesake = [
  valueSet("Diet", { include: [{ system: SYSTEM, concept: [{ code: "a" }] }] }),
  questionnaire("Diet", [{ linkId: "a", type: "string" }]),
];

let app: string, models: any, example: any;
beforeAll(async () => {
  ({ app, models } = await generatedApp([intake, large, demanding, broken, ...namesake]));
  writeFiles(app, { "dist/testing.js": 'export * from "@demo/models/testing";' });
  ({ example } = await import(pathToFileURL(join(app, "dist/testing.js")).href));
});

describe("the builder", () => {
  const start = () => models.Intake.builder().setStatus("completed").answer("smoker", false);

  it("puts answers in the order of the Questionnaire, and makes a code its Coding", () => {
    const built = start()
      .answer("diet", "raw")
      .answer("pain", "mild")
      .answer("packs", 2)
      .answer("smoker", true)
      .build();
    expect(built).toStrictEqual(
      response("Intake", [
        { ...answered("smoker", { valueBoolean: true }), text: "Do you smoke?" },
        { ...answered("packs", { valueInteger: 2 }), text: "How many packs a day?" },
        {
          ...answered("pain", { valueCoding: { system: SYSTEM, code: "mild", display: "Mild" } }),
          text: "How bad is the pain?",
        },
        answered("diet", { valueString: "raw" }),
      ]),
    );
    expect(models.Intake.answers(start().answer("diet", "vegan").build()).diet).toEqual(
      coding("vegan").valueCoding,
    );
  });

  it("nests groups, repeats and items below answers", () => {
    const built = start()
      .answer("allergy", "nuts")
      .answer("since", "2001")
      .answer("allergy", ["soy", "eggs"])
      .answer("dose", 1)
      .answer("drug", "a")
      .answer("drug", "b")
      .next("medication")
      .answer("dose", 3)
      .answer("drug", "c")
      .next("medication")
      .build();
    expect(built.item.at(-1).answer[0]).toEqual({
      valueString: "nuts",
      item: [answered("since", { valueDate: "2001" })],
    });
    expect(models.Intake.answers(built)).toStrictEqual({
      smoker: false,
      medication: [{ drug: "a", dose: 1 }, { drug: "b" }, { drug: "c", dose: 3 }],
      drug: ["a", "b", "c"],
      dose: [1, 3],
      allergy: ["nuts", "soy", "eggs"],
      since: ["2001"],
    });
  });

  it("edits a copy of a response, and leaves earlier builders alone", () => {
    const base = start().setId("one");
    const original = base.answer("drug", "a").build();
    const edited = models.Intake.builder(original).remove("drug").build();
    expect(edited).toStrictEqual(base.build());
    expect(original.item).toHaveLength(2);
  });

  it("keeps the digits of a decimal", () => {
    const built = start().answer("drug", "a").answer("dose", decimal("1.50")).build();
    expect(toJson(models.Intake.builder(built).answer("pain", "mild").build())).toContain(
      '"valueDecimal":1.50',
    );
  });

  it("refuses what the guard refuses, and names a link id that does not exist", () => {
    expect(() => start().answer("packs", 2).build()).toThrow(/"packs" is not enabled/);
    expect(() => start().answer("smoke", true)).toThrow('no item with the link id "smoke"');
  });
});

describe("the package", () => {
  it("checks a response against the Questionnaire that it names, as the command line does", () => {
    const wrong = response("Intake", [answered("smoker", { valueString: "yes" })]);
    expect(errorsOf(models.validate(wrong))).toEqual(["answer-type QuestionnaireResponse.item[0].answer[0]"]);
    writeFiles(app, { "wrong.json": wrong });
    const { status, stdout } = igsmith(["validate", "wrong.json"], { cwd: app });
    expect([status, stdout]).toEqual([1, expect.stringContaining('valueBoolean for the item "smoker"')]);
  });

  it("gives an example that meets limits and conditions", () => {
    const answers = models.Demanding.answers(example(models.Demanding));
    expect(Object.keys(answers).sort()).toEqual([
      "constructor",
      "q0",
      "q1",
      "q2",
      "q3",
      "q4",
      "q5",
      "q6",
      "q8",
      "q9",
    ]);
    expect(example(models.Large, { id: "one" })).toMatchObject({ id: "one", item: { length: 250 } });
  });

  it("leaves out a faulty Questionnaire alone, and takes no name from another export", () => {
    expect(models.Broken).toBeUndefined();
    expect([models.Diet.builder, models.DietQuestionnaire.url]).toEqual([undefined, namesake[1].url]);
    const { status, stderr } = igsmith(["generate", "--strict"], { cwd: app });
    expect([status, stderr]).toEqual([2, expect.stringContaining('an earlier item has the linkId "a"')]);
  });

  it("has a constraint lock that a later release is compared with", async () => {
    const changed = { ...intake, item: intake.item.slice(0, -1) };
    writeFiles(app, guideFiles([changed, large, demanding, ...namesake], {}, "next"));
    const { changes } = await diff("fhir/demo/constraints.lock.json", "next", { cwd: app, offline: true });
    expect(changes.map(({ path }) => path)).toEqual([
      "Questionnaire.item:allergy",
      "Questionnaire.item:since",
    ]);
  });
});

describe("the types", () => {
  const IMPORTS = 'import { Intake, Large } from "@demo/models";\n';

  it("refuse a wrong or unfinished response, also among 1,000 items", () => {
    const calls = Array.from({ length: 250 }, (_, index) => `.answer("q${index * 4}", true)`);
    const manual = readFileSync(join(repository, "docs/questionnaires.md"), "utf8")
      .match(/(?<=^```typescript\n)[^]*?(?=^```)/gm)!
      .join("\n");
    writeFiles(app, {
      "manual.ts": manual.replace("@example/models", "@demo/models"),
      "types.ts": `${IMPORTS}
        import { example } from "@demo/models/testing";
        import type { QuestionnaireResponse } from "fhir/r4.js";
        const done = Intake.builder().setStatus("completed");
        const built: QuestionnaireResponse = done.answer("smoker", true).setId("a").answer("pain", "mild").answer("diet", "raw").build();
        const packs: number | undefined = Intake.answers(Intake.parse(built)).packs;
        const pain: "mild" | "severe" | undefined = Intake.answers(example(Intake)).pain?.code;
        const drug: string | undefined = Intake.answers(built).medication?.[0]?.drug;
        Intake.builder().setStatus("in-progress").build();
        Intake.builder(built).answer("allergy", ["a", "b"]).next("medication").build();
        // @ts-expect-error
        done.build();
        // @ts-expect-error
        done.answer("smoker", true).remove("smoker").build();
        // @ts-expect-error
        Intake.builder().answer("smoker", true).build();
        // @ts-expect-error
        Intake.builder().setStatus("in-progress").setStatus("completed").build();
        // @ts-expect-error
        done.answer("smoker", "yes");
        // @ts-expect-error
        done.answer("pain", "other");
        // @ts-expect-error
        done.answer("pain", { system: "${SYSTEM}", code: "other" });
        // @ts-expect-error
        done.answer("medication", "a");
        const half = Large.builder().setStatus("completed")${calls.slice(0, 125).join("")};
        const most = half${calls.slice(125, -1).join("")}.answer("q999", "b999");
        most${calls.at(-1)}.build();
        // @ts-expect-error
        most.build();`,
    });
    expect(typeErrors(app, ["types.ts", "manual.ts", "fhir/demo/src"])).toBe("");
    expect(typeErrors(app, ["types.ts"], "typescript")).toBe("");
  });

  const editing = (line: string) => open(IMPORTS + line, join(app, "editor.ts"));

  it("complete link ids and options", () => {
    expect(editing('Intake.builder().answer("‸').completions()).toEqual([
      "allergy",
      "diet",
      "dose",
      "drug",
      "packs",
      "pain",
      "since",
      "smoker",
    ]);
    expect(editing('Intake.builder().answer("pain", "‸")').completions()).toEqual(["mild", "severe"]);
    expect(editing('Intake.builder().answer("diet", "‸")').completions()).toEqual(["kosher", "vegan"]);
    expect(editing('Large.builder().answer("‸').completions()).toHaveLength(1000);
  });

  it("show the question's text in the hover, and what is missing in the error", () => {
    expect(editing('Intake.builder().ans‸wer("packs", 2)').hover().docs).toMatch(/^How many packs a day\?/);
    expect(editing('Intake.builder().ans‸wer("pain", "mild")').hover().signature).toContain(
      "How bad is the pain? (mild: Mild)",
    );
    expect(editing("Intake.answers({}).smo‸ker").hover().docs).toMatch(/^Do you smoke\?/);
    expect(editing('‸Intake.builder().setStatus("completed").build()').errors().join()).toContain(
      'MissingRequired<"smoker">',
    );
  });
});

it("follows patches, include and a changed Questionnaire in the folder layout", () => {
  const patches = [{ definition: "Broken", element: "a", set: { linkId: "b" } }];
  const guides = [{ source: "guide", name: "@demo/models", include: ["Broken", "Demanding"], patches }];
  const folder = folderWith({
    ...guideFiles([intake, broken, demanding]),
    "package.json": { type: "module" },
    "igsmith.config.json": { version: 1, offline: true, layout: "folder", out: "src", guides },
    "main.ts":
      'import { Broken } from "./src/demo/index.js";\nBroken.builder().answer("b", "2020").answer("a", "a");',
    "none/.keep": "",
  });
  const generated = () => {
    const { status, stderr } = igsmith(["generate", "--strict"], { cwd: folder });
    expect(status, stderr).toBe(0);
    return ["index", "Broken"]
      .map((name) => readFileSync(join(folder, `src/demo/${name}.ts`), "utf8"))
      .join();
  };
  expect(generated()).not.toContain("Intake");
  writeFiles(folder, guideFiles([intake, { ...broken, title: "Mended" }, demanding]));
  expect(generated()).toContain("Mended");
  linkWorkspaces(folder, "none");
  expect(typeErrors(folder, ["main.ts"])).toBe("");
});
