import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { CANONICAL, errorsOf, extension, profile, urlOf, valueSet } from "../support/definitions.js";
import { generatedApp } from "../support/generated.js";
import { typeErrors } from "../support/project.js";

const TEXT =
  "*/ globalThis.escaped = 1; /* `${globalThis.escaped = 1}` '\"\\ \u2028\u2029\r\n// @ts-nocheck @__PURE__ {{x}} </script> שלום $& \\u";
const CODE = "*/`${x}`\"'\\";
const ODD_URL = urlOf(`x*/"\${y}'`);

const withName = (name: string, id: string) =>
  profile(name, "Patient", { active: { min: 1 } }, { id, url: urlOf(id) });
const names: [name: string, id: string, exported: string][] = [
  ["class", "a-class", "AClass"],
  ["2ndOpinion", "b", "_2ndOpinion"],
  ["מטופל", "hebrew-patient", "HebrewPatient"],
  ["Twin", "twin-a", "Twin"],
  ["TWIN", "twin-b", "TwinB"],
  ["Twin", "twin-c", "TwinC"],
  ["Patient", "plain", "Patient"],
  ["HumanName", "shadow", "HumanName"],
  ["validate", "val", "Val"],
  ["Partial", "part", "Part"],
  ["index", "idx", "Idx"],
  ["Café au lait", "cafe", "CafeAuLait"],
  ["TwinBuilder", "twin-d", "TwinD"],
  ["NonEmpty", "non", "NonEmpty"],
  ["../../../Escape", "esc", "Escape"],
];

const definitions = [
  ...names.map(([name, id]) => withName(name, id)),
  {
    ...valueSet("Odd", {
      include: [
        {
          system: "urn:odd",
          concept: [{ code: CODE, display: TEXT }, { code: "__proto__" }, { code: "constructor" }],
        },
      ],
    }),
    title: TEXT,
  },
  extension("Tag", { "value[x]": { type: [{ code: "string" }] } }, { description: TEXT }),
  profile(
    "Odd",
    "Patient",
    {
      "": {
        constraint: [
          { key: "odd */ 1", severity: "error", human: TEXT, expression: "name.text != '*/ ${x} `' // */" },
        ],
      },
      ...Object.fromEntries(
        ["מזהה", "1st", "a-b", "aB", "absent", "build"].map((slice, index) => [
          `extension:${slice}`,
          {
            max: "1",
            short: TEXT,
            type: [{ code: "Extension", profile: [index === 0 ? urlOf("Tag") : urlOf(`Other${index}`)] }],
          },
        ]),
      ),
      name: { short: TEXT, definition: TEXT },
      "name.family": { fixedString: TEXT },
      maritalStatus: { binding: { strength: "required", valueSet: `${CANONICAL}/ValueSet/Odd` } },
    },
    { id: "../../../odd", url: ODD_URL, title: TEXT, description: TEXT },
  ),
];

let app: string;
let models: any;
beforeAll(async () => {
  ({ app, models } = await generatedApp(definitions, {}, { title: TEXT, version: "1.0.0\n*/x" }));
});

describe("text from a guide", () => {
  it("stays text", () => {
    const patient = models.Odd.builder()
      .addName({ text: "a" })
      .setMaritalStatus({ coding: [{ system: "urn:odd", code: CODE }] })
      .build();
    expect(globalThis).not.toHaveProperty("escaped");
    expect(models.Odd.url).toBe(ODD_URL);
    expect(patient.name[0].family).toBe(TEXT);
    expect(Object.keys(models.OddValueSet)).toEqual([CODE, "__proto__", "constructor"]);
    const result = models.Odd.validate({ ...patient, name: [{ text: "*/ ${x} `" }] });
    expect(errorsOf(result)).toEqual(["odd */ 1 Patient"]);
    expect(result.issues.find(({ severity }: any) => severity === "error").message).toBe(TEXT);
  });

  it("steers no file out of its workspace", () => {
    expect(readdirSync(app).sort()).toEqual([
      "dist",
      "fhir",
      "guide",
      "igsmith.config.json",
      "igsmith.lock.json",
      "node_modules",
      "package.json",
    ]);
    expect(readdirSync(join(app, "fhir")).sort()).toEqual(["demo", "r4", "runtime"]);
  });

  it("compiles", () => {
    expect(typeErrors(app, ["fhir/demo/src"])).toBe("");
  });
});

describe("names", () => {
  it.each(names)("%s (%s) is exported as %s", (_, id, exported) => {
    expect(models[exported].url).toBe(urlOf(id));
  });

  it("of slices are valid and distinct", () => {
    const methods = Object.keys(Object.getPrototypeOf(models.Odd.builder()));
    expect(methods).toEqual(
      expect.arrayContaining([
        "set_1st",
        "setAB",
        "setExtensionAB",
        "setExtensionAbsent",
        "setBuild",
        expect.stringMatching(/^setX[\da-f]{6}$/),
      ]),
    );
  });
});
