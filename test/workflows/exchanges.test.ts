import * as pas from "@davinci-pas/models";
import * as il from "@il-core/models";
import * as uapi from "@uapi/models";
import { afterAll, describe, expect, it, vi } from "vitest";

const log = vi.spyOn(console, "log").mockImplementation(() => {});
afterAll(() => log.mockRestore());

const { transaction } = await import("../../examples/il-core-prescription.js");
const { request, response } = await import("../../examples/pas-authorization.js");
const { query, answer } = await import("../../examples/uapi-status.js");
const printed = log.mock.calls.join("\n").split("\n");

const errorsOf = ({ issues }) =>
  issues.flatMap(({ severity, rule, path }) => (severity === "error" ? `${rule} ${path}` : []));

/** A copy of a Bundle in which the first resource of a type claims no profile and lacks some elements. */
function without(bundle, type: string, ...elements: string[]) {
  const copy = structuredClone(bundle);
  const { resource } = copy.entry.find((entry) => entry.resource.resourceType === type);
  for (const element of ["meta", ...elements]) delete resource[element];
  return copy;
}

describe("the whole exchanges in examples/", () => {
  it("print what they found", () => {
    expect(printed).toEqual([
      ...["POST MedicationRequest", "POST Patient", "POST Practitioner", "POST Encounter", "Valid: true"],
      ...["Authorized as AUTH-1", "Valid: true"],
      ...["Outcome: Approved", "Valid: true"],
    ]);
  });

  it.each([
    ["prescription", il.validate, transaction],
    ["PAS request", pas.validate, request],
    ["PAS response", pas.validate, response],
    ["UAPI query", uapi.validate, query],
    ["UAPI answer", uapi.validate, answer],
  ])("hold a valid %s, with every reference pointing at an entry", (_, validate, bundle) => {
    const text = JSON.stringify(bundle);
    expect(errorsOf(validate(JSON.parse(text)))).toEqual([]);
    const references = [...text.matchAll(/"reference":"(.*?)"/g)].map(([, reference]) => reference);
    expect(references).not.toEqual([]);
    expect(bundle.entry.map(({ fullUrl }) => fullUrl)).toEqual(expect.arrayContaining(references));
  });

  it("are refused if a resource breaks the profile that a reference to it demands", () => {
    expect(errorsOf(il.validate(without(transaction, "Practitioner")))).toEqual([]);
    expect(errorsOf(il.validate(without(transaction, "Practitioner", "name", "identifier"))).join()).toMatch(
      /entry\[0\]\.resource\.requester|entry\[2\]\.resource\.name/,
    );
    expect(errorsOf(pas.validate(without(request, "Patient")))).toEqual([]);
    expect(pas.validate(without(request, "Patient", "gender")).valid).toBe(false);
  });
});
