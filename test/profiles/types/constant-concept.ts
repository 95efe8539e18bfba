// A concept that an app keeps in a constant goes where its literal does.
import { ILCorePatient } from "@il-core/models";

const MACCABI = {
  coding: [{ system: "http://fhir.health.gov.il/cs/paying-entity-moh", code: "103" }],
} as const;

ILCorePatient.builder().setHmo(MACCABI);
