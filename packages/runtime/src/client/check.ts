import { itemsOf, own } from "../json.js";
import {
  includeName,
  listed,
  type CapabilityTable,
  type Endpoint,
  type Expectation,
  type ResourceEntry,
} from "./table.js";

/** Something that a statement asks for and a server does not declare. */
export interface MissingCapability {
  readonly expectation: "SHALL" | "SHOULD";
  readonly kind:
    | "format"
    | "resource"
    | "profile"
    | "interaction"
    | "searchParam"
    | "include"
    | "revInclude"
    | "operation";
  /** The type of resource; undefined for the server as a whole. */
  readonly resource: string | undefined;
  /** A code, a name or a URL. */
  readonly name: string;
  readonly message: string;
}

type Kind = MissingCapability["kind"];
type Gap = readonly [kind: Kind, name: string, expectation: Expectation];

const WORDS: Readonly<Record<Kind, string>> = {
  format: "the format",
  resource: "the resource",
  profile: "the profile",
  interaction: "the interaction",
  searchParam: "the search parameter",
  include: "the _include",
  revInclude: "the _revinclude",
  operation: "the operation",
};

const CONDITIONAL = { create: "conditionalCreate", update: "conditionalUpdate", delete: "conditionalDelete" };

/** SHALL comes first. */
export function missingFrom(table: CapabilityTable, metadata: unknown): MissingCapability[] {
  if (own(metadata, "resourceType") !== "CapabilityStatement")
    throw new TypeError("Expected a CapabilityStatement, as a server gives at [base]/metadata.");
  const rests = at([metadata], "rest").filter((rest) => own(rest, "mode") !== "client");
  const formats = texts([metadata], "format").map(formatName);
  const system = [
    ...lacking("format", listed(table.formats), (name) => formats.includes(formatName(name))),
    ...endpointGaps(table, rests, rests),
  ];
  const all = [
    ...system.flatMap((gap) => describe(gap, undefined)),
    ...Object.entries(table.resources ?? {}).flatMap(([type, entry]) =>
      resourceGaps(type, entry, rests).flatMap((gap) => describe(gap, type)),
    ),
  ];
  return all.sort((a, b) => Number(a.expectation !== "SHALL") - Number(b.expectation !== "SHALL"));
}

function resourceGaps(type: string, entry: ResourceEntry, rests: readonly unknown[]): Gap[] {
  const offered = at(rests, "resource").filter((resource) => own(resource, "type") === type);
  const profiles = [...texts(offered, "profile"), ...texts(offered, "supportedProfile")].map(withoutVersion);
  const includes = (key: string) => (name: string) =>
    texts(offered, key).some((written) => {
      const theirs = includeName(written, type);
      return theirs === "*" || theirs === `${name.split(":")[0]}:*` || `${name}:`.startsWith(`${theirs}:`);
    });
  const gaps = [
    ...lacking("profile", listed(entry.profiles), (url) => profiles.includes(withoutVersion(url))),
    ...endpointGaps(entry, offered, [...offered, ...rests]),
    ...lacking(
      "interaction",
      listed(entry.conditional).map(([write, expectation]) => [CONDITIONAL[write], expectation]),
      (key) => at(offered, key).some((value) => value !== false && value !== "not-supported"),
    ),
    ...lacking("include", listed(entry.includes), includes("searchInclude")),
    ...lacking("revInclude", listed(entry.revIncludes), includes("searchRevInclude")),
  ];
  if (offered.length > 0) return gaps;
  // A server that need not have a resource need not have its parts.
  const { expectation } = entry;
  return [["resource", type, expectation] as const, ...gaps].map(([kind, name, level]) => [
    kind,
    name,
    expectation === "SHALL" || level === "MAY" ? level : expectation,
  ]);
}

/** A server may declare search parameters and operations once for all resources: `shared` has those too. */
function endpointGaps(endpoint: Endpoint, offered: readonly unknown[], shared: readonly unknown[]): Gap[] {
  const interactions = ["capabilities", ...texts(at(offered, "interaction"), "code")];
  const parameters = texts(at(shared, "searchParam"), "name");
  const operations = at(shared, "operation");
  const names = texts(operations, "name").map((name) => name.replace(/^\$/, ""));
  const definitions = texts(operations, "definition").map(withoutVersion);
  return [
    ...lacking("interaction", listed(endpoint.interactions), (code) => interactions.includes(code)),
    ...lacking(
      "searchParam",
      Object.entries(endpoint.parameters ?? {}).map(([name, [, expectation]]) => [name, expectation]),
      (name) => parameters.includes(name),
    ),
    ...Object.values(endpoint.operations ?? {})
      .filter(
        ({ code, definition = "" }) =>
          !names.includes(code) && !definitions.includes(withoutVersion(definition)),
      )
      .map(({ code, expectation }): Gap => ["operation", `$${code}`, expectation]),
  ];
}

function lacking(
  kind: Kind,
  wanted: readonly [string, Expectation][],
  isOffered: (name: string) => boolean,
): Gap[] {
  return wanted.filter(([name]) => !isOffered(name)).map(([name, expectation]) => [kind, name, expectation]);
}

function describe([kind, name, expectation]: Gap, resource: string | undefined): MissingCapability[] {
  if (expectation === "MAY") return [];
  const place = resource && kind !== "resource" ? ` on ${resource}` : "";
  const message = `The server ${expectation} support ${WORDS[kind]} ${name}${place}.`;
  return [{ expectation, kind, resource, name, message }];
}

function at(owners: readonly unknown[], key: string): unknown[] {
  return owners.flatMap((owner) => itemsOf(own(owner, key)));
}

function texts(owners: readonly unknown[], key: string): string[] {
  return at(owners, key).filter((value) => typeof value === "string");
}

function withoutVersion(canonical: string): string {
  return canonical.replace(/\|.*/, "");
}

/** `json` and `application/fhir+json` are one format. */
function formatName(format: string): string {
  return /\b(json|xml)\b/.exec(format)?.[1] ?? format.replace(/.*\bturtle\b.*/, "ttl");
}
