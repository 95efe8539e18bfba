import * as pas from "@davinci-pas/models";
import { eachTwice, missing, remove, set, simpleExtension, twice, type Suite } from "../vocabulary.js";
import * as samples from "../samples/davinci-pas.js";
import { update } from "../samples/davinci-pas-exchange.js";
import { hcpcs } from "../samples/common.js";
import { exchangeSuites } from "./davinci-pas-exchange.js";

const foreignCode = { coding: [{ system: "https://example.org/codes", code: "1" }] };
const partialDate = (path: string) => set(path, "2025-03", "FullDateRule");

/** Cases for a choice of date or Period, where the sample has the Period. */
function partialDates(choice: string) {
  const date = partialDate(`${choice}Date`);
  const change = (sample: object) => {
    remove(`${choice}Period`).change(sample);
    date.change(sample);
  };
  return [{ ...date, change }, partialDate(`${choice}Period.start`), partialDate(`${choice}Period.end`)];
}

/** What Claim Base demands. It holds for both of its children. */
const baseCases = [
  ...eachTwice("extension", ["transmissionIdentifiers", "levelOfServiceType"]),
  set("extension:conditionCode[2].extension[1].valueBoolean", "yes", "json-type"),
  ...eachTwice(
    "extension",
    ["homeHealthCareInformation", "authorizationNumber", "administrationReferenceNumber"],
    3,
  ),
  set("status", "draft", "pattern"),
  set("use", "claim", "pattern"),
  set("type.coding[0].code", "vision", "binding type"),
  missing("careTeam[0].extension:careTeamClaimScope[0]", "required careTeam[0].extension"),
  ...["careTeam:OverallClaimMember[0]", "careTeam:ItemClaimMember[1]"].flatMap((member) => [
    twice(`${member}.extension:careTeamClaimScope[0]`),
    set(`${member}.provider`, { reference: "Practitioner/lee" }, "reference-type"),
  ]),
  ...eachTwice("supportingInfo", ["PatientEvent", "AdmissionDates", "DischargeDates"]),
  ...partialDates("supportingInfo:PatientEvent[0].timing"),
  ...partialDates("supportingInfo:AdmissionDates[1].timing"),
  partialDate("supportingInfo:DischargeDates[2].timingDate"),
  set("supportingInfo:DischargeDates[2].valueString", "Home", "prohibited"),
  set("item[0].productOrService", foreignCode, "binding"),
  set("insurance[0].focal", false, "pattern"),
  partialDate("accident.date"),
  set("item[0].extension:itemTraceNumber[0].valueIdentifier", "t-1", "json-type"),
  ...eachTwice(
    "item[0].extension",
    [
      "authorizationNumber",
      "administrationReferenceNumber",
      "requestType",
      "certificationType",
      "productOrServiceCodeEnd",
    ],
    1,
  ),
  ...partialDates("item[0].serviced"),
];

const certificationType = { url: pas.CertificationType.url, valueCoding: { code: "1" } };

/** What a request and an update both demand. */
const requestCases = [
  ...baseCases,
  twice("extension:encounter[6]"),
  remove("identifier", "required"),
  twice("supportingInfo:AdditionalInformation[3].extension:documentInformation[0]"),
  set("supportingInfo:AdditionalInformation[3].timingDate", "2025-03-01", "prohibited"),
  remove("supportingInfo:MessageText[4].valueString", "required supportingInfo[4].value[x]"),
  twice("diagnosis[0].extension:recordedDate[0]"),
  missing("item[0].extension:requestType[3]"),
  missing("item[0].extension:certificationType[4]"),
  ...eachTwice(
    "item[0].extension",
    [
      "epsdtIndicator",
      "nursingHomeResidentialStatus",
      "nursingHomeLevelOfCare",
      "revenueUnitRateLimit",
      "requestedService",
    ],
    6,
  ),
  // The invariant reads `value.code`, which a CodeableConcept lacks: only a wrong type of value sets it off.
  set(
    "item[0].extension[4]",
    certificationType,
    "ImmediateLevelOfCare item[0]",
    "choice-type item[0].extension[4].valueCoding",
  ),
  remove("item[0].quantity.value", "required"),
  set("diagnosis[0].diagnosisCodeableConcept", foreignCode, "binding"),
  set("item[0].locationCodeableConcept", foreignCode, "binding"),
  set("item[0].revenue", foreignCode, "binding"),
];

