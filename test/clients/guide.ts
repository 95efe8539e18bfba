import { CANONICAL, CORE, profile, urlOf } from "../support/definitions.js";

const expecting = (valueCode: string) => ({
  extension: [{ url: `${CORE}/capabilitystatement-expectation`, valueCode }],
});
const can = (code: string, expectation = "SHALL") => ({ code, ...expecting(expectation) });
const statementUrl = (name: string) => `${CANONICAL}/CapabilityStatement/${name}`;
const operationUrl = (code: string) => `${CANONICAL}/OperationDefinition/${code}`;
const allowed = (...types: string[]) => ({
  extension: types.map((valueUri) => ({ url: `${CORE}/operationdefinition-allowed-type`, valueUri })),
});

const statement = (name: string, content: object) => ({
  ...{ resourceType: "CapabilityStatement", id: name, name, url: statementUrl(name), status: "active" },
  ...content,
});

const operation = (code: string, content: object, ...parameter: object[]) => ({
  ...{ resourceType: "OperationDefinition", url: operationUrl(code), kind: "operation", code, parameter },
  ...{ system: false, type: true, instance: false, resource: ["Patient"], ...content },
});

const parameter = (use: string, name: string, range: string, type?: string, more: object = {}) => ({
  ...{ use, name, type, min: Number(range[0]), max: range.slice(3), ...more },
});

export const definitions = [
  profile("Born", "Patient", { birthDate: { min: 1 } }),
  profile("Named", "Patient", { name: { min: 1 }, gender: { min: 1 } }),
  operation(
    "score",
    { instance: true },
    parameter("in", "hint", "0..1", "Element", allowed("string", "Coding")),
    parameter("out", "total", "1..1", "decimal"),
    parameter("out", "factor", "0..*", undefined, {
      part: [parameter("out", "on", "1..1", "date"), parameter("out", "value", "0..1", "Element")],
    }),
  ),
  operation(
    "merge",
    { affectsState: true },
    parameter("in", "resource", "1..1", "Bundle"),
    parameter("out", "return", "1..1", "Patient", { targetProfile: [urlOf("Born")] }),
  ),
  statement("Main", {
    title: "*/ throw new Error(`${1}`); /*",
    imports: [statementUrl("Shared"), statementUrl("Lost")],
    _imports: [expecting("SHOULD")],
    rest: [
      {
        mode: "client",
        searchParam: [{ name: "_id", definition: "http://hl7.org/fhir/SearchParameter/Resource-id" }],
        resource: [
          {
            type: "Patient",
            supportedProfile: [urlOf("Born"), urlOf("Named")],
            interaction: [
              can("read"),
              can("search-type"),
              can("delete", "SHALL-NOT"),
              can("patch", "SHOULD-NOT"),
              can("fly"),
            ],
            searchParam: [
              { name: "name", type: "string", documentation: "*/ export {", ...expecting("MAY") },
              { name: "gender", type: "token", ...expecting("SHALL-NOT") },
              { name: "_count", type: "number" },
              { name: 'a"b', type: "string" },
            ],
            searchInclude: ["*"],
            operation: [{ name: "Work out a score", definition: operationUrl("score") }],
          },
          { type: "Device", interaction: [can("read")], ...expecting("SHALL-NOT") },
          { type: "Unicorn", interaction: [can("read")] },
        ],
        operation: [
          { name: "merge", definition: operationUrl("merge") },
          { name: "$ping", definition: operationUrl("lost") },
          { name: "expand", definition: "http://hl7.org/fhir/OperationDefinition/ValueSet-expand" },
        ],
      },
    ],
  }),
  statement("Shared", {
    imports: [statementUrl("Main")],
    rest: [{ mode: "client", resource: [{ type: "Patient", interaction: [can("delete"), can("vread")] }] }],
  }),
  statement("Store", {
    rest: [
      {
        mode: "server",
        resource: [
          {
            type: "Device",
            interaction: [can("create"), can("delete")],
            searchParam: [{ name: "identifier", type: "token" }],
            ...{ conditionalCreate: true, _conditionalCreate: expecting("SHOULD") },
            conditionalDelete: "not-supported",
          },
        ],
      },
    ],
  }),
  statement("Messenger", { messaging: [{ documentation: "Messages only." }] }),
  statement("Broken", { rest: "all of it" }),
  statement("createClient", { rest: [{ mode: "server", interaction: [can("batch")] }] }),
];
