// What definitions say in standard extensions and rare properties is enforced, or reported as not checked.
import { bundle, invariant, observation, patient, slicedBy } from "../guards/support.js";
import { CANONICAL, CORE, profile, urlOf, valueSet } from "../support/definitions.js";
import { casesFor, inGuide, standard, type Topic } from "./cases.js";

const UCUM = "http://unitsofmeasure.org";
const imposes = (...names: string[]) =>
  standard("structuredefinition-imposeProfile", ...names.map((name) => ({ valueCanonical: urlOf(name) })));
const regex = (valueString: string) => standard("regex", { valueString });
const photo = (attachment: object) => patient({ photo: [attachment] });
const quantity = (value: number, code: string) => ({ value, system: UCUM, code });
const address = (parts: object) => patient({ address: [parts] });
const narrative = (content: string) =>
  patient({
    text: { status: "generated", div: `<div xmlns="http://www.w3.org/1999/xhtml">${content}</div>` },
  });
const transaction = (resource: any) =>
  bundle("transaction", [{ resource, request: { method: "POST", url: resource.resourceType } }]);
const BAD_DIV = "txt-1 Patient.text.div";
const BAD_SUBJECT = "reference-type Bundle.entry[0].resource.subject";

export const statements: Topic = {
  definitions: [
    {
      resourceType: "ImplementationGuide",
      ...{ url: `${CANONICAL}/ImplementationGuide/demo`, name: "Demo", packageId: "example.demo" },
      global: [
        { type: "Location", profile: urlOf("NamedLocation") },
        { type: "Device", profile: urlOf("Nowhere") },
      ],
    },
    profile("NamedLocation", "Location", { name: { min: 1 } }),
    profile("HasGender", "Patient", { gender: { min: 1 } }, imposes("HasBirthDate")),
    profile("HasBirthDate", "Patient", { birthDate: { min: 1 } }, imposes("HasGender")),
    profile("Imposing", "Patient", {}, imposes("HasGender", "Nowhere")),
    profile("ImposingChild", "Patient", {}, { baseDefinition: urlOf("Imposing") }),
    profile(
      "Depending",
      "Patient",
      {},
      standard("structuredefinition-dependencies", { valueCanonical: urlOf("HasGender") }),
    ),
    profile("ImposingOtherType", "Observation", {}, imposes("HasGender")),
    profile("HasSystem", "Identifier", { system: { min: 1 } }),
    profile("ImposingIdentifier", "Identifier", {}, imposes("HasSystem")),
    profile("UsesImposing", "Patient", {
      identifier: { type: [{ code: "Identifier", profile: [urlOf("ImposingIdentifier")] }] },
    }),
    profile("SlicesByImposing", "Bundle", {
      entry: slicedBy("profile", "resource"),
      "entry:patient": { min: 1 },
      "entry:patient.resource": { type: [{ code: "Patient", profile: [urlOf("Depending")] }] },
    }),
    profile("Limited", "Patient", {
      "name.given": standard("minLength", { valueInteger: 2 }),
      photo: {
        extension: [
          ...standard("maxSize", { valueDecimal: 3 }).extension,
          ...standard("mimeType", { valueCode: "image/png" }, { valueCode: "video/*" }).extension,
        ],
      },
      managingOrganization: { type: [{ code: "Reference", versioning: "specific" }] },
      generalPractitioner: { type: [{ code: "Reference", versioning: "independent" }] },
    }),
    profile(
      "LimitedChild",
      "Patient",
      { "name.given": standard("minLength", { valueInteger: 1 }) },
      { baseDefinition: urlOf("Limited") },
    ),
    valueSet("Masses", { include: [{ system: UCUM, concept: [{ code: "g" }, { code: "kg" }] }] }),
    profile("Measured", "Observation", {
      "value[x]": standard("maxDecimalPlaces", { valueInteger: 2 }),
      "referenceRange.low": standard("elementdefinition-allowedUnits", {
        valueCanonical: `${CANONICAL}/ValueSet/Masses`,
      }),
      "referenceRange.high": standard("elementdefinition-allowedUnits", {
        valueCodeableConcept: { coding: [{ system: UCUM, code: "g" }] },
      }),
      "referenceRange.high.value": standard("maxDecimalPlaces", { valueInteger: 0 }),
    }),
    profile("Undecidable", "CarePlan", {
      instantiatesCanonical: { type: [{ code: "canonical", targetProfile: [`${CORE}/Measure`] }] },
      title: { modifierExtension: [{ url: urlOf("odd"), valueBoolean: true }] },
      description: { binding: { strength: "required", description: "Local codes" } },
    }),
    profile("Patterned", "Patient", {
      "address.city": regex(String.raw`\p{L}+(\-\p{L}+)*`),
      "address.state": regex(String.raw`(?i)\p{Alpha}[a-z\_]`),
      "address.postalCode": regex(String.raw`\Q1.\E[\w-.]+`),
      "address.country": regex("[a-z-[aeiou]]+"),
      "address.district": invariant("pat-1", "matchesFull(%resource.name.first().text)"),
    }),
    profile("Referring", "Observation", {
      performer: slicedBy("type", "$this.resolve()"),
      "performer:person": {
        max: "1",
        type: [{ code: "Reference", targetProfile: [`${CORE}/Practitioner`] }],
      },
      subject: invariant("sub-1", "resolve() is Patient"),
    }),
  ],
  cases: [
    ...["Imposing", "ImposingChild", "Depending"].flatMap((name) =>
      casesFor(
        name,
        ["meets a circle of imposed profiles", patient({ gender: "other", birthDate: "2000" })],
        ["misses one that is imposed in turn", patient({ gender: "other" }), "required Patient.birthDate"],
      ),
    ),
    ...casesFor("Imposing", [
      "one that is missing",
      patient({ gender: "other", birthDate: "2000" }),
      [],
      urlOf("Nowhere"),
    ]),
    ...casesFor(
      undefined,
      ["a global profile is met", { resourceType: "Location", name: "a" }],
      ["and holds with no claim", { resourceType: "Location" }, "required Location.name"],
      [
        "in a Bundle too",
        transaction({ resourceType: "Location" }),
        "required Bundle.entry[0].resource.name",
      ],
      ["one that is missing", { resourceType: "Device" }, [], urlOf("Nowhere")],
    ),
    ...casesFor("ImposingOtherType", [
      "cannot be met",
      observation(),
      "resource-type Observation.resourceType",
    ]),
    ...casesFor("UsesImposing", [
      "a datatype",
      patient({ identifier: [{ value: "1" }] }),
      "required Patient.identifier[0].system",
    ]),
    ...casesFor(
      "SlicesByImposing",
      ["in the slice", transaction(patient({ gender: "other", birthDate: "2000" }))],
      ["not in it", transaction(patient({ gender: "other" })), "slice-min Bundle.entry"],
    ),
    ...casesFor(
      "Limited",
      ["long enough", patient({ name: [{ given: ["Al"] }] })],
      [
        "a surrogate pair is one character",
        patient({ name: [{ given: ["Al", "𠮷"] }] }),
        "min-length Patient.name[0].given[1]",
      ],
      ["three bytes", photo({ contentType: "Image/PNG; a=b", data: "YWJj" })],
      ["four bytes", photo({ contentType: "video/mp4", data: "YWJjZA==" }), "max-size Patient.photo[0]"],
      ["a stated size", photo({ url: "http://example.org/a", size: 4 }), "max-size Patient.photo[0]"],
      ["no size", photo({ url: "http://example.org/a" }), [], "neither data nor a size"],
      ["another content type", photo({ contentType: "image/gif" }), "mime-type Patient.photo[0].contentType"],
      [
        "versions as asked",
        patient({
          managingOrganization: { reference: "Organization/1/_history/2" },
          generalPractitioner: [{ reference: "Organization/1" }],
        }),
      ],
      [
        "no version",
        patient({ managingOrganization: { reference: "Organization/1" } }),
        "reference-version Patient.managingOrganization.reference",
      ],
      [
        "a version",
        patient({ generalPractitioner: [{ reference: "Organization/1/_history/2" }] }),
        "reference-version Patient.generalPractitioner[0].reference",
      ],
    ),
    ...casesFor("LimitedChild", [
      "cannot loosen",
      patient({ name: [{ given: ["A"] }] }),
      "min-length Patient.name[0].given[0]",
    ]),
    ...casesFor(
      "Measured",
      ["two places", observation({ valueQuantity: quantity(1.25, "g") })],
      [
        "three",
        observation({ valueQuantity: quantity(1.255, "g") }),
        "decimal-places Observation.valueQuantity",
      ],
      [
        "an exponent",
        observation({ valueQuantity: quantity(1e-7, "g") }),
        "decimal-places Observation.valueQuantity",
      ],
      [
        "allowed units",
        observation({ referenceRange: [{ low: quantity(1, "kg"), high: quantity(2000, "g") }] }),
      ],
      [
        "other units",
        observation({ referenceRange: [{ low: quantity(1, "mg"), high: quantity(1.5, "kg") }] }),
        [
          "binding Observation.referenceRange[0].low",
          "binding Observation.referenceRange[0].high",
          "decimal-places Observation.referenceRange[0].high.value",
        ],
      ],
    ),
    ...(
      [
        [{ instantiatesCanonical: [urlOf("a")] }, "points to Measure"],
        [{ title: "a" }, urlOf("odd")],
        [{ description: "a" }, "names no value set"],
      ] as const
    ).flatMap(([more, says]) =>
      casesFor("Undecidable", [
        says,
        { resourceType: "CarePlan", status: "active", intent: "plan", subject: { display: "a" }, ...more },
        [],
        says,
      ]),
    ),
    ...casesFor(
      "Patterned",
      ["Java's syntax", address({ city: "Ürün-Çay", state: "A_", postalCode: "1.a-b" })],
      ["the text of a class", address({ city: "p{L}" }), "regex Patient.address[0].city"],
      ["a quoted dot", address({ postalCode: "12a" }), "regex Patient.address[0].postalCode"],
      ["a class that dialects read differently", address({ country: "1" }), [], "subtracts"],
      [
        "a pattern from the data",
        { ...address({ district: "É-a" }), name: [{ text: String.raw`\p{Lu}\-\p{Lower}` }] },
      ],
      [
        "one that is not met",
        { ...address({ district: "é" }), name: [{ text: String.raw`\p{Lu}` }] },
        "pat-1 Patient.address[0].district",
      ],
    ),
    ...inGuide(
      casesFor(
        undefined,
        [
          "a search for the right type",
          transaction(observation({ subject: { reference: "Group?url=http://example.org/Encounter/1" } })),
        ],
        [
          "a search for another",
          transaction(observation({ subject: { reference: "Encounter?url=http://example.org/Patient/1" } })),
          BAD_SUBJECT,
        ],
        [
          "an absolute search",
          transaction(observation({ subject: { reference: "http://example.org/fhir/Encounter?a=1" } })),
          BAD_SUBJECT,
        ],
        [
          "a search that contradicts type",
          transaction(observation({ subject: { reference: "Group?a=1", type: "Patient" } })),
          BAD_SUBJECT,
        ],
      ),
    ),
    ...casesFor(
      "Referring",
      [
        "discriminators read each form",
        observation({
          performer: [
            { reference: "Practitioner/1/_history/2" },
            { type: `${CORE}/Practitioner`, display: "a" },
          ],
        }),
        "slice-max Observation.performer",
      ],
      ["an invariant reads the type", observation({ subject: { reference: "Patient/1" } })],
      [
        "and refuses another",
        observation({ subject: { reference: "Group/1" } }),
        "sub-1 Observation.subject",
      ],
      [
        "but not a reference with none",
        observation({ subject: { reference: "urn:oid:1.2.3" } }),
        [],
        "sub-1 is not checked",
      ],
    ),
    ...casesFor(
      undefined,
      ["an entity", narrative("a&nbsp;b"), BAD_DIV, "the entity &nbsp; is not allowed"],
      ["an entity in an attribute", narrative('<b title="&Eacute;">a</b>'), BAD_DIV, "&Eacute;"],
      ["an ampersand", narrative("a & b"), BAD_DIV, "a bare &"],
      ["an element", narrative("<font>a</font>"), BAD_DIV, "the element font is not allowed"],
      ["text that looks like one", narrative("a <Noa Levi>"), BAD_DIV, "(an element is not allowed)"],
      [
        "an address that looks like one",
        narrative("a <noa@example.org>"),
        BAD_DIV,
        "(an element is not allowed)",
      ],
      [
        "an attribute",
        narrative('<p onclick="a()">a</p>'),
        BAD_DIV,
        "the attribute onclick is not allowed on p",
      ],
      ["a script link", narrative('<a href="javascript:a()">a</a>'), BAD_DIV, "href holds a script"],
      [
        "a block in a paragraph",
        narrative("<p><ul><li>a</li></ul></p>"),
        BAD_DIV,
        "the element ul is not allowed in p",
      ],
      ["an open tag", narrative("a<br>"), BAD_DIV, "br is not closed"],
      ["no namespace", patient({ text: { status: "generated", div: "<div>a</div>" } }), BAD_DIV, "xmlns"],
    ),
  ],
};
