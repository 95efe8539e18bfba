// A getter's type follows the slice's cardinality and rules.
import { PASClaim } from "@davinci-pas/models";
import { ILCoreMedicationRequest } from "@il-core/models";
import {
  SpecialtyRxBundleQuery,
  SpecialtyRxTaskSmartLaunch,
  type SpecialtyRxPatient,
} from "@specialty-rx/models";
import { UapiPatient } from "@uapi/models";
import { claim } from "../samples/davinci-pas.js";
import { medicationRequest } from "../samples/il-core.js";
import { query, task } from "../samples/specialty-rx.js";

export const clientId: string | undefined =
  SpecialtyRxTaskSmartLaunch.slices.inputSmartClientId.get(task).valueIdentifier.value;
export const narcotic: boolean | undefined =
  ILCoreMedicationRequest.slices.narcotic.get(medicationRequest)?.valueBoolean;
export const patients: SpecialtyRxPatient[] = SpecialtyRxBundleQuery.slices.entryPatient
  .get(query)
  .map((entry) => entry.resource);

// @ts-expect-error an optional slice may not be there
export const discharge = PASClaim.slices.supportingInfoDischargeDates.get(claim).timingDate;

export function systemOf(json: unknown): "phone" | undefined {
  return UapiPatient.is(json) ? UapiPatient.slices.telecomPhone.get(json)[0]?.system : undefined;
}
