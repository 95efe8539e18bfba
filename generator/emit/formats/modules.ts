// The subpaths for reading and writing. No other module imports them, so they stay out of an app's bundle.
import { type Code, code, doc, json, propertyName, Ref } from "../../code/code.js";
import { typeTableOf } from "../../load/formats/type-rows.js";
import { closureOf } from "../../model/closure.js";
import type { Structure } from "../../model/types.js";
import type { SchemaRules } from "../../runtime/schema.js";
import { type Links, RUNTIME } from "../links.js";
import { moduleId } from "../module.js";
import type { PackageContent } from "../package-modules.js";
import type { ModuleSource } from "../print.js";
import { schemaRulesOf } from "./schema-rules.js";

const XML = `${RUNTIME}/xml`;
const SCHEMA = `${RUNTIME}/schema`;
/** The module of a FHIR core's package that holds its data for every package's `xml` and `schema`. */
const TABLES = "format-tables";

/** A line for each entry. The statement needs `prettier-ignore`, which also spares prettier most of its time. */
function rows(table: Readonly<Record<string, unknown>>): Code {
  return code`{\n${Object.entries(table).map(([key, row]) => code`  ${propertyName(key)}: ${json(row)},`)}\n}`;
}

function rulesCode({ profiles, shapes, codes }: SchemaRules): Code {
  return code`{ profiles: ${rows(profiles)}, shapes: ${rows(shapes)}, codes: ${rows(codes)} }`;
}

/** The profiles that a package's `jsonSchema` takes. Its own come last, so that they win over another version. */
export function schemaProfiles(
  links: Links,
  content: Pick<PackageContent, "package" | "structures">,
): Structure[] {
  const own = new Set(content.structures);
  const others = links.isCore(content)
    ? []
    : [...closureOf(content.structures, links.models)].filter((other) => !own.has(other));
  return [...others, ...own].filter((structure) => links.hasDefinition(structure));
}

function tablesModule(links: Links, content: PackageContent): ModuleSource {
  const rules = schemaRulesOf(links, schemaProfiles(links, content), true);
  const statements = [
    code`${doc("The elements of each type, in the order of XML.")}// prettier-ignore
export const types: ${new Ref("TypeTable", XML, true)} = ${rows(typeTableOf(content.package))};`,
    code`${doc("What JSON Schemas say besides.")}// prettier-ignore
export const coreRules: ${new Ref("SchemaRules", SCHEMA, true)} = ${rulesCode(rules)};`,
  ];
  return { path: TABLES, declared: ["types", "coreRules"], body: { statements } };
}

function xmlModule(tables: string): ModuleSource {
  const types = new Ref("types", tables);
  const statements = [
    code`export { XmlError, type XmlOptions } from ${XML};`,
    code`${doc(
      "Reads a resource from FHIR XML as plain FHIR JSON, and keeps the digits of its decimals. Pass the result to a guard.",
      "Throws an `XmlError` if the text is not well-formed FHIR XML, has a DTD, or nests more than 500 levels deep.",
    )}export const fromXml: ${new Ref("FromXml", XML, true)} = /* @__PURE__ */ ${new Ref("defineFromXml", XML)}(${types});`,
    code`${doc(
      "Writes a resource as FHIR XML. Throws a `TypeError` with the path of anything that XML cannot hold.",
    )}export const toXml: ${new Ref("ToXml", XML, true)} = /* @__PURE__ */ ${new Ref("defineToXml", XML)}(${types});`,
  ];
  return { path: "xml", declared: ["fromXml", "toXml"], body: { statements } };
}

function schemaModule(tables: string, rules: SchemaRules | undefined): ModuleSource {
  const data = code`${new Ref("types", tables)}, ${new Ref("coreRules", tables)}${rules && code`, rules`}`;
  const statements = [
    code`export type { JsonSchema, SchemaOptions } from ${SCHEMA};`,
    ...(rules
      ? [
          code`// prettier-ignore\nconst rules: ${new Ref("SchemaRules", SCHEMA, true)} = ${rulesCode(rules)};`,
        ]
      : []),
    code`${doc(
      "A profile's JSON Schema, in draft 2020-12. It accepts whatever the guard accepts, and leaves out the rules that JSON Schema cannot state, such as invariants.",
    )}export const jsonSchema: ${new Ref("SchemaOf", SCHEMA, true)} = /* @__PURE__ */ ${new Ref("defineJsonSchema", SCHEMA)}(${data});`,
  ];
  return { path: "schema", declared: ["rules", "jsonSchema"], body: { statements } };
}

export function formatModules(links: Links, content: PackageContent): ModuleSource[] {
  const isCore = links.isCore(content);
  const tables = moduleId(links.packageName(links.models.library.core), TABLES);
  const statements = [code`export { decimal, fromJson, toJson } from ${`${RUNTIME}/json`};`];
  return [
    { path: "json", declared: [], body: { statements } },
    xmlModule(tables),
    schemaModule(tables, isCore ? undefined : schemaRulesOf(links, schemaProfiles(links, content), false)),
    ...(isCore ? [tablesModule(links, content)] : []),
  ];
}
