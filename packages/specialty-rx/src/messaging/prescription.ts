import type { Identifier, Reference } from "fhir/r4.js";
import type { SpecialtyRxPrescription } from "../generated/SpecialtyRxPrescription.js";
import { objectsIn } from "./envelope.js";

type WithOptional<Value, Key extends keyof Value> = Value extends unknown
  ? Omit<Value, Key> & Partial<Pick<Value, Key>>
  : never;

/** A prescription, which may leave its subject and requester to the message. */
export type PrescriptionInit = WithOptional<SpecialtyRxPrescription, "subject" | "requester">;

/** A resource of the message, and the reference to its entry. */
export interface Party {
  readonly resource: { readonly identifier?: Identifier[] | undefined };
  readonly reference: string;
}

/** Points an element at a party, unless it names another target or says that it has none. */
function pointedAt(party: Party | undefined, element: Reference | undefined): Reference | undefined {
  if (!party || element?.reference !== undefined) return element;
  const { identifier, extension, type } = element ?? {};
  const isSame = ({ system, value }: Identifier): boolean =>
    system === identifier?.system && value === identifier?.value;
  const isOther = identifier && !objectsIn(party.resource.identifier).some(isSame);
  const isAbsent = objectsIn(extension).some(({ url }) => url?.endsWith("/data-absent-reason"));
  const isOtherType = type && "resourceType" in party.resource && type !== party.resource.resourceType;
  return isOther || isAbsent || isOtherType ? element : { ...element, reference: party.reference };
}

/** A prescription with the references that its place in a message implies. */
export function withParties(
  prescription: PrescriptionInit,
  parties: Record<"patient" | "prescriber" | "pharmacy", Party | undefined>,
): SpecialtyRxPrescription {
  const { subject, requester, dispenseRequest } = prescription;
  return {
    ...prescription,
    subject: pointedAt(parties.patient, subject),
    requester: pointedAt(parties.prescriber, requester),
    // The prescriber need not have chosen a pharmacy, so none is put in.
    ...(dispenseRequest?.performer && {
      dispenseRequest: {
        ...dispenseRequest,
        performer: pointedAt(parties.pharmacy, dispenseRequest.performer),
      },
    }),
  } as SpecialtyRxPrescription;
}
