import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { loadLibrary, parseResource, readExamples } from "../../generator/load/index.js";
import { errorsOf } from "../support/definitions.js";
import { folderWith, igsmith, linkWorkspaces, typeErrors } from "../support/project.js";

/** Generates the Questionnaires of a published guide, compiles them, and checks the guide's responses and `example()`. */
export async function expectQuestionnairesToWork(source: string, questionnaires: number, responses: number) {
  const library = await loadLibrary({ sources: [source], offline: true });
  const include = library
    .guideOf(source)
    .list("Questionnaire")
    .map(({ resource }) => resource.url);
  const app = folderWith({
    "package.json": { type: "module" },
    "igsmith.config.json": { version: 1, offline: true, guides: [{ source, name: "@demo/models", include }] },
    "entry.js": 'export * from "@demo/models";\nexport { example } from "@demo/models/testing";',
  });
  const { status, stderr } = igsmith(["generate"], { cwd: app });
  expect(status, stderr).toBe(0);
  linkWorkspaces(app);
  expect(typeErrors(app, ["fhir/demo/src"])).toBe("");

  const { example, validate, ...exported } = await import(pathToFileURL(join(app, "entry.js")).href);
  const typed = Object.values<any>(exported).filter(({ answers }) => answers);
  expect(typed.map((each) => each.is(example(each)))).toEqual(Array(questionnaires).fill(true));
  const examples = (await readExamples(source))
    .filter(({ file }) => file.includes("QuestionnaireResponse-"))
    .map(({ file, bytes }) => parseResource(bytes, file));
  expect(examples.map((response) => errorsOf(validate(response)))).toEqual(Array(responses).fill([]));
}
