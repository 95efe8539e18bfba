import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { guideFiles, urlOf } from "../support/definitions.js";
import { folderWith, igsmith, linkWorkspaces, typeErrors, writeFiles } from "../support/project.js";
import { hasShared, shared } from "../support/shared.js";
import { definitions } from "./guide.js";
import { serve } from "./server.js";

function generated(files: Record<string, unknown>, guide: object) {
  const config = { version: 1, offline: true, guides: [{ name: "@demo/models", ...guide }] };
  const app = folderWith({ ...files, "package.json": { type: "module" }, "igsmith.config.json": config });
  const { status, stderr } = igsmith(["generate"], { cwd: app });
  expect(status, stderr).toBe(0);
  linkWorkspaces(app);
  return { app, stderr };
}

describe("the clients of a guide", () => {
  let app: string, stderr: string, clients: any;

  beforeAll(async () => {
    ({ app, stderr } = generated(guideFiles(definitions), { source: "guide", exclude: ["Shared", "Born"] }));
    writeFiles(app, { "dist/entry.js": 'export * from "@demo/models/clients";' });
    clients = await import(pathToFileURL(join(app, "dist/entry.js")).href);
  });

  it("are one for each statement that is selected and can be read", () => {
    const names = Object.keys(clients).filter((name) => typeof clients[name] === "object");
    expect(names.sort()).toEqual(["Main", "Messenger", "Store", "createClientStatement"]);
    expect(clients.Messenger.client({ baseUrl: "http://127.0.0.1" })).toEqual({});
  });

  it.each([
    "Broken is left out",
    "Lost, which is not available",
    '"Unicorn" is no type',
    '"fly" is no interaction',
    '"a"b" on Patient',
  ])("warn: %s", (warning) => expect(stderr).toContain(warning));

  it("follow imports in a circle, and leave out what is prohibited", () => {
    const client = clients.Main.client({ baseUrl: "http://127.0.0.1" });
    expect(Object.keys(client).sort()).toEqual(["$ping", "Patient", "ValueSet", "capabilities"]);
    expect(Object.keys(client.Patient).sort()).toEqual(["$merge", "$score", "read", "search", "vread"]);
    expect(() => client.Patient.search({ gender: "male" })).toThrow("not declared");
    const missing = clients.Main.checkCapabilities({ resourceType: "CapabilityStatement" });
    const interactions = missing.filter(({ kind }: any) => kind === "interaction");
    expect(interactions.map(({ expectation, name }: any) => `${expectation} ${name}`)).toEqual([
      "SHALL read",
      "SHALL search-type",
      "SHOULD vread",
    ]);
  });

  it("take a result that meets any declared profile, and explain by the one that it claims", async () => {
    const patients: Record<string, object> = {
      born: { birthDate: "1980" },
      named: { name: [{ text: "Noa" }], gender: "female" },
      neither: {},
      claims: { meta: { profile: [urlOf("Named")] } },
    };
    const { baseUrl } = await serve(({ url }) => ({
      body: { resourceType: "Patient", ...patients[url.split("/").at(-1)!] },
    }));
    const { Patient } = clients.Main.client({ baseUrl });
    expect(await Patient.read("born")).toMatchObject(patients.born!);
    expect(await Patient.read("named")).toMatchObject(patients.named!);
    await expect(Patient.read("neither")).rejects.toThrow("Patient.birthDate");
    await expect(Patient.read("claims")).rejects.toThrow("Patient.gender");
  });

  it("read an operation's output, and hold it to its definition", async () => {
    const total = { name: "total", valueDecimal: 0 };
    const factor = (valueDate: string) => ({
      name: "factor",
      part: [
        { name: "on", valueDate },
        { name: "value", valueInteger: 2 },
      ],
    });
    let parameter: object[] = [total, factor("2020"), { name: "other", valueString: "x" }];
    const { baseUrl, requests, lines } = await serve(() => ({
      body: { resourceType: "Parameters", parameter },
    }));
    const { Patient } = clients.Main.client({ baseUrl });
    expect(await Patient.$score()).toEqual({
      total: 0,
      factor: [{ on: "2020", value: { valueInteger: 2 } }],
    });
    await Patient.$score("p1", { hint: { valueString: "a" } });
    expect(lines()).toEqual(["POST /fhir/Patient/$score", "POST /fhir/Patient/p1/$score"]);
    expect(JSON.parse(requests[1]!.body).parameter).toEqual([{ name: "hint", valueString: "a" }]);
    await expect(Patient.$score({ hint: { valueInteger: 1 } })).rejects.toThrow("valueString or valueCoding");
    await expect(Patient.$score("..")).rejects.toThrow("An id is");

    for (parameter of [[factor("2020")], [{ name: "total", valueString: "0" }], [total, factor("2020-13")]])
      await expect(Patient.$score()).rejects.toBeInstanceOf(clients.InvalidResultError);
    expect(await Patient.$score({}, { validate: false })).toMatchObject({ factor: [{ on: "2020-13" }] });
  });

  it("send and return a lone resource as it is", async () => {
    const born = { resourceType: "Patient", birthDate: "1980" };
    const resource = { resourceType: "Bundle", type: "collection" };
    let body: object = born;
    const { baseUrl, requests } = await serve(() => ({ body }));
    const client = clients.Main.client({ baseUrl });
    expect(await client.Patient.$merge({ resource })).toEqual(born);
    expect(JSON.parse(requests[0]!.body)).toEqual(resource);
    expect(await client.$ping()).toEqual(born);
    body = { resourceType: "Parameters", parameter: [{ name: "return", resource: born }] };
    expect(await client.Patient.$merge({ resource })).toEqual(born);
    body = { resourceType: "Patient" };
    await expect(client.Patient.$merge({ resource })).rejects.toThrow("Patient.birthDate");
    body = resource;
    await expect(client.Patient.$merge({ resource })).rejects.toBeInstanceOf(clients.FhirError);
  });

  it("send an operation by GET on request, where FHIR allows that", async () => {
    const { baseUrl, requests, lines } = await serve(({ url }) => ({
      body: url.includes("$expand")
        ? { resourceType: "ValueSet", status: "active" }
        : { resourceType: "Parameters", parameter: [{ name: "total", valueDecimal: 1 }] },
    }));
    const client = clients.Main.client({ baseUrl });
    const get = { get: true };
    await client.ValueSet.$expand(
      { url: "urn:a|1", filter: "a&b", designation: ["en", "he"], activeOnly: false },
      get,
    );
    expect(await client.Patient.$score("p1", {}, get)).toEqual({ total: 1 });
    await client.$ping({ resourceType: "Parameters", parameter: [{ name: "n", valueInteger: 2 }] }, get);
    await expect(client.Patient.$score({ hint: { valueCoding: { code: "a" } } }, get)).rejects.toThrow(
      "hint is no plain primitive",
    );
    await expect(client.$ping({ resourceType: "Patient" }, get)).rejects.toThrow("its input is a resource");
    await expect(client.Patient.$merge({ resource: { resourceType: "Bundle" } }, get)).rejects.toThrow(
      "changes something",
    );
    expect(lines()).toEqual([
      "GET /fhir/ValueSet/$expand?url=urn:a%7C1&filter=a%26b&designation=en&designation=he&activeOnly=false",
      "GET /fhir/Patient/p1/$score",
      "GET /fhir/$ping?n=2",
    ]);
    expect(requests.map(({ body }) => body).join("")).toBe("");
  });

  it("keep the Content-Location of a 202, whatever the method gives", async () => {
    const { baseUrl } = await serve(() => ({ status: 202, headers: { "content-location": "/jobs/7" } }));
    const contentLocation = new URL("/jobs/7", baseUrl).href;
    const [main, { Device }] = [clients.Main.client({ baseUrl }), clients.Store.client({ baseUrl })];
    const accepted = await main.$ping();
    expect(accepted.contentLocation).toBe(contentLocation);
    expect(Object.keys(accepted)).toEqual(["resourceType", "issue"]);
    expect((await Device.delete("1")).contentLocation).toBe(contentLocation);
    expect(await Device.create({ resourceType: "Device" })).toMatchObject({ status: 202, contentLocation });
    for (const call of [
      () => main.Patient.$score(),
      () => main.Patient.read("1"),
      () => main.Patient.search().all(),
    ])
      await expect(call()).rejects.toMatchObject({ name: "FhirError", status: 202, contentLocation });
  });

  it("ask a server for the conditional writes that the statement declares", () => {
    const missing = (more: object) =>
      clients.Store.checkCapabilities({
        resourceType: "CapabilityStatement",
        rest: [{ resource: [{ type: "Device", ...more }] }],
      }).filter(({ name }: any) => name.startsWith("conditional"));
    expect(missing({ conditionalCreate: false })).toMatchObject([
      { expectation: "SHOULD", name: "conditionalCreate" },
    ]);
    expect(missing({ conditionalCreate: true })).toEqual([]);
  });

  it("compile, with types that hold callers to the statement", () => {
    writeFiles(app, {
      "use.ts": `
        import type { Born, Named } from "@demo/models";
        import { createClient } from "@demo/models/Main";
        import { Store } from "@demo/models/Store";
        const client = createClient({ baseUrl: "" });
        const found: Born | Named = await client.Patient.read("1");
        // @ts-expect-error: it may be the other profile
        const born: Born = await client.Patient.read("1");
        const merged: Born = await client.Patient.$merge({ resource: { resourceType: "Bundle", type: "batch" } });
        const { total, factor } = await client.Patient.$score("1", { hint: { valueCoding: { code: "a" } } });
        const parts: [number, string | undefined] = [total, factor?.[0]?.on];
        (await client.ValueSet.$expand({ url: "urn:a" })).expansion;
        const later: string | undefined = (await client.$ping(undefined, { get: true }))?.contentLocation;
        const { Device } = Store.client({ baseUrl: "" });
        await Device.create({ resourceType: "Device" }, { ifNoneExist: { identifier: "1" } });
        // @ts-expect-error: the statement rules it out
        await Device.delete({ where: { identifier: "1" } });
        client.Patient.search({ _id: "1", _count: 1, _include: "Patient:link" });
        // @ts-expect-error: not among the choice's types
        client.Patient.$score({ hint: { valueInteger: 1 } });
        // @ts-expect-error: not on an instance
        client.Patient.$merge("1", { resource: { resourceType: "Bundle", type: "batch" } });
        // @ts-expect-error: prohibited
        client.Patient.delete;
        // @ts-expect-error: prohibited
        client.Patient.search({ gender: "male" });`,
    });
    expect(typeErrors(app, ["use.ts", "fhir/demo/src"])).toBe("");
  });
});

describe.skipIf(!hasShared)("US Core 6.1.0's server statement", () => {
  it("generates and compiles", () => {
    const name = "UsCoreServerCapabilityStatement";
    const { app } = generated(
      {},
      { source: shared("guides/published/hl7.fhir.us.core-6.1.0.tgz"), include: [name] },
    );
    writeFiles(app, {
      "use.ts": `
        import { createClient } from "@demo/models/${name}";
        const client = createClient({ baseUrl: "" });
        for await (const observation of client.Observation.search({ patient: "1", date: { ge: "2020" } })) observation.code;
        (await client.DocumentReference.$docref({ patient: "1" })).entry;
        client.CareTeam.search({ _include: "CareTeam:participant:Patient" });
        // @ts-expect-error: not declared
        client.Observation.search({ performer: "1" });`,
    });
    const path = `fhir/demo/src/generated/${name}.ts`;
    expect(typeErrors(app, ["use.ts", path])).toBe("");
    expect(readFileSync(join(app, path), "utf8")).toMatch(
      /type ObservationResult =[^;]*USCoreBloodPressureProfile/,
    );
  });
});
