// `undefined` takes away an optional slice, as it does an optional element.
import { ILCoreMedicationRequest, ILCorePatient } from "@il-core/models";

ILCoreMedicationRequest.builder().setNarcotic(undefined);
ILCorePatient.builder().setIdentifierIlId(undefined);
