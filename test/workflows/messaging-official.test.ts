import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  composeResponse,
  readMessage,
  readSearchResult,
  resultsByQuery,
} from "@specialty-rx/models/messaging";
import { extract } from "tar";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { readResource } from "../../generator/load/index.js";
import { hasShared, shared } from "../support/shared.js";

describe.skipIf(!hasShared)("the example messages of Specialty Rx 2.0.0", () => {
  let folder: string;
  const examples = () => join(folder, "package/example");
  const load = (name: string) => readResource(join(examples(), `specialty-rx-${name}.xml`));
  const read = async (name: string) => readMessage(await load(name));
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "messages-"));
    await extract({ file: shared("guides/sources/hl7.fhir.us.specialty-rx-2.0.0.tgz"), cwd: folder });
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  // In four of them the header's fullUrl ends in an id that is not the header's, which R4 forbids.
  const messages = [
    ["error-1", "error", false],
    ["query-1", "query", false],
    ["query-response-1", "query-response", true],
    ["query-response-2", "query-response", false],
    ["query-response-3-w-op-outcome", "query-response", false],
    ["query-response-unsolicited-1", "query-response-unsolicited", true],
  ];

  it("are all listed here", () => {
    const names = readdirSync(examples()).filter((name) => /^specialty-rx-(query|error)/.test(name));
    expect(names.sort()).toEqual(messages.map(([name]) => `specialty-rx-${name}.xml`));
  });

  it.each(messages)("reads %s as %s", async (name, kind, valid) => {
    const message = await read(name);
    expect(message).toMatchObject({ kind, valid });
    const errors = message.issues.filter(({ severity }) => severity === "error");
    expect(errors.map(({ path, rule }) => [path, rule])).toEqual(
      valid ? [] : [["Bundle.entry[0].fullUrl", "bundle-full-url"]],
    );
    if (!valid) expect(() => readMessage(message.bundle, { tolerate: [] })).toThrow(/bundle-full-url/);
  });

  it("finds a result for each query string, and can answer the query anew", async () => {
    const [request, response] = [await read("query-1"), await read("query-response-1")];
    const pairs = resultsByQuery(request.queries, response.results.toReversed());
    expect(pairs.map(({ result }) => result)).toEqual(response.results);
    expect(pairs.map(({ result }) => result.matches.length)).toEqual([3, 3, 1, 0, 1, 1]);
    const { header, responderPatient, results } = response;
    const again = composeResponse({
      request,
      source: header.source,
      responderPatient,
      results: results.map(({ bundle }) => bundle),
    });
    expect(readMessage(again)).toMatchObject({
      valid: true,
      requestId: "req1",
      requesterPatient: { id: "patient1" },
    });
  });

  it("finds the parts of the others", async () => {
    expect((await read("query-response-3-w-op-outcome")).results).toMatchObject([
      { matches: { length: 3 }, outcomes: [] },
      { matches: [], outcomes: { length: 1 } },
    ]);
    expect(await read("error-1")).toMatchObject({
      requestId: "req1",
      isTransient: true,
      outcome: { resourceType: "OperationOutcome" },
    });
    const { patient, prescription, prescriber, pharmacy } = await read("query-response-unsolicited-1");
    expect([patient, prescription, prescriber, pharmacy].map(({ id }) => id)).toEqual([
      "patientEHR",
      "prescription1",
      "practitioner1",
      "pharmacy1",
    ]);
  });

  it.each(["search-response-1-w-include", "search-response-2-w-revinclude"])(
    "keeps what %s includes apart",
    async (name) => {
      const { matches, included, bundle } = readSearchResult(await load(name));
      expect(included).not.toEqual([]);
      expect(new Set(matches.map(({ resourceType }) => resourceType)).size).toBe(1);
      expect(matches.length + included.length).toBe(bundle.entry.length);
    },
  );
});
