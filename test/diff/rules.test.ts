import { describe, expect, it } from "vitest";
import { diff } from "../../generator/diff/diff.js";
import { CORE, extension, guideFiles, profile, urlOf, valueSet } from "../support/definitions.js";
import { folderWith } from "../support/project.js";
import { bound, brief, codes, diffOf, releases, slicedBy, SYSTEM } from "./support.js";

type Elements = Record<string, object>;
type Case = [title: string, old: Elements, now: Elements, expected: string[]];

const patient = (elements: Elements, more: object = {}) =>
  profile("Person1", "Patient", { "": {}, ...elements }, more);
const types = (...names: string[]) => ({ type: names.map((code) => ({ code })) });
const targets = (...urls: string[]) => ({ type: [{ code: "Reference", targetProfile: urls }] });
const rule = (key: string, expression: string, severity = "error") => ({
  constraint: [{ key, severity, human: "A rule", expression }],
});
const slice = (name: string, statement: object = {}, system = name): Elements => ({
  [`telecom:${name}`]: statement,
  [`telecom:${name}.system`]: { min: 1, fixedCode: system },
});
const open = { telecom: slicedBy("system") };
const closed = { telecom: slicedBy("system", "closed") };
const uses = (name: string, code = "Extension") => ({ type: [{ code, profile: [urlOf(name)] }] });
const snomed = (...concepts: string[]) => ({
  include: concepts.map((value) => ({
    system: "http://snomed.info/sct",
    filter: [{ property: "concept", op: "is-a", value }],
  })),
});

const AROUND = [
  codes("AB", "a", "b"),
  codes("BA", "b", "a"),
  codes("A", "a"),
  valueSet("Findings", snomed("1")),
  valueSet("MoreFindings", snomed("1", "2")),
  extension("Flag", { "value[x]": types("boolean") }),
  profile("Clinic", "Organization", { name: { min: 1 } }),
  profile("Ward", "Organization", { partOf: { min: 1 } }, { baseDefinition: urlOf("Clinic") }),
  profile("Mrn", "Identifier", { system: { min: 1 } }),
  profile("Passport", "Identifier", { period: { min: 1 } }),
];

