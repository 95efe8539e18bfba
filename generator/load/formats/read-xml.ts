import type { JsonObject } from "../../common/json.js";
import { xmlToJson } from "../../runtime/xml.js";
import type { FhirPackage } from "../library.js";
import { type MarkupFault, recordMarkupFaults } from "./markup-faults.js";
import { parseXml } from "./parse-xml.js";
import { positionsIn } from "./position.js";
import { errorAt, type NamedText } from "./syntax-error.js";
import { typesOf } from "./type-rows.js";

/** FHIR XML as FHIR JSON. Faults of markup that leave the meaning clear are recorded for `markupFaultsOf`. */
export function readXml(source: NamedText, core: FhirPackage): JsonObject {
  const faults: MarkupFault[] = [];
  const positionAt = positionsIn(source.text);
  const note = (kind: MarkupFault["kind"], offset: number, reason: string): void =>
    void faults.push({ kind, reason, ...positionAt(offset) });
  const root = parseXml(source, (offset) =>
    note(
      "instruction",
      offset,
      "A processing instruction is no part of a FHIR resource, and some tools refuse it.",
    ),
  );
  const resource = xmlToJson(root, {
    types: typesOf(core),
    note,
    fail(offset, reason) {
      throw errorAt(source, offset, reason);
    },
  });
  recordMarkupFaults(
    resource,
    faults.sort((a, b) => a.line - b.line || a.column - b.column),
  );
  return resource;
}
