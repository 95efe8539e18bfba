import * as uapi from "@uapi/models";
import { eachTwice, missing, remove, set, simpleExtension, twice, type Suite } from "../vocabulary.js";
import * as samples from "../samples/uapi.js";

const product = "insurance[0].item[0].productOrService.coding";
const medication = "medicationCodeableConcept.coding";
const tooLong = (path: string, most: number) => set(path, "x".repeat(most + 1), "uapi-length");
const unofficial = set("identifier[0].use", "usual", "uapi-official-identifier $this");
/** A second header or Parameters, at `index`, to which nothing in the message refers. */
const strayCopies = (index: number) =>
  ["messageheader[0]", "parameters[1]"].map((entry) =>
    twice(`entry:${entry}`, `bundle-reachable entry[${index}]`),
  );

export const suites: Suite[] = [
  {
    profile: uapi.UapiPatient,
    sample: samples.patient,
    cases: [
      set("identifier[0].type.coding[0].code", "MR", "pattern"),
      remove("name[0].given", "required"),
      unofficial,
      tooLong("name[0].family", 255),
      tooLong("name[0].given[0]", 255),
      tooLong("address[0].line[0]", 255),
      tooLong("address[0].city", 30),
      tooLong("address[0].postalCode", 10),
      set("address[0].city", "x".repeat(30)),
      set("address[0].state", "California", "uapi-state"),
      set("telecom:Phone[0].value", "555-010-0123", "uapi-phone"),
      set("birthDate", "1900-01-01", "uapi-birth-date"),
      set("birthDate", "1980-04", "uapi-birth-date"),
      missing("telecom:Phone[0]"),
      remove("telecom:Email[1].use", "required"),
      set("telecom[2]", { system: "fax", value: "5550100124", use: "work" }, "slice-closed"),
      set("deceasedBoolean", false, "prohibited"),
      set("photo", [{ title: "Portrait" }], "prohibited"),
      set(
        "communication[0].language.coding[0].system",
        "urn:iso:std:iso:639",
        "pattern",
        "binding communication[0].language",
      ),
      set("generalPractitioner[1]", { reference: "Practitioner/kim" }, "max generalPractitioner"),
      set("generalPractitioner[0]", { reference: "Organization/clinic" }, "reference-type"),
    ],
  },
  {
    profile: uapi.UapiMedicationRequest,
    sample: samples.medicationRequest,
    cases: [
      set("status", "draft", "pattern"),
      set("intent", "plan", "pattern"),
      set(
        `${medication}:codingFromSystem1[0].system`,
        "https://example.org/drugs",
        `slice-closed ${medication}[0]`,
      ),
      remove(`${medication}:codingFromSystem2[1].system`, `slice-closed ${medication}[1]`),
      remove("dosageInstruction[0].doseAndRate[0].doseQuantity.unit", "required"),
      set("dispenseRequest.extension:dispenserInstruction[0].valueAnnotation", "Keep cold", "json-type"),
      set("dispenseRequest.extension:dispenseQuantityDetail[1].extension[1].valueString", 2, "json-type"),
    ],
  },
  {
    profile: uapi.UapiCoverageEligibilityResponse,
    sample: samples.eligibilityResponse,
    cases: [
      ...eachTwice("extension", [
        "gpfShipmentMethod",
        "statusOutcome",
        "priorAuthTAT",
        "predAuthTAT",
        "pcpReferralRequired",
        "preReferralEffectiveDate",
        "pcpReferralOnFile",
        "pcpReferralRecertificationDate",
        "spendDownFrequency",
        "peerToPeerAvailable",
        "noOfAppealsAllowed",
        "appealSubmissionDeadline",
        "additionalDocumentsRequired",
        "estimatedAppealTAT",
        "billingInstructions",
        "benefitsSummary",
        "specialtyPharmacy",
      ]),
      set(
        "insurance[0].item[0].productOrService",
        { text: "Infusion" },
        `required ${product}`,
        `slice-min ${product}`,
      ),
      set("insurance[0].item[0].benefit[0].type.coding[0].system", "https://example.org/benefits", "pattern"),
    ],
    undecidable: [`${product}:productService[0]`, `${product}:jcode[1]`, `${product}:preDetermination[2]`],
  },
  {
    profile: uapi.UapiPractitioner,
    sample: samples.practitioner,
    cases: [
      ...eachTwice("extension", ["preferredContactMethod", "preferredContactTime"]),
      unofficial,
      remove("name", "required"),
      tooLong("name[0].family", 255),
    ],
  },
  {
    profile: uapi.UapiOrganization,
    sample: samples.organization,
    cases: [remove("identifier", "required"), remove("telecom", "required"), tooLong("name", 255)],
  },
  {
    profile: uapi.UapiCoverage,
    sample: samples.coverage,
    cases: [
      ...eachTwice("extension", ["PlanYear", "ReferenceNumber"]),
      remove("class", "required"),
      set("payor[0]", { reference: "Patient/maya" }, "reference-type"),
    ],
  },
  {
    profile: uapi.UapiMessageHeader,
    sample: samples.header,
    cases: [
      twice("extension:timestamp[0]"),
      set("eventCoding.system", "https://example.org/events", "pattern"),
      remove("source.name", "required"),
      remove("sender", "required"),
    ],
  },
  {
    profile: uapi.UapiBundleQuery,
    sample: samples.query,
    cases: [
      ...strayCopies(3),
      missing("entry:patient[2]", "min entry"),
      remove("entry[1].resource.parameter[0].valueReference.identifier", "uapi-requester-patient $this"),
      remove("entry[0].resource.sender.identifier.use", "uapi-sender $this"),
    ],
  },
  {
    profile: uapi.UapiBundleQueryResponse,
    sample: samples.response,
    cases: [
      ...strayCopies(4),
      missing("entry:patient[2]", "min entry"),
      missing("entry:query-result[3]", "min entry"),
    ],
  },
  {
    profile: uapi.UapiBundleSearchResult,
    sample: samples.searchResult,
    cases: [missing("link:self[0]", "required link"), set("type", "collection", "fixed")],
  },
  simpleExtension(uapi.PlanYear, samples.planYear),
  simpleExtension(uapi.ReferenceNumber, samples.referenceNumber),
  simpleExtension(uapi.MessageTimestamp, samples.timestamp),
  simpleExtension(uapi.PreferredContactMethod, samples.contactMethod),
  simpleExtension(uapi.PreferredContactTime, samples.contactTime),
  {
    profile: uapi.DispenseQuantityDetail,
    sample: samples.quantityDetail,
    cases: [missing("extension:dispenseQuantity[0]", "min extension"), twice("extension:dispenseUnit[1]")],
  },
  simpleExtension(uapi.DispenserInstruction, samples.instruction),
  simpleExtension(uapi.GpfShipmentMethod, samples.shipment),
  simpleExtension(uapi.StatusOutcome, samples.outcome),
  simpleExtension(uapi.SpecialtyPharmacy, samples.pharmacy),
  simpleExtension(uapi.AdditionalDocumentsRequired, samples.documents),
  simpleExtension(uapi.AppealSubmissionDeadline, samples.deadline),
  simpleExtension(uapi.BenefitsSummary, samples.summary),
  simpleExtension(uapi.BillingInstructions, samples.billing),
  simpleExtension(uapi.EstimatedAppealTAT, samples.appealTime),
  simpleExtension(uapi.NoOfAppealsAllowed, samples.appeals),
  simpleExtension(uapi.PcpReferralOnFile, samples.referralOnFile),
  simpleExtension(uapi.PcpReferralRecertificationDate, samples.recertification),
  simpleExtension(uapi.PcpReferralRequired, samples.referralRequired),
  simpleExtension(uapi.PeerToPeerAvailable, samples.peerToPeer),
  simpleExtension(uapi.PreReferralEffectiveDate, samples.referralStart),
  simpleExtension(uapi.PredAuthTAT, samples.predeterminationTime),
  simpleExtension(uapi.PriorAuthTAT, samples.authorizationTime),
  simpleExtension(uapi.SpendDownFrequency, samples.spendDown),
];
