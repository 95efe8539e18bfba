import * as pas from "@davinci-pas/models";
import * as samples from "../samples/davinci-pas-exchange.js";
import { eachTwice, missing, remove, set, simpleExtension, twice, type Suite } from "../vocabulary.js";

const foreign = (path: string) =>
  set(path, { coding: [{ system: "https://example.org/codes", code: "1" }] }, "binding");
const unknownRace = {
  url: "ombCategory",
  valueCoding: { system: "http://terminology.hl7.org/CodeSystem/v3-NullFlavor", code: "UNK" },
};

const personCases = [
  ...eachTwice("extension", ["race", "ethnicity", "birthsex", "sex"]),
  ...["extension:race[0]", "extension:ethnicity[1]"].flatMap((extension) => [
    twice(`${extension}.extension:text[0]`),
    set(`${extension}.extension:ombCategory[1].valueCoding`, "White", "json-type"),
    set(`${extension}.extension:detailed[2].valueCoding`, "Irish", "json-type"),
  ]),
  set("extension:race[0].extension[3]", unknownRace, "us-core-23 extension[0]"),
  set("extension:genderIdentity[4].valueCodeableConcept", "Woman", "json-type"),
  set("extension:tribalAffiliation[5].id", 1, "json-type"),
  ...eachTwice("extension:tribalAffiliation[5].extension", ["tribalAffiliation", "isEnrolled"]),
  set("name[0]", { text: "Maya" }, "us-core-6"),
  set("birthDate", "1980-04", "FullDateRule"),
];

const identifierCases = (...slices: string[]) =>
  [...slices.map((slice) => `:${slice}`), ""].flatMap((slice, index) =>
    eachTwice(`identifier${slice}[${index}].extension`, ["subDepartment", "jurisdiction"]),
  );
const npiCases = [
  set("identifier:NPI[0].value", "1234567890", "us-core-17 identifier[0]"),
  set("identifier:NPI[0].value", "12345678930", "us-core-16 identifier[0]"),
];
const organizationCases = [
  ...npiCases,
  ...identifierCases("NPI", "CLIA", "NAIC", "TIN"),
  set("identifier:CLIA[1].value", "1234567890", "us-core-18 identifier[1]"),
  set("identifier:NAIC[2].value", "1234", "us-core-19 identifier[2]"),
  twice("identifier:TIN[3]"),
  remove("name", "required"),
];

const responseCases = [
  twice("extension:transmissionIdentifiers[0]"),
  set("use", "claim", "pattern"),
  ...eachTwice("item[0].extension", [
    "preAuthIssueDate",
    "preAuthPeriod",
    "previousAuthorizationNumber",
    "administrationReferenceNumber",
    "requestedServiceDate",
    "authorizedItemDetail",
  ]),
  set("item[0].extension:itemTraceNumber[6].valueIdentifier", "t-1", "json-type"),
  set(
    "item[0].extension:authorizedProvider[7].extension[0].valueReference",
    { reference: "Patient/maya" },
    "reference-type",
  ),
  twice("item[0].adjudication[0].extension:reviewAction[0]"),
  ...eachTwice("error[0].extension", ["followupAction", "errorElement", "errorPath"]),
  foreign("error[0].code"),
];
const foreignDiagnosis = foreign("item[0].extension:communicatedDiagnosis[8].valueCodeableConcept");

const bundleCases = [
  remove("timestamp", "required"),
  remove("entry[1].fullUrl", "required", "bundle-full-url"),
];