export const suites: Suite[] = [
  { profile: pas.PASClaimBase, sample: samples.claim, cases: baseCases },
  {
    profile: pas.PASClaim,
    sample: samples.claim,
    cases: [...requestCases, set("related", [{ claim: { reference: "Claim/earlier" } }], "prohibited")],
  },
  {
    profile: pas.PASClaimUpdate,
    sample: update,
    cases: [
      ...requestCases,
      remove("related", "required"),
      twice("item[0].extension:infoChanged[11]"),
      set("item[0].extension:infoChanged[11].valueCode", "removed", "binding"),
      twice("item[0].modifierExtension:infoCancelledFlag[0]"),
      ...[
        "",
        ":PatientEvent",
        ":AdmissionDates",
        ":DischargeDates",
        ":AdditionalInformation",
        ":MessageText",
      ].flatMap((slice, index) => {
        const info = `supportingInfo${slice}[${slice ? index - 1 : 5}]`;
        return [
          twice(`${info}.extension:infoChanged[${index === 4 ? 1 : 0}]`),
          twice(`${info}.modifierExtension:infoCancelledFlag[0]`),
        ];
      }),
    ],
  },
  ...exchangeSuites,
  {
    profile: pas.PASClaimInquiry,
    sample: samples.inquiry,
    cases: [
      ...baseCases,
      twice("extension:certificationType[6]"),
      set("identifier[1]", { value: "q-19" }, "max identifier"),
      ...eachTwice(
        "item[0].extension",
        ["certIssueDate", "certExpirationDate", "certEffectiveDate", "reviewActionCode"],
        6,
      ),
    ],
  },
  {
    profile: pas.PASDocumentReference,
    sample: samples.document,
    cases: [
      remove("category", "required"),
      remove("content[0].attachment.data", "required", "us-core-6 content[0].attachment"),
      set("content[0].attachment.url", "https://example.org/note", "prohibited"),
    ],
    unbreakable: {
      "category:uscore": "It is 0..* in an open slicing, and its one rule is its discriminator.",
    },
  },
  {
    profile: pas.PASIdentifier,
    sample: samples.identifier,
    cases: eachTwice("extension", ["subDepartment", "jurisdiction"]),
  },
  {
    profile: pas.PASQuantity,
    sample: samples.quantity,
    cases: [remove("value", "required"), set("comparator", "<", "prohibited", "sqty-1 $this")],
  },
  {
    profile: pas.PASMetricData,
    sample: samples.metrics,
    cases: [
      set("source", "patient-src", "binding"),
      set("providerId.system", "https://example.org/staff", "pattern"),
      remove("exchange", "required"),
      remove("itemDetail[0].aaaCodes[0].loopID", "required"),
    ],
  },
  {
    profile: pas.ItemAuthorizedDetail,
    sample: samples.authorizedDetail,
    cases: [
      ...eachTwice("extension", ["productOrServiceCode", "productOrServiceCodeEnd"]),
      set("extension[10]", { url: "modifier", valueCodeableConcept: hcpcs("KX") }),
      set("extension:modifier[2].valueCodeableConcept", foreignCode, "binding"),
      ...eachTwice(
        "extension",
        [
          "unitPrice",
          "quantity",
          "epsdtIndicator",
          "nursingHomeLevelOfCare",
          "revenue",
          "revenueUnitRateLimit",
          "authorizedService",
        ],
        3,
      ),
    ],
  },
  {
    profile: pas.DocumentInformation,
    sample: samples.documentInformation,
    cases: [
      missing("extension:reportTypeCode[0]"),
      ...eachTwice("extension", ["reportTypeCode", "transmissionMethod", "controlNumber", "description"]),
    ],
  },
  {
    profile: pas.TransmissionIdentifiers,
    sample: samples.transmission,
    cases: [
      missing("extension:applicationSenderCode[0]"),
      missing("extension:applicationReceiverCode[1]"),
      ...eachTwice("extension", ["interchangeSenderID", "interchangeReceiverID"], 2),
    ],
  },
  {
    profile: pas.ConditionCode,
    sample: samples.condition,
    cases: [
      ...eachTwice("extension", ["category", "indicator"]),
      missing("extension:code[2]", "min extension"),
    ],
  },
  {
    profile: pas.HomeHealthCareInformation,
    sample: samples.homeCare,
    cases: [...eachTwice("extension", ["prognosis", "date"]), partialDate("extension:date[1].valueDate")],
  },
  simpleExtension(pas.CertificationEffectiveDate, samples.effective, ...partialDates("value")),
  simpleExtension(pas.CertificationExpirationDate, samples.expiration, ...partialDates("value")),
  simpleExtension(pas.CertificationIssueDate, samples.issued, ...partialDates("value")),
  simpleExtension(pas.DiagnosisRecordedDate, samples.recorded, partialDate("valueDate")),
  simpleExtension(pas.AdministrationReferenceNumber, samples.referenceNumber),
  simpleExtension(pas.AuthorizationNumber, samples.authorization),
  simpleExtension(pas.CareTeamClaimScope, samples.scope),
  simpleExtension(pas.CertificationType, samples.certification),
  simpleExtension(pas.EPSDTIndicator, samples.epsdt),
  simpleExtension(pas.IdentifierJurisdiction, samples.jurisdiction),
  simpleExtension(pas.IdentifierSubDepartment, samples.subDepartment),
  simpleExtension(pas.ItemTraceNumber, samples.traceNumber),
  simpleExtension(pas.LevelOfServiceCode, samples.serviceLevel),
  simpleExtension(pas.NursingHomeLevelOfCare, samples.careLevel),
  simpleExtension(pas.NursingHomeResidentialStatus, samples.residence),
  simpleExtension(pas.ProductOrServiceCodeEnd, samples.rangeEnd),
  simpleExtension(pas.RequestedService, samples.service),
  simpleExtension(pas.RevenueUnitRateLimit, samples.rateLimit),
  simpleExtension(pas.ReviewActionCode, samples.review),
  simpleExtension(pas.ServiceItemRequestType, samples.requestType),
];
