// One small guide in each FHIR version.
import { CANONICAL, CORE, guideFiles, profile, urlOf, valueSet } from "../support/differentials.js";

export const NUMBERS = { R4: "4.0.1", R4B: "4.3.0", R5: "5.0.0" };
export type Version = keyof typeof NUMBERS;

export const SYSTEM = "http://example.org/drugs";

/** The files of the package `example.<folder>`, in that folder. */
export const guideIn = (version: Version, folder: string, definitions: any[], manifest: object = {}) =>
  guideFiles(
    definitions.map((item) => (item.fhirVersion ? { ...item, fhirVersion: NUMBERS[version] } : item)),
    { name: `example.${folder}`, fhirVersions: [NUMBERS[version]], ...manifest },
    folder,
  );

export const born = (name: string) => profile(name, "Patient", { birthDate: { min: 1 } });

const drugs = valueSet("Drugs", { include: [{ system: SYSTEM, concept: [{ code: "a" }, { code: "b" }] }] });
const fromDrugs = { binding: { strength: "required", valueSet: drugs.url } };

const server = (name: string, type: string, more: object = {}) => ({
  ...{ resourceType: "CapabilityStatement", name, url: `${CANONICAL}/CapabilityStatement/${name}` },
  status: "active",
  rest: [
    {
      mode: "server",
      interaction: [{ code: "transaction" }],
      resource: [{ type, interaction: ["read", "create", "search-type"].map((code) => ({ code })), ...more }],
    },
  ],
});

const intake = (name: string, choice: object) => ({
  ...{ resourceType: "Questionnaire", name, url: `${CANONICAL}/Questionnaire/${name}`, status: "active" },
  item: [
    { linkId: "drug", required: true, answerValueSet: drugs.url, ...choice },
    { linkId: "scan", type: "attachment" },
  ],
});

export const R4B_DEFINITIONS = [
  drugs,
  born("MiddlePatient"),
  profile("Topic", "SubscriptionTopic", { title: { min: 1 } }),
  server("MiddleServer", "SubscriptionTopic", { profile: urlOf("Topic") }),
  intake("MiddleIntake", { type: "choice" }),
];

export const R5_DEFINITIONS = [
  drugs,
  born("NewPatient"),
  profile("Pictured", "Patient", { photo: { min: 1 }, "photo.data": { min: 1 }, "photo.size": { min: 1 } }),
  profile("Statement", "MedicationStatement", { medication: fromDrugs, category: fromDrugs }),
  profile("Visit", "Encounter", { actualPeriod: { min: 1 } }),
  profile("Searchable", "SearchParameter", { expression: { min: 1 } }),
  profile("Records", "Bundle", { entry: { min: 1 }, type: { fixedCode: "collection" } }),
  {
    ...{ resourceType: "OperationDefinition", url: `${CANONICAL}/OperationDefinition/count`, code: "count" },
    ...{ kind: "operation", system: false, type: true, instance: false, resource: ["Encounter"] },
    parameter: [
      { use: "in", name: "about", min: 0, max: "1", type: "Element", allowedType: ["string", "Coding"] },
      { use: "out", name: "total", min: 1, max: "1", type: "integer64" },
    ],
  },
  server("NewServer", "Encounter", {
    profile: urlOf("Visit"),
    searchParam: [{ name: "subject", type: "reference" }],
    operation: [{ name: "count", definition: `${CANONICAL}/OperationDefinition/count` }],
  }),
  intake("NewIntake", { type: "coding", answerConstraint: "optionsOnly" }),
];

/** Read as R4, `mustHaveValue` would be the text "true". */
export const R5_XML_PROFILE = `<StructureDefinition xmlns="http://hl7.org/fhir">
  <url value="${urlOf("Valued")}"/><name value="Valued"/><status value="active"/><fhirVersion value="5.0.0"/>
  <kind value="resource"/><abstract value="false"/><type value="Patient"/>
  <baseDefinition value="${CORE}/Patient"/><derivation value="constraint"/>
  <differential>
    <element id="Patient.birthDate"><path value="Patient.birthDate"/><mustHaveValue value="true"/></element>
  </differential>
</StructureDefinition>`;
