// Each statement differs from valid code in one thing, which the compiler must refuse.
import { CDexTaskDataRequest } from "@davinci-cdex/models";
import { CRDMetricData } from "@davinci-crd/models";
import { DTRMetricData } from "@davinci-dtr/models";
import {
  DocumentInformation,
  ItemAuthorizedDetail,
  PASClaim,
  PASClaimBase,
  PASClaimInquiry,
  PASDocumentReference,
  PASMetricData,
  PASQuantity,
} from "@davinci-pas/models";
import {
  ILCoreAllergyIntolerance,
  ILCoreClaimResponse,
  ILCoreCoverageEligibilityRequest,
  ILCoreMedicationRequest,
  ILCorePatient,
  referenceTo,
} from "@il-core/models";
import { MedicationRemsTaskSmartLaunch } from "@medication-rems/models";
import {
  SpecialtyRxBundleQueryResponseUnsolicited,
  SpecialtyRxPractitioner,
  SpecialtyRxPrescription,
  SpecialtyRxTaskSmartLaunch,
} from "@specialty-rx/models";
import { UapiCoverageEligibilityResponse, UapiMedicationRequest, UapiPatient } from "@uapi/models";
import { claim, identifier, inquiry } from "../samples/davinci-pas.js";
import { patient, pharmacy, practitioner, prescription } from "../samples/specialty-rx.js";
import * as uapi from "../samples/uapi.js";

export function wrongCodes() {
  // @ts-expect-error not an administrative gender
  ILCorePatient.builder().setGender("f");
  // @ts-expect-error a parent is a father or a mother
  ILCorePatient.builder().addParentName({ given: "Dana", role: "SIS" });
  ILCorePatient.builder().setHmo({
    // @ts-expect-error no such HMO
    coding: [{ system: "http://fhir.health.gov.il/cs/paying-entity-moh", code: "999" }],
  });
  // @ts-expect-error not a purpose
  ILCoreCoverageEligibilityRequest.builder().addPurpose("billing");
  // @ts-expect-error R4 has this status, but CDex does not
  CDexTaskDataRequest.builder().setStatus("draft");
  PASClaim.builder().setType({
    // @ts-expect-error R4 has this type of claim, but PAS does not
    coding: [{ system: "http://terminology.hl7.org/CodeSystem/claim-type", code: "vision" }],
  });
  // @ts-expect-error a source of DTR, not of CRD
  CRDMetricData.builder().setSource("DTRApp-src");
  // @ts-expect-error not an action
  DTRMetricData.builder().addAction({ actionDetail: "print", requestTime: "2025-03-01T09:30:00Z" });
  // @ts-expect-error not a source
  PASMetricData.builder().setSource("patient-src");
}

export function wrongFixedValues() {
  // @ts-expect-error the slice fixes "phone"
  UapiPatient.builder().addTelecomPhone({ system: "email", value: "5550100123", use: "home" });
  // @ts-expect-error the slicing is closed, and has no fax
  UapiPatient.builder().addTelecom({ system: "fax", value: "5550100123", use: "home" });
  // @ts-expect-error the status is "active"
  UapiMedicationRequest.builder().setStatus("draft");
  // @ts-expect-error the intent is "proposal"
  MedicationRemsTaskSmartLaunch.builder().setIntent("order");
  // @ts-expect-error the slice fixes the system
  ILCorePatient.builder().setIdentifierIlId({ system: "https://example.org/ids", value: "000000018" });
  // @ts-expect-error the slice's pattern has another system
  SpecialtyRxPractitioner.builder().setIdentifierNPI({ system: "https://example.org/ids", value: "1" });
  // @ts-expect-error the insurance is the focal one
  PASClaim.builder().addInsurance({ sequence: 1, focal: false, coverage: { reference: "Coverage/1" } });
  // @ts-expect-error the use is "preauthorization"
  ({ ...claim, use: "claim" }) satisfies PASClaim;
}

