// Several versions of a definition, side by side in one guide.
import { bundle, entryOf, observation, patient } from "../guards/support.js";
import { extension, guideFiles, profile, urlOf } from "../support/definitions.js";
import { casesFor, inGuide, simpleExtension, uses, withExtension, type Topic } from "./cases.js";

const bed = (value: object) => withExtension("Bed", value);
const [TEXT, NUMBER] = [{ valueString: "a" }, { valueInteger: 1 }];
const claims = (...names: string[]) => ({ meta: { profile: names.map(urlOf) } });
const only = (expression: string) => ({ context: [{ type: "element", expression }] });
const wrongType = (path: string, key: string) => `choice-type ${path}.extension[0].${key}`;
const withSubject = (more: object) =>
  observation({ subject: { reference: "#a" }, contained: [patient({ id: "a", ...more })] });

export const versions: Topic = {
  definitions: [
    simpleExtension("Bed", "string", { version: "1.0.0" }),
    simpleExtension("Bed", "integer", { version: "2.0.0", ...only("Patient") }),
    extension("Stay", { "extension:bed": uses("Bed|1.0.0") }),
    profile("OldBed", "Patient", { "extension:bed": uses("Bed|1.0.0"), "extension:stay": uses("Stay") }),
    profile("OldBedChild", "Patient", {}, { baseDefinition: urlOf("OldBed") }),
    profile("LatestBed", "Patient", { "extension:bed": uses("Bed") }),
    profile("BothBeds", "Patient", {
      "extension:bed": uses("Bed|2.0.0"),
      "birthDate.extension:bed": uses("Bed|1.0.0"),
      "contact.extension:bed": uses("Bed|2.0.0"),
    }),
    profile("OldBedBundle", "Bundle", {
      "entry.resource": { type: [{ code: "Patient", profile: [urlOf("OldBed")] }] },
    }),
    profile("Person", "Patient", { gender: { min: 1 } }, { version: "1.2.3" }),
    profile("Person", "Patient", { birthDate: { min: 1 } }, { version: "2.0.0" }),
    profile("OfOldPerson", "Observation", {
      subject: { type: [{ code: "Reference", targetProfile: [urlOf("Person|1.2.3")] }] },
    }),
  ],
  cases: [
    ...["OldBed", "OldBedChild"].flatMap((name) =>
      casesFor(
        name,
        ["its version", patient(bed(TEXT))],
        ["the later one", patient(bed(NUMBER)), wrongType("Patient", "valueInteger")],
      ),
    ),
    ...casesFor("OldBed", ["within another extension", patient(withExtension("Stay", bed(TEXT)))]),
    ...casesFor(
      "LatestBed",
      ["its version", patient(bed(NUMBER))],
      ["the earlier one", patient(bed(TEXT)), wrongType("Patient", "valueString")],
    ),
    ...casesFor(
      "BothBeds",
      ["each in its place", patient({ ...bed(NUMBER), _birthDate: bed(TEXT) })],
      [
        "swapped",
        patient({ ...bed(TEXT), _birthDate: bed(NUMBER) }),
        [wrongType("Patient", "valueString"), wrongType("Patient.birthDate", "valueInteger")],
      ],
      [
        "the version's context",
        patient({ contact: [{ name: { text: "a" }, ...bed(NUMBER) }] }),
        "extension-context Patient.contact[0].extension[0]",
      ],
    ),
    ...casesFor("OldBedBundle", [
      "an entry that claims nothing",
      bundle("collection", [entryOf(patient({ id: "a", ...bed(TEXT) }))]),
    ]),
    ...inGuide(
      casesFor(
        "OfOldPerson",
        ["a target", withSubject({ gender: "other" })],
        [
          "one of the later version",
          withSubject({ birthDate: "2000" }),
          "required Observation.contained[0].gender",
        ],
      ),
    ),
    ...casesFor(
      undefined,
      ["with no profile, the latest", patient(bed(TEXT)), wrongType("Patient", "valueString")],
      ["a claim pins the extension", patient({ ...claims("OldBed"), ...bed(TEXT) })],
      ["a claim with no version", patient(claims("Person")), "required Patient.birthDate"],
      ["a claim of a version", patient(claims("Person|1.2.3")), "required Patient.gender"],
      ["a claim of a minor version", patient(claims("Person|1.2")), "required Patient.gender"],
      [
        "a claim of a version that is missing",
        patient({ ...claims("Person|3.0.0"), birthDate: "2000" }),
        [],
        "not loaded, so 2.0.0 is used",
      ],
      [
        "a claim of the package's version",
        patient({ ...claims("OldBed|0.9.0") }),
        [],
        "not loaded, so 1.0.0 is used",
      ],
    ),
  ],
};

const base = (version: string, code: string, required: string) =>
  guideFiles(
    [
      simpleExtension("Room", code, { version }),
      profile("Resident", "Patient", { [required]: { min: 1 } }, { version }),
    ],
    { name: "example.base", version },
    `packages/base-${version}`,
  );
const guide = (name: string, version: string) =>
  guideFiles(
    [
      profile(`${name}Named`, "Patient", { "extension:room": uses("Room") }),
      profile(`${name}Plain`, "Patient", {}),
      profile(`${name}Target`, "Observation", {
        subject: { type: [{ code: "Reference", targetProfile: [urlOf("Resident")] }] },
      }),
    ],
    { name: `example.${name.toLowerCase()}`, dependencies: { "example.base": version } },
    name,
  );

/** The guides Old and New, which depend on different versions of one package. */
export const TWO_GUIDES = {
  ...base("1.0.0", "string", "gender"),
  ...base("2.0.0", "integer", "birthDate"),
  ...guide("Old", "1.0.0"),
  ...guide("New", "2.0.0"),
};
