import * as rx from "@specialty-rx/models";
import { eachTwice, missing, remove, set, twice, type Suite } from "../vocabulary.js";
import * as samples from "../samples/specialty-rx.js";

const header = (profile: Suite["profile"], sample: object): Suite => ({
  profile,
  sample,
  cases: [
    set("eventCoding.code", "other", "fixed"),
    remove("focus", "required"),
    set("focus[0]", { reference: "Patient/maya" }, "reference-type"),
  ],
});

const messageCases = [
  set("type", "collection", "fixed"),
  set("entry:messageheader[0].resource.eventCoding.code", "other", "fixed"),
];

/** The cases for a message's prescription, pharmacy and prescriber, which follow one another from `first` on. */
const prescriptionCases = (first: number) => [
  remove(`entry:medicationrequest[${first}].resource.dosageInstruction`, "required"),
  remove(`entry:pharmacy[${first + 1}].resource.telecom`, "required"),
  remove(`entry:practitioner[${first + 2}].resource.name`, "required"),
  twice(`entry:practitioner[${first + 2}].resource.identifier:NPI[0]`),
];

export const suites: Suite[] = [
  {
    profile: rx.SpecialtyRxPatient,
    sample: samples.patient,
    cases: [
      ...eachTwice("extension", ["race", "ethnicity", "birthsex"]),
      set(
        "extension:race[0].extension:ombCategory[0].valueCoding.code",
        "2135-2",
        "binding extension[0].extension[0].valueCoding",
      ),
      set("extension:race[0].extension:detailed[1].valueCoding", "2036-2", "json-type"),
      missing("extension:race[0].extension:text[2]"),
      twice("extension:ethnicity[1].extension:ombCategory[0]"),
      set("extension:ethnicity[1].extension:detailed[1].valueCoding", "2148-5", "json-type"),
      missing("extension:ethnicity[1].extension:text[2]"),
      set("extension:birthsex[2].valueCode", "female", "binding"),
      set("name[0]", { text: "Maya" }, "us-core-8", "required name[0].family", "required name[0].given"),
      set("address[1]", samples.patient.address[0], "max address"),
    ],
  },
  {
    profile: rx.SpecialtyRxPractitioner,
    sample: samples.practitioner,
    cases: [
      twice("identifier:NPI[0]"),
      missing("telecom:Phone[0]"),
      remove("telecom:Email[1].value", "required"),
      remove("telecom:Fax[2].value", "required"),
      set("telecom:Fax[4]", { system: "fax", value: "5550100202" }, "slice-order"),
      remove("address[0].postalCode", "required"),
    ],
  },
  {
    profile: rx.SpecialtyRxOrganizationPharmacy,
    sample: samples.pharmacy,
    cases: [
      ...eachTwice("identifier", ["NPI", "CLIA", "pharmacyNcpdpId"]),
      set("address[0].line", ["1", "2", "3", "4", "5"], "max"),
    ],
  },
  {
    profile: rx.SpecialtyRxPrescription,
    sample: samples.prescription,
    cases: [
      remove("authoredOn", "required"),
      remove("dosageInstruction", "required"),
      remove("medicationCodeableConcept", "required medication[x]"),
      set("subject", { reference: "Group/1" }, "reference-type"),
    ],
  },
  {
    profile: rx.SpecialtyRxTaskSmartLaunch,
    sample: samples.task,
    cases: [
      remove("id", "required"),
      twice("identifier:appContext[0]"),
      set("intent", "order", "fixed"),
      set("code.coding[0].code", "obtain-consent", "pattern code"),
      set("requester", { display: "Valley" }, "srx-2"),
      remove("requester.identifier:pharmacyNcpdpId.value", "required"),
      set("owner", { display: "Dr Lee" }, "srx-3"),
      set("reasonReference", { display: "The prescription" }, "srx-1"),
      missing("input:SmartClientId[0]"),
      ...eachTwice("input", ["SmartClientId", "SmartLaunchUrl"]),
    ],
  },
  {
    profile: rx.SpecialtyRxTaskSmartLaunch,
    sample: samples.taskFromNpi,
    cases: [remove("requester.identifier:NPI.value", "required")],
  },
  {
    profile: rx.SpecialtyRxBundleSearchResult,
    sample: samples.searchResult,
    cases: [
      set("link:self[0].relation", "next", "slice-min link"),
      remove("entry[0].resource", "required", "bdl-5 entry[0]", "bundle-search entry[0].resource"),
    ],
  },
  {
    profile: rx.SpecialtyRxParametersQuery,
    sample: samples.queryParameters,
    cases: [
      missing("parameter:query-string[0]"),
      missing("parameter:requester-patient[1]"),
      ...eachTwice(
        "parameter",
        ["requester-patient", "responder-patient", "prescription", "pharmacy", "prescriber"],
        1,
      ),
    ],
  },
  {
    profile: rx.SpecialtyRxParametersQueryResponse,
    sample: samples.responseParameters,
    cases: [
      ...eachTwice("parameter", ["requester-patient", "responder-patient"]),
      missing("parameter:search-result[2]"),
    ],
  },
  {
    profile: rx.SpecialtyRxParametersQueryResponseUnsolicited,
    sample: samples.unsolicitedParameters,
    cases: [
      ...eachTwice("parameter", ["source-patient", "prescription", "pharmacy", "prescriber"]),
      set("parameter:pharmacy[2].valueReference", { reference: "Patient/maya" }, "reference-type"),
      missing("parameter:search-result[4]"),
    ],
  },
  header(rx.SpecialtyRxMessageHeaderQuery, samples.queryHeader),
  header(rx.SpecialtyRxMessageHeaderQueryResponse, samples.responseHeader),
  header(rx.SpecialtyRxMessageHeaderQueryResponseUnsolicited, samples.unsolicitedHeader),
  header(rx.SpecialtyRxMessageHeaderError, samples.errorHeader),
  {
    profile: rx.SpecialtyRxBundleQuery,
    sample: samples.query,
    cases: [
      ...messageCases,
      twice("entry:parameters[1]"),
      twice("entry:patient[2]", "bundle-reachable entry[7]"),
      ...prescriptionCases(4),
    ],
  },
  {
    profile: rx.SpecialtyRxBundleQueryResponse,
    sample: samples.response,
    cases: [
      ...messageCases,
      twice("entry:parameters[1]"),
      missing("entry:patient[3]", "min entry"),
      missing("entry:query-result[4]", "min entry"),
    ],
  },
  {
    profile: rx.SpecialtyRxBundleQueryResponseUnsolicited,
    sample: samples.unsolicited,
    cases: [
      ...messageCases,
      missing("entry:messageheader[0]", "min entry", "bdl-12 $this"),
      twice("entry:parameters[1]"),
      twice("entry:patient[2]", "bundle-reachable entry[7]"),
      remove("entry:patient[2].resource.birthDate", "required"),
      ...prescriptionCases(3),
      missing("entry:pharmacy[4]", "min entry"),
      set("entry:query-result[6].resource.link[0].relation", "next", "slice-min entry[6].resource.link"),
    ],
  },
  {
    profile: rx.SpecialtyRxBundleError,
    sample: samples.error,
    cases: [
      ...messageCases,
      missing(
        "entry:operationoutcome[1]",
        "min entry",
        "bundle-reference entry[0].resource.focus[0]",
        "reference-aggregation entry[0].resource.focus[0]",
      ),
    ],
  },
];
