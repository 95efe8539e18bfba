import { AdministrativeGender } from "@igsmith/r4/value-sets";
import { pathSegments, type Issue } from "@igsmith/runtime";
import { ILCorePatient } from "@il-core/models/ILCorePatient";
import { IsraelHMOValueSet } from "@il-core/models/IsraelHMOValueSet";

export const FIELDS = ["nationalId", "given", "family", "gender", "birthDate", "phone", "hmo"] as const;
export type Field = (typeof FIELDS)[number];

export const GENDERS = Object.values(AdministrativeGender);
export const FUNDS = Object.values(IsraelHMOValueSet);

/** What has been entered so far. `draft()` does not check it, so that the guard can report on all of it. */
export function draftOf(entered: (field: Field) => string | undefined): Partial<ILCorePatient> {
  const [nationalId, given, family, genderCode, birthDate, phone, hmoCode] = FIELDS.map(entered);
  const gender = GENDERS.find(({ code }) => code === genderCode);
  const fund = FUNDS.find(({ code }) => code === hmoCode);

  let patient = ILCorePatient.builder();
  if (nationalId) patient = patient.setIdentifierIlId({ value: nationalId }); // the slice fills in the system
  if (given || family) patient = patient.addName({ family, given: given?.split(/\s+/) });
  if (gender) patient = patient.setGender(gender.code);
  if (birthDate) patient = patient.setBirthDate(birthDate);
  if (phone) patient = patient.addTelecom({ system: "phone", value: phone });
  if (fund) patient = patient.setHmo({ coding: [fund] });
  return patient.draft();
}

const FIELD_BY_ELEMENT: Readonly<Record<string, Field>> = {
  identifier: "nationalId",
  name: "family",
  gender: "gender",
  birthDate: "birthDate",
  telecom: "phone",
  extension: "hmo",
};

/** The field that an issue is about: `Patient.name[0].given[1]` is the given name. */
export function fieldOf({ path }: Issue): Field | undefined {
  const [element = "", , part] = pathSegments(path);
  return part === "given" ? part : FIELD_BY_ELEMENT[element];
}