export const exchangeSuites: Suite[] = [
  {
    profile: pas.PASRequestBundle,
    sample: samples.requestBundle,
    cases: [...bundleCases, remove("identifier", "required"), missing("entry:Claim[0]")],
  },
  {
    profile: pas.PASInquiryRequestBundle,
    sample: samples.inquiryBundle,
    cases: [...bundleCases, missing("entry:Claim[0]"), twice("entry:Claim[0]")],
  },
  {
    profile: pas.PASResponseBundle,
    sample: samples.responseBundle,
    cases: [...bundleCases, missing("entry:ClaimResponse[0]"), twice("entry:ClaimResponse[0]")],
  },
  {
    profile: pas.PASInquiryResponseBundle,
    sample: samples.inquiryResponseBundle,
    cases: [...bundleCases, set("entry:ClaimResponse[0].resource.use", "claim", "pattern")],
  },
  { profile: pas.PASClaimResponseBase, sample: samples.anyResponse, cases: responseCases },
  { profile: pas.PASClaimResponse, sample: samples.response, cases: [...responseCases, foreignDiagnosis] },
  {
    profile: pas.PASClaimInquiryResponse,
    sample: samples.inquiryResponse,
    cases: [...responseCases, twice("item[0].extension:communicatedDiagnosis[8]")],
  },
  {
    profile: pas.PASBeneficiary,
    sample: samples.beneficiary,
    cases: [...personCases, twice("identifier:memberIdentifier[0]")],
  },
  {
    profile: pas.PASSubscriber,
    sample: samples.subscriber,
    cases: [...personCases, twice("extension:militaryStatus[6]")],
  },
  {
    profile: pas.PASCoverage,
    sample: samples.coverage,
    cases: [
      set("status", "draft", "pattern"),
      set("payor[0]", { reference: "Patient/maya" }, "reference-type"),
    ],
    undecidable: ["relationship.coding:X12Code[0]"],
  },
  { profile: pas.PASOrganization, sample: samples.anyOrganization, cases: organizationCases },
  { profile: pas.PASInsurer, sample: samples.insurer, cases: organizationCases },
  { profile: pas.PASRequestor, sample: samples.requestor, cases: organizationCases },
  {
    profile: pas.PASPractitioner,
    sample: samples.practitioner,
    cases: [...npiCases, ...identifierCases("NPI")],
  },
  { profile: pas.PASPractitionerRole, sample: samples.role, cases: [remove("practitioner", "required")] },
  {
    profile: pas.PASEncounter,
    sample: samples.encounter,
    cases: [
      ...eachTwice("extension", ["patientStatus", "nursingHomeResidentialStatus"]),
      set("status", "finished", "fixed"),
    ],
  },
  {
    profile: pas.PASServiceRequest,
    sample: samples.serviceRequest,
    cases: [twice("extension:serviceCodeEnd[0]"), foreign("code")],
  },
  { profile: pas.PASDeviceRequest, sample: samples.deviceRequest, cases: [foreign("codeCodeableConcept")] },
  {
    profile: pas.PASNutritionOrder,
    sample: samples.nutritionOrder,
    cases: [foreign("enteralFormula.baseFormulaType")],
  },
  {
    profile: pas.PASMedicationRequest,
    sample: samples.medicationRequest,
    cases: [
      set("extension:medicationAdherence[0].id", 1, "json-type"),
      ...eachTwice("extension:medicationAdherence[0].extension", ["medicationAdherence", "dateAsserted"]),
      set(
        "extension:medicationAdherence[0].extension:informationSource[2].valueCodeableConcept",
        "Patient",
        "json-type",
      ),
      remove("requester", "us-core-21 $this"),
    ],
    unbreakable: {
      "category:us-core": "It is 0..* in an open slicing, and its one rule is its discriminator.",
    },
  },
  {
    profile: pas.PASCommunicationRequest,
    sample: samples.communicationRequest,
    cases: [
      twice("payload[0].extension:serviceLineNumber[0]"),
      foreign("payload[0].extension:communicatedDiagnosis[1].valueCodeableConcept"),
      foreign("payload[0].extension:contentModifier[2].valueCodeableConcept"),
    ],
  },
  {
    profile: pas.PASTiming,
    sample: samples.timing,
    cases: eachTwice("extension", ["calendarPattern", "deliveryPattern"]),
  },
  {
    profile: pas.ReviewAction,
    sample: samples.reviewAction,
    cases: [
      ...eachTwice("extension", ["code", "number", "secondSurgicalOpinionFlag"]),
      foreign("extension:reasonCode[3].valueCodeableConcept"),
    ],
  },
  {
    profile: pas.ItemAuthorizedProvider,
    sample: samples.provider,
    cases: eachTwice("extension", ["provider", "providerType"]),
  },
  {
    profile: pas.ErrorElement,
    sample: samples.errorElement,
    cases: eachTwice("extension", ["processNote", "error"]),
  },
  simpleExtension(pas.ItemPreAuthIssueDate, samples.issueDate),
  simpleExtension(pas.ItemPreAuthPeriod, samples.period),
  simpleExtension(pas.ItemRequestedServiceDate, samples.serviceDate),
  simpleExtension(pas.ErrorFollowupAction, samples.followup, foreign("valueCodeableConcept")),
  simpleExtension(pas.ErrorPath, samples.errorPath),
  simpleExtension(pas.CommunicatedDiagnosis, samples.diagnosis),
  simpleExtension(pas.MilitaryStatus, samples.military),
  simpleExtension(pas.PatientStatus, samples.patientStatus),
  simpleExtension(pas.InfoChanged, samples.changed),
  simpleExtension(pas.InfoCancelledFlag, samples.cancelled),
  simpleExtension(pas.ServiceLineNumber, samples.lineNumber),
  simpleExtension(pas.ContentModifier, samples.contentModifier),
  simpleExtension(pas.CalendarPattern, samples.calendar),
  simpleExtension(pas.DeliveryPattern, samples.delivery),
];
