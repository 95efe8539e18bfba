import { describe, expect, it } from "vitest";
import { diff } from "../../generator/diff/diff.js";
import { CORE, guideFiles, profile, urlOf } from "../support/definitions.js";
import { CORES, hasFhirPackages } from "../support/fhir-packages.js";
import { folderWith } from "../support/project.js";
import { bound, brief, codes, SYSTEM } from "./support.js";

const R5 = { fhirVersions: ["5.0.0"] };
const to = (...types: string[]) => ({
  type: [{ code: "CodeableReference", targetProfile: types.map((type) => `${CORE}/${type}`) }],
});
const additional = (more: object) => ({
  binding: { additional: [{ purpose: "maximum", valueSet: bound("Few").binding.valueSet, ...more }] },
});
const usage = [
  {
    code: { system: urlOf("P"), code: "Condition.category" },
    valueCodeableConcept: { coding: [{ system: SYSTEM, code: "a" }] },
  },
];
const positions = (size: number) => ({
  name: { slicing: { discriminator: [{ type: "position", path: "$this" }], rules: "open" } },
  "name:first": { min: size, max: String(size) },
  "name:rest": {},
  "name:rest.text": { min: 1 },
});
const atMost = (maxValueInteger64: string) => ({ "photo.size": { maxValueInteger64 } });

describe.skipIf(!hasFhirPackages)("a change to what R5 adds", () => {
  it.each<[string, string, any, any, string[]]>([
    [
      "targets",
      "Condition",
      { evidence: to("Goal", "Flag") },
      { evidence: to("Goal") },
      ["major Condition.evidence.reference target writers"],
    ],
    [
      "a binding",
      "Condition",
      { evidence: bound("Few") },
      { evidence: bound("Many") },
      ["major Condition.evidence.concept binding readers"],
    ],
    [
      "an additional binding",
      "Condition",
      { code: {} },
      { code: additional({}) },
      ["major Condition.code binding writers"],
    ],
    [
      "one with a usage",
      "Condition",
      { code: {} },
      { code: additional({ usage }) },
      ["major Condition.code invariant writers"],
    ],
    [
      "mustHaveValue",
      "Patient",
      { active: { mustHaveValue: true } },
      { active: { valueAlternatives: ["urn:a"] } },
      ["major Patient.active limit readers"],
    ],
    [
      "a longer integer64",
      "Patient",
      atMost("999"),
      atMost("1000"),
      ["major Patient.photo.size limit readers"],
    ],
    [
      "a large integer64",
      "Patient",
      atMost("9007199254740993"),
      atMost("9007199254740992"),
      ["major Patient.photo.size limit writers"],
    ],
    [
      "positions",
      "Patient",
      positions(1),
      positions(2),
      [
        "major Patient.name:first cardinality writers readers api",
        "major Patient.name:first slice writers readers",
        "major Patient.name:rest slice writers readers",
      ],
    ],
  ])("such as %s says whom it breaks", async (_, type, old, now, expected) => {
    const guide = (elements: any) => [
      { ...profile("P", type, elements), fhirVersion: "5.0.0" },
      codes("Few", "a"),
      codes("Many", "a", "b"),
    ];
    const cwd = folderWith({ ...guideFiles(guide(old), R5, "old"), ...guideFiles(guide(now), R5, "new") });
    const { changes } = await diff("old", "new", { cwd, packagesDirs: CORES, offline: true });
    expect(brief(changes)).toEqual(expected);
  });
});
