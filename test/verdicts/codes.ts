// What value sets and code systems say of their members.
import { observation } from "../guards/support.js";
import { CANONICAL, profile, valueSet } from "../support/definitions.js";
import { casesFor, codeSystem, standard, systemOf, type Topic } from "./cases.js";

const PROPERTY = "http://hl7.org/fhir/concept-properties#";
const TOOLS = systemOf("Tools");
const LOOSE = systemOf("Loose");
const where = (property: string, op: string, value: string, system = TOOLS) => ({
  include: [{ system, filter: [{ property, op, value }] }],
});
const has = (code: string, value: object) => ({ property: [{ code, ...value }] });
const set = (name: string): string => `${CANONICAL}/ValueSet/${name}`;
const stored = (...contains: object[]) => ({ expansion: { timestamp: "2020", contains } });

/** For each value set: its compose, some members, some codes that are not, some that are open, and more of it. */
const SETS: Record<
  string,
  [compose: object | undefined, yes: string, no: string, open?: string, more?: object]
> = {
  ByParentUri: [where("concept", "is-a", "saw"), "saw jigsaw", "drill"],
  ByChildUri: [where("concept", "descendent-of", "drill"), "auger", "drill saw"],
  ByParentFilter: [where("parent", "=", "saw"), "jigsaw", "saw"],
  Children: [where("concept", "child-of", "tool"), "saw", "jigsaw tool"],
  Leaves: [where("concept", "descendent-leaf", "tool"), "jigsaw", "saw"],
  ByUnknownProperty: [where("colour", "=", "red"), "", "", "saw"],
  ByUnknownCode: [where("concept", "is-not-a", "spoon"), "", "", "saw"],
  ByJavaRegex: [where("code", "regex", String.raw`\p{Lower}+saw`), "jigsaw", "saw"],
  BySupplement: [
    where("power", "=", "true"),
    "jigsaw",
    "saw",
    "",
    standard("valueset-supplement", { valueCanonical: systemOf("Powered") }),
  ],
  WithInactive: [{ include: [{ system: TOOLS }] }, "adze flint", "spoon"],
  ActiveOnly: [{ inactive: false, include: [{ valueSet: [set("WithInactive")] }] }, "saw awl", "adze flint"],
  ActiveListed: [
    { inactive: false, include: [{ system: TOOLS, concept: [{ code: "saw" }, { code: "adze" }] }] },
    "saw",
    "adze",
  ],
  OtherVersion: [{ include: [{ system: TOOLS, version: "9.0.0" }] }, "saw", "", "spoon"],
  ThisVersion: [{ include: [{ system: TOOLS, version: "1.0.0" }] }, "saw", "spoon"],
  LockedEarlier: [{ lockedDate: "2010", include: [{ system: TOOLS }] }, "saw", "", "spoon"],
  Modified: [
    { include: [{ system: TOOLS, modifierExtension: [{ url: set("odd"), valueBoolean: true }] }] },
    "",
    "",
    "saw",
  ],
  Stored: [
    undefined,
    "saw",
    "tool",
    "",
    stored({ system: TOOLS, code: "tool", abstract: true, contains: [{ system: TOOLS, code: "saw" }] }),
  ],
  LooseFilter: [where("concept", "is-a", "ALPHA", LOOSE), "Alpha BETA", "gamma"],
  LooseExclude: [
    { include: [{ system: LOOSE }], exclude: [{ system: LOOSE, concept: [{ code: "GAMMA" }] }] },
    "alpha",
    "Gamma gamma",
  ],
  LooseNested: [{ include: [{ valueSet: [set("LooseFilter"), set("LooseExclude")] }] }, "beta", "Gamma"],
  Grammar: [{ include: [{ system: systemOf("Composed") }] }, "a", "", "a+a"],
};

const bound = (name: string) => ({ binding: { strength: "required", valueSet: set(name) } });
const split = (codes = ""): string[] => codes.split(" ").filter(Boolean);

export const codes: Topic = {
  definitions: [
    codeSystem("Tools", {
      version: "1.0.0",
      date: "2020-01-01",
      property: [
        { code: "kindOf", uri: `${PROPERTY}parent`, type: "code" },
        { code: "narrower", uri: `${PROPERTY}child`, type: "Coding" },
        { code: "gone", uri: `${PROPERTY}inactive`, type: "boolean" },
      ],
      concept: [
        { code: "tool", concept: [{ code: "saw" }] },
        { code: "jigsaw", ...has("kindOf", { valueCode: "saw" }) },
        { code: "drill", ...has("narrower", { valueCoding: { system: TOOLS, code: "auger" } }) },
        { code: "auger" },
        { code: "adze", ...has("gone", { valueBoolean: true }) },
        { code: "flint", ...has("status", { valueCode: "retired" }) },
        { code: "awl", ...has("status", { valueCode: "deprecated" }) },
      ],
    }),
    codeSystem("Powered", {
      content: "supplement",
      supplements: TOOLS,
      concept: [{ code: "jigsaw", ...has("power", { valueBoolean: true }) }],
    }),
    codeSystem("Loose", {
      caseSensitive: undefined,
      concept: [{ code: "Alpha", concept: [{ code: "Beta" }] }, { code: "Gamma" }],
    }),
    codeSystem("Composed", { compositional: true, concept: [{ code: "a" }] }),
    ...Object.entries(SETS).flatMap(([name, [compose, , , , more]]) => [
      { ...valueSet(name, compose as object), ...more },
      profile(`In${name}`, "Observation", { "code.coding.code": bound(name) }),
    ]),
    profile("InLooseConcept", "Observation", { code: bound("LooseFilter") }),
  ],
  cases: [
    ...Object.entries(SETS).flatMap(([name, [, yes, no, open]]) => {
      const coded = (code: string) => observation({ code: { coding: [{ code }] } });
      return [
        ...split(yes).flatMap((code) => casesFor(`In${name}`, [`has ${code}`, coded(code)])),
        ...split(no).flatMap((code) =>
          casesFor(`In${name}`, [`lacks ${code}`, coded(code), "binding Observation.code.coding[0].code"]),
        ),
        ...split(open).flatMap((code) =>
          casesFor(`In${name}`, [`may have ${code}`, coded(code), [], `${set(name)} cannot be expanded`]),
        ),
      ];
    }),
    ...casesFor("InLooseConcept", [
      "a coding in any case",
      observation({ code: { coding: [{ system: LOOSE, code: "bETA" }] } }),
    ]),
  ],
};
