import * as uapi from "@uapi/models";
import { eachTwice, missing, remove, set, simpleExtension, twice, type Suite } from "../vocabulary.js";
import * as samples from "../samples/uapi.js";

const product = "insurance[0].item[0].productOrService.coding";
const medication = "medicationCodeableConcept.coding";

export const suites: Suite[] = [
  {
    profile: uapi.UapiPatient,
    sample: samples.patient,
    cases: [
      set("identifier[0].type.coding[0].code", "MR", "pattern"),
      remove("name[0].given", "required"),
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