export function prohibitedElements() {
  // @ts-expect-error deceased[x] is 0..0
  UapiPatient.builder().setDeceasedBoolean(false);
  // @ts-expect-error photo is 0..0
  ({ ...uapi.patient, photo: [{ title: "Portrait" }] }) satisfies UapiPatient;
  // @ts-expect-error focus is 0..0
  CDexTaskDataRequest.builder().setFocus({ reference: "Claim/1" });
  // @ts-expect-error related is 0..0
  PASClaim.builder().addRelated({});
  // @ts-expect-error comparator is 0..0
  PASQuantity.builder().setComparator("<");
  // @ts-expect-error the attachment's url is 0..0
  PASDocumentReference.builder().addContent({ attachment: { data: "AA==", url: "https://example.org" } });
  // @ts-expect-error an inquiry has one identifier
  ({ ...inquiry, identifier: [identifier, identifier] }) satisfies PASClaimInquiry;
  // @ts-expect-error an abstract profile has no builder
  PASClaimBase.builder();
}

export function excludedVariants() {
  // @ts-expect-error the medication is a CodeableConcept
  UapiMedicationRequest.builder().setMedicationReference({ reference: "Medication/1" });
  PASClaim.builder().setSupportingInfoDischargeDates({
    sequence: 1,
    timingDate: "2025-03-31",
    // @ts-expect-error a discharge is a date
    timingPeriod: {},
  });
  // @ts-expect-error the launch URL is a url
  SpecialtyRxTaskSmartLaunch.builder().setInputSmartLaunchUrl({ valueString: "https://example.org" });
  // @ts-expect-error the extension's value is a boolean
  ILCoreMedicationRequest.builder().setNarcotic("yes");
  // @ts-expect-error the extension's value is a string
  UapiCoverageEligibilityResponse.builder().setNoOfAppealsAllowed(2);
  // @ts-expect-error a complex extension has no value
  ItemAuthorizedDetail.builder().setValueString("G0299");
}

export function missingChoices() {
  const { medicationCodeableConcept, medicationReference, ...withoutMedication } = prescription;
  // @ts-expect-error medication[x] is required
  withoutMedication satisfies SpecialtyRxPrescription;
  // @ts-expect-error timing[x] is required
  PASClaim.builder().setSupportingInfoPatientEvent({ sequence: 1 });
  // @ts-expect-error likewise in a callback
  PASClaim.builder().setSupportingInfoPatientEvent((event) => event.setSequence(1));
  // @ts-expect-error value[x] is required
  CDexTaskDataRequest.builder().setInputQuery({});
}

export function wrongTargets() {
  // @ts-expect-error the general practitioner is a Practitioner
  UapiPatient.builder().setGeneralPractitioner(referenceTo(pharmacy));
  // @ts-expect-error the patient is a Patient
  ILCoreAllergyIntolerance.builder().setPatient(referenceTo(practitioner));
  // @ts-expect-error the insurer is an Organization
  ILCoreClaimResponse.builder().setInsurer(referenceTo(patient));
  // @ts-expect-error R4 allows a Practitioner, but PAS does not
  PASClaim.builder().setProvider(referenceTo(practitioner));
  // @ts-expect-error the extension points to an Encounter
  PASClaim.builder().setEncounter(referenceTo(patient));
  // @ts-expect-error the entry holds a Patient
  SpecialtyRxBundleQueryResponseUnsolicited.builder().setEntryPatient({ resource: practitioner });
}

export function incompleteValues() {
  // @ts-expect-error the report type is required
  DocumentInformation.builder().setDescription("Progress note").build();
  // @ts-expect-error the given name is required
  ILCorePatient.builder().addParentName({ role: "MTH" });
  // @ts-expect-error a name needs a given name
  UapiPatient.builder().addName((name) => name.setFamily("Stone"));
  // @ts-expect-error a required list is not empty
  UapiPatient.builder().addName({ family: "Stone", given: [] });
  // @ts-expect-error a required primitive may be absent, with a reason
  uapi.patient.birthDate satisfies string;
}
