// Compiled by types.test.ts, and never run.
import { DataConsumerServerCapabilityStatement } from "@davinci-cdex/models/clients";
import { CRDClient3_1, includedIn, targetOf } from "@davinci-crd/models/CRDClient3_1";
import type { QuantityParameter } from "@igsmith/runtime/client";
import type * as fhir from "fhir/r4.js";

declare const plain: fhir.Patient;
declare const task: fhir.Task;
declare const document: fhir.DocumentReference;
declare const identifier: fhir.Identifier;
declare const reference: fhir.Reference;

const crd: CRDClient3_1 = CRDClient3_1.client({ baseUrl: "", fetch, auth: async () => ({ "x-key": "k" }) });
const patient = await crd.Patient.read("1");
export const promised: [string | undefined, fhir.Patient] = [patient.identifier[0].value, patient];
await crd.Patient.update(patient);
await crd.Task.create(task);
crd.Patient.search({
  identifier,
  name: { exact: "Levi" },
  birthdate: { ge: "1980", lt: new Date() },
  _sort: "-name",
});
crd.Coverage.search({ patient, status: { not: ["draft", "cancelled"] } });
crd.Coverage.search({ patient: reference });
for await (const page of crd.PractitionerRole.search({
  _include: ["PractitionerRole:practitioner"],
}).pages()) {
  for (const resource of page.included)
    if (resource.resourceType === "Practitioner") void resource.name[0].family;
  void includedIn(page, "Practitioner")[0]?.name[0].family;
  void targetOf(page, page.matches[0]?.practitioner, "Practitioner")?.name[0].family;
  // @ts-expect-error: no type of resource
  includedIn(page, "Doctor");
}

declare const quantity: fhir.Quantity;
export const quantities: QuantityParameter = [quantity, { ge: quantity }];

crd.Encounter.search({ patient: { Patient: { identifier, birthdate: { lt: "2000" } } } });
crd.PractitionerRole.search({ "_include:iterate": "Encounter:location" });
await crd.Patient.create(patient, { ifNoneExist: { identifier } });
await crd.Patient.update(patient, { where: { identifier } });
await crd.Encounter.delete({ where: { patient: { Patient: { identifier } } } });
export const deleted: fhir.OperationOutcome | undefined = await crd.Encounter.delete("1");
// @ts-expect-error: a Patient has no such parameter
crd.Encounter.search({ patient: { Patient: { code: "a" } } });
// @ts-expect-error: patient does not point to one
crd.Encounter.search({ patient: { Location: { name: "a" } } });
// @ts-expect-error: not declared for any resource
crd.PractitionerRole.search({ "_include:iterate": "Encounter:subject" });
// @ts-expect-error: no criterion
await crd.Patient.delete({ where: { identifier, _count: 1 } });
// @ts-expect-error: Medication has no search parameters
await crd.Medication.delete({ where: { code: "a" } });
// @ts-expect-error: Task has no search parameters
await crd.Task.create(task, { ifNoneExist: { identifier } });

// @ts-expect-error: not declared for Coverage
void crd.Coverage.read;
// @ts-expect-error: not declared at all
void crd.Claim;
// @ts-expect-error: no such parameter
crd.Coverage.search({ payor: "1" });
// @ts-expect-error: no such include
crd.Encounter.search({ _include: "Encounter:subject" });
// @ts-expect-error: Coverage has no includes
crd.Coverage.search({ _include: "Coverage:payor" });
// @ts-expect-error: a string has no prefixes
crd.Patient.search({ name: { ge: "L" } });
// @ts-expect-error: a date has no such modifier
crd.Patient.search({ birthdate: { contains: "1980" } });
// @ts-expect-error: not a parameter to sort by
crd.Coverage.search({ _sort: "name" });
// @ts-expect-error: not proven to be a US Core Patient
await crd.Patient.update(plain);
// @ts-expect-error: another type of resource
await crd.Task.create(plain);

const cdex = DataConsumerServerCapabilityStatement.client({ baseUrl: "" });
const who = { TrackingId: identifier, MemberId: identifier };
const Attachment = [document].map((Content) => ({ Content, LineItem: ["1"] }));
await cdex.$submitAttachment({ ...who, AttachTo: "claim", Attachment });
// @ts-expect-error: it has required parameters
await cdex.$submitAttachment();
// @ts-expect-error: Attachment is required
await cdex.$submitAttachment({ ...who, AttachTo: "claim" });
// @ts-expect-error: not in the value set
await cdex.$submitAttachment({ ...who, AttachTo: "invoice", Attachment });
// @ts-expect-error: the part Content is required
await cdex.$submitAttachment({ ...who, AttachTo: "claim", Attachment: [{ LineItem: ["1"] }] });
// @ts-expect-error: Final does not repeat
await cdex.$submitAttachment({ ...who, AttachTo: "claim", Attachment, Final: [true] });
