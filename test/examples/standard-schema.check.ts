// Compiled by types.test.ts, and never run.
import { ILCoreMedicationRequest, ILCorePatient } from "@il-core/models";
import type { StandardSchemaV1 } from "@standard-schema/spec";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

export const schema: StandardSchemaV1<ILCorePatient, ILCorePatient> = ILCorePatient;
export const patient: Same<StandardSchemaV1.InferOutput<typeof ILCorePatient>, ILCorePatient> = true;
export const request: Same<
  StandardSchemaV1.InferOutput<typeof ILCoreMedicationRequest>,
  ILCoreMedicationRequest
> = true;

// @ts-expect-error its output is another profile
export const other: StandardSchemaV1<unknown, ILCorePatient> = ILCoreMedicationRequest;