const CASES: Case[] = [
  ["an element becomes required", {}, { gender: { min: 1 } }, ["major Patient.gender cardinality writers"]],
  ["an element becomes optional", { gender: { min: 1 } }, {}, ["major Patient.gender cardinality readers"]],
  [
    "an element is prohibited",
    { "name.family": { min: 1 } },
    { name: { max: "0" } },
    ["major Patient.name cardinality writers api"],
  ],
  [
    "a datatype's child, which had its base rules",
    {},
    { "name.given": { max: "1" } },
    ["major Patient.name.given cardinality writers"],
  ],
  ["R4 is restated", {}, { "link.other": { min: 1, max: "1" }, gender: types("code") }, []],
  [
    "a choice narrows",
    {},
    { "deceased[x]": types("boolean") },
    ["major Patient.deceased[x] type writers api"],
  ],
  ["a choice widens", { "deceased[x]": types("boolean") }, {}, ["major Patient.deceased[x] type readers"]],
  [
    "a rule on all variants",
    {},
    { "deceased[x]": rule("d-1", "hasValue()") },
    ["major Patient.deceased[x] invariant writers"],
  ],
  [
    "a rule on one variant",
    {},
    { "deceased[x]": {}, "deceased[x]:deceasedBoolean": { fixedBoolean: true } },
    ["major Patient.deceased[x]:deceasedBoolean fixed writers"],
  ],
  [
    "targets narrow",
    {},
    { generalPractitioner: targets(`${CORE}/Practitioner`) },
    ["major Patient.generalPractitioner target writers"],
  ],
  [
    "a target becomes its parent",
    { managingOrganization: targets(urlOf("Ward")) },
    { managingOrganization: targets(urlOf("Clinic")) },
    ["major Patient.managingOrganization target readers"],
  ],
  [
    "a target is pinned to the version that it has",
    { managingOrganization: targets(urlOf("Clinic")) },
    { managingOrganization: targets(`${urlOf("Clinic")}|1.0.0`) },
    [],
  ],
  [
    "a missing target is pinned",
    { managingOrganization: targets(urlOf("Gone")) },
    { managingOrganization: targets(`${urlOf("Gone")}|2`) },
    ["patch Patient.managingOrganization version"],
  ],
  [
    "a fixed value changes",
    { active: { fixedBoolean: true } },
    { active: { fixedBoolean: false } },
    ["major Patient.active fixed writers readers"],
  ],
  [
    "a fixed primitive becomes a pattern",
    { gender: { fixedCode: "male" } },
    { gender: { patternCode: "male" } },
    [],
  ],
  [
    "a pattern asks more",
    { identifier: { patternIdentifier: { system: SYSTEM } } },
    { identifier: { patternIdentifier: { use: "usual", system: SYSTEM } } },
    ["major Patient.identifier pattern writers"],
  ],
  [
    "a pattern moves to the children",
    { identifier: { patternIdentifier: { system: SYSTEM } } },
    { "identifier.system": { min: 1, fixedUri: SYSTEM } },
    [],
  ],
  [
    "a length shrinks",
    { "name.family": { maxLength: 20 } },
    { "name.family": { maxLength: 10 } },
    ["major Patient.name.family limit writers"],
  ],
  [
    "a least value falls",
    { birthDate: { minValueDate: "1950-01-01" } },
    { birthDate: { minValueDate: "1900-01-01" } },
    ["major Patient.birthDate limit readers"],
  ],
  [
    "a binding becomes required",
    {},
    { maritalStatus: bound("AB") },
    ["major Patient.maritalStatus binding writers"],
  ],
  [
    "a required value set is smaller",
    { maritalStatus: bound("AB") },
    { maritalStatus: bound("A") },
    ["major Patient.maritalStatus binding writers"],
  ],
  [
    "a required value set is larger",
    { maritalStatus: bound("A") },
    { maritalStatus: bound("AB") },
    ["major Patient.maritalStatus binding readers"],
  ],
  [
    "another value set has the same codes",
    { maritalStatus: bound("AB") },
    { maritalStatus: bound("BA") },
    ["patch Patient.maritalStatus binding"],
  ],
  [
    "a value set that cannot be expanded includes more",
    { maritalStatus: bound("Findings") },
    { maritalStatus: bound("MoreFindings") },
    ["major Patient.maritalStatus binding readers"],
  ],
  [
    "one missing value set replaces another",
    { maritalStatus: bound("Gone") },
    { maritalStatus: bound("Lost") },
    ["major Patient.maritalStatus binding writers readers"],
  ],
  [
    "an extensible binding changes",
    { maritalStatus: bound("AB", "extensible") },
    { maritalStatus: bound("A", "extensible") },
    ["minor Patient.maritalStatus binding"],
  ],
  [
    "an example binding changes",
    { "identifier.value": bound("AB", "example") },
    { "identifier.value": bound("A", "example") },
    ["patch Patient.identifier.value binding"],
  ],
  ["an invariant is added", {}, { "": rule("p-1", "name.exists()") }, ["major Patient invariant writers"]],
  ["an invariant is removed", { "": rule("p-1", "name.exists()") }, {}, ["major Patient invariant readers"]],
  ["a warning is added", {}, { "": rule("p-1", "name.exists()", "warning") }, ["minor Patient invariant"]],
  [
    "a warning of R4 becomes an error",
    {},
    { "": { constraint: [{ key: "dom-6", severity: "error" }] } },
    ["major Patient invariant writers"],
  ],
  [
    "an invariant gets another key and layout",
    { "": rule("p-1", "name.exists()") },
    { "": rule("p-2", "name\n.exists( )") },
    ["patch Patient invariant"],
  ],
  [
    "a string in an invariant changes",
    { "": rule("p-1", "id = 'a b'") },
    { "": rule("p-1", "id = 'ab'") },
    ["major Patient invariant writers readers"],
  ],
  ["must-support", {}, { name: { mustSupport: true } }, ["minor Patient.name must-support"]],
  [
    "wording",
    { name: { short: "A", comment: "B  c" } },
    { name: { short: "B", comment: "B c" } },
    ["patch Patient.name wording"],
  ],
  [
    "a required slice is added",
    {},
    { ...open, ...slice("phone", { min: 1 }) },
    ["major Patient.telecom:phone slice writers"],
  ],
  ["an optional slice is added", {}, { ...open, ...slice("phone") }, ["minor Patient.telecom:phone slice"]],
  [
    "an optional slice with rules is added",
    {},
    { ...open, ...slice("phone"), "telecom:phone.use": { min: 1 } },
    ["major Patient.telecom:phone slice writers"],
  ],
  [
    "an optional extension is added",
    {},
    { "extension:flag": { max: "1", ...uses("Flag") } },
    ["minor Patient.extension:flag slice"],
  ],
  [
    "a closed slicing gains a slice",
    { ...closed, ...slice("phone") },
    { ...closed, ...slice("phone"), ...slice("fax") },
    ["major Patient.telecom:fax slice readers"],
  ],
  ["a slice is removed", { ...open, ...slice("phone") }, {}, ["major Patient.telecom:phone slice api"]],
  [
    "a slice is renamed",
    { ...open, ...slice("phone", { min: 1 }) },
    { ...open, ...slice("tel", { min: 1 }, "phone") },
    ["major Patient.telecom:tel renamed api"],
  ],
  [
    "a slicing closes",
    { ...open, ...slice("phone") },
    { ...closed, ...slice("phone") },
    ["major Patient.telecom slicing writers"],
  ],
  [
    "ordered slices swap",
    { telecom: slicedBy("system", "open", { ordered: true }), ...slice("phone"), ...slice("fax") },
    { telecom: slicedBy("system", "open", { ordered: true }), ...slice("fax"), ...slice("phone") },
    ["major Patient.telecom slicing writers readers"],
  ],
  [
    "a slice becomes decidable",
    { telecom: slicedBy("rank"), ...slice("phone", { min: 1 }) },
    { ...open, ...slice("phone", { min: 1 }) },
    ["major Patient.telecom:phone slice writers"],
  ],
  [
    "a common rule is told once",
    { ...open, ...slice("phone") },
    { ...open, "telecom.use": { min: 1 }, ...slice("phone") },
    ["major Patient.telecom.use cardinality writers"],
  ],
  [
    "a minimum that a slice implies is dropped",
    { telecom: { min: 1, ...open.telecom }, ...slice("phone", { min: 1 }) },
    { ...open, ...slice("phone", { min: 1 }) },
    [],
  ],
  [
    "a rule moves into the slices of a closed slicing",
    { ...closed, "telecom.use": { min: 1 }, ...slice("phone") },
    { ...closed, ...slice("phone"), "telecom:phone.use": { min: 1 } },
    [],
  ],
  [
    "a rule moves into a slice of an open one",
    { ...open, "telecom.use": { min: 1 }, ...slice("phone") },
    { ...open, ...slice("phone"), "telecom:phone.use": { min: 1 } },
    ["major Patient.telecom.use cardinality readers"],
  ],
  [
    "all rules move into a new slice",
    { telecom: { min: 1 }, "telecom.system": { min: 1, fixedCode: "phone" } },
    { ...closed, ...slice("phone", { min: 1 }) },
    ["minor Patient.telecom:phone slice"],
  ],
  [
    "a rule moves into a datatype profile",
    { "identifier.system": { min: 1 } },
    { identifier: uses("Mrn", "Identifier") },
    ["patch Patient.identifier type"],
  ],
  [
    "a second datatype profile is allowed",
    { identifier: uses("Mrn", "Identifier") },
    { identifier: { type: [{ code: "Identifier", profile: [urlOf("Mrn"), urlOf("Passport")] }] } },
    ["major Patient.identifier type readers"],
  ],
];

