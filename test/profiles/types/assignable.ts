// Every built value is plain FHIR JSON: it goes wherever the `fhir/r4` types are taken.
import type * as fhir from "fhir/r4.js";
import * as cdex from "../samples/davinci-cdex.js";
import * as pas from "../samples/davinci-pas.js";
import * as il from "../samples/il-core.js";
import * as rems from "../samples/medication-rems.js";
import * as rx from "../samples/specialty-rx.js";
import * as uapi from "../samples/uapi.js";

// `resourceType` picks the member of FhirResource that a value is held to.
type Samples = Record<string, fhir.FhirResource | fhir.Extension>;

const { address, dosage, ...otherIl } = il;
const { identifier, quantity, metrics, ...otherPas } = pas;

export const samples: Samples[] = [otherIl, otherPas, { ...cdex }, { ...rems }, { ...rx }, { ...uapi }];
export const datatypes: [fhir.Address, fhir.Dosage, fhir.Identifier, fhir.Quantity] = [
  address,
  dosage,
  identifier,
  quantity,
];

// @ts-expect-error a logical model is neither a resource nor an extension
export const logical: Samples = { metrics };
// @ts-expect-error one resource is not another
export const other: fhir.Practitioner = il.patient;
