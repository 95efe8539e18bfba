import { InputError } from "../../errors.js";
import type { FaultKind } from "../../runtime/xml.js";
import type { Position } from "./position.js";

/** A fault in XML that leaves the resource's meaning clear, and that the JSON form cannot show. */
export interface MarkupFault extends Position {
  readonly kind: FaultKind | "instruction";
  readonly reason: string;
}

const faultsByResource = new WeakMap<object, readonly MarkupFault[]>();

export function recordMarkupFaults(resource: object, faults: readonly MarkupFault[]): void {
  if (faults.length > 0) faultsByResource.set(resource, faults);
}

/** The faults of the XML that this very object was read from, in the order of the text. */
export function markupFaultsOf(resource: unknown): readonly MarkupFault[] {
  return (typeof resource === "object" && resource !== null && faultsByResource.get(resource)) || [];
}

/** A schema's location and a processing instruction are meant for other tools, and are not part of the resource. */
export function isHint({ kind }: MarkupFault): boolean {
  return kind === "schema" || kind === "instruction";
}

export function errorOf({ reason, line, column }: MarkupFault, file: string): InputError {
  return new InputError(reason, { file, line, column });
}

/** What to tell the user about a definition's file: the first fault of each kind, and how many follow. */
export function markupWarnings(resource: unknown, file: string): string[] {
  const faults = markupFaultsOf(resource).filter((fault) => !isHint(fault));
  return faults.flatMap((fault) => {
    const alike = faults.filter(({ kind }) => kind === fault.kind);
    if (alike[0] !== fault) return [];
    const outcome = fault.kind === "order" ? "It is read all the same." : "It is ignored.";
    const others = alike.length > 1 ? ` The file has ${alike.length - 1} more of this kind.` : "";
    return `${errorOf(fault, file).message} ${outcome}${others}`;
  });
}