describe("elements", () => {
  it.each(CASES)("%s", async (_, old, now, expected) => {
    const { changes } = await diffOf([patient(old), ...AROUND], [patient(now), ...AROUND]);
    expect(brief(changes)).toEqual(expected);
  });
});

describe("definitions", () => {
  const named = patient({ name: { min: 1 }, gender: { min: 1 } });

  it("finds nothing between equal releases, in either form of the call", async () => {
    const cwd = releases([named], [named]);
    expect(await diff({ old: "old", new: "new", cwd, offline: true })).toMatchObject({
      bump: "none",
      changes: [],
    });
    await expect(diff("old", undefined as any)).rejects.toThrow("two sources");
  });

  it("tells additions from removals", async () => {
    const other = profile("Clinic", "Organization", { name: { min: 1 } });
    expect(await diffOf([named], [named, other])).toMatchObject({
      bump: "minor",
      changes: [{ profile: urlOf("Clinic"), path: "Organization", kind: "added", bump: "minor" }],
    });
    expect(brief((await diffOf([named, other], [named])).changes)).toEqual([
      "major Organization removed writers readers api",
    ]);
  });

  it.each([
    ["name", { name: "Resident" }, ["major Patient renamed api"]],
    ["URL", { url: urlOf("Resident") }, ["major Patient renamed writers readers"]],
    [
      "name and URL",
      { name: "Resident", url: urlOf("Resident") },
      ["major Patient renamed writers readers", "major Patient renamed api"],
    ],
    ["version", { version: "2.0.0" }, ["patch Patient version"]],
    ["date", { date: "2022-08-08" }, ["patch Patient version"]],
  ])("follows a profile whose %s changes", async (_, more, expected) => {
    expect(brief((await diffOf([named], [{ ...named, ...more }])).changes)).toEqual(expected);
  });

  it("sees no change in rules that move into a parent", async () => {
    const parent = profile("Parent", "Patient", { name: { min: 1 } });
    const child = patient({ gender: { min: 1 } }, { baseDefinition: parent.url });
    expect(brief((await diffOf([named], [parent, child])).changes)).toEqual(["minor Patient added"]);
  });

  it("does not let a newcomer take an export's name", async () => {
    const rival = profile("AAA", "Device", { status: { min: 1 } }, { name: named.name });
    expect(brief((await diffOf([named], [named, rival])).changes)).toEqual(["minor Device added"]);
  });

  it.each<[Elements, Elements, string, string]>([
    [
      {},
      { managingOrganization: targets(urlOf("Clinic")) },
      "`managingOrganization` must now point to Clinic. Before, any Organization would do.",
      "Check the resources that you refer to.",
    ],
    [
      { managingOrganization: targets(urlOf("Ward")) },
      { managingOrganization: targets(urlOf("Clinic")) },
      "`managingOrganization` may now point to Clinic. Before, it had to point to Ward.",
      "Check what a reference points to before you use its target.",
    ],
    [
      { "name.given": { min: 1, max: "1" } },
      { "name.given": { max: "3" } },
      "`name.given` is now optional, and may now occur up to 3 times (1..1 → 0..3).",
      "Be ready for it to be missing when you read it.",
    ],
    [
      { ...open, ...slice("phone", { max: "1" }) },
      { ...open, ...slice("phone") },
      "`telecom:phone` may now occur any number of times (0..1 → 0..*).",
      "Be ready for more when you read it. Its builder method now starts with add, not set.",
    ],
    [
      { gender: { fixedCode: "male" } },
      { gender: { fixedCode: "other" } },
      '`gender` must now be "other". Before, it had to be "male".',
      "Update the data that you store or send. Update code that expects the old value.",
    ],
    [
      {},
      { "": rule("p-1", "name.exists()") },
      '`Person1` must now meet the invariant p-1 ("A rule").',
      "Check that the data that you send meets it.",
    ],
  ])("says what changed and what to do: %#", async (old, now, message, advice) => {
    const { changes } = await diffOf([patient(old), ...AROUND], [patient(now), ...AROUND]);
    expect(changes).toMatchObject([{ message, advice }]);
  });

  it("reports the codes that a value set loses at the elements that require it", async () => {
    const strict = patient({
      maritalStatus: bound("Status"),
      "contact.relationship": bound("Status", "extensible"),
    });
    const { changes } = await diffOf([strict, codes("Status", "a", "b")], [strict, codes("Status", "a")]);
    expect(brief(changes)).toEqual([
      "major Patient.maritalStatus binding writers",
      "minor ValueSet value-set",
    ]);
    expect(changes[0]?.message).toContain(`loses the code b of ${SYSTEM}`);
  });

  it("knows that a value set which turns up is now checked", async () => {
    const strict = patient({ maritalStatus: bound("Status") });
    const { changes } = await diffOf([strict], [strict, codes("Status", "a")]);
    expect(brief(changes)).toEqual(["major Patient.maritalStatus binding writers", "minor ValueSet added"]);
  });

  it("compares the contexts of an extension, and comes to an end in one that holds itself", async () => {
    const nested = (min: number, expression: string) =>
      extension(
        "Nest",
        { "extension:inner": uses("Nest"), "value[x]": { min, ...types("string") } },
        { context: [{ type: "element", expression }] },
      );
    const { changes } = await diffOf([nested(0, "Element")], [nested(1, "Patient")]);
    expect(brief(changes)).toEqual([
      "major Extension context writers",
      "major Extension.value[x] cardinality writers",
    ]);
  });

  it("compares logical models, recursive ones too", async () => {
    const model = (more: Elements) =>
      profile(
        "Log",
        "Log",
        {
          "": {},
          entry: { min: 0, max: "*", ...types("BackboneElement") },
          "entry.entry": { min: 0, max: "*", contentReference: "#Log.entry" },
          ...more,
        },
        {
          kind: "logical",
          derivation: "specialization",
          type: urlOf("Log"),
          baseDefinition: `${CORE}/Element`,
        },
      );
    const text = (min: number, max = "1") => ({ min, max, ...types("string") });
    const { changes } = await diffOf(
      [model({ "entry.note": text(0), gone: text(0), tag: text(0) })],
      [model({ "entry.note": text(1), tag: text(0, "*"), extra: text(0) })],
    );
    expect(brief(changes)).toEqual([
      "major Log.entry.note cardinality writers",
      "major Log.tag cardinality writers readers api",
      "minor Log.extra added",
      "major Log.gone removed writers api",
    ]);
  });

  it("counts what a dependency's extensions and targets ask", async () => {
    const dependency = (version: string, min: number) =>
      guideFiles(
        [
          extension("Flag", { "value[x]": { min, ...types("boolean") } }),
          profile("Clinic", "Organization", { name: { min, short: version } }),
        ],
        { name: "example.base", version },
        `packages/base-${version}`,
      );
    const user = patient({ "extension:flag": uses("Flag"), managingOrganization: targets(urlOf("Clinic")) });
    const cwd = folderWith({
      ...{ ...dependency("1.0.0", 0), ...dependency("2.0.0", 1) },
      ...guideFiles([user], { dependencies: { "example.base": "1.0.0" } }, "old"),
      ...guideFiles([user], { dependencies: { "example.base": "2.0.0" } }, "new"),
    });
    const { changes } = await diff("old", "new", { cwd, packagesDirs: ["packages"], offline: true });
    expect(brief(changes)).toEqual([
      "major Patient.extension:flag.value[x] cardinality writers",
      "major Organization.name cardinality writers",
    ]);
  });
});
