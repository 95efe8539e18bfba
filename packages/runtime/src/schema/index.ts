// JSON Schemas of profiles, for the types of any FHIR version.
import { own } from "../json.js";
import { typesIn, type TypeTable } from "../type-table.js";
import type { JsonSchema } from "./keywords.js";
import type { SchemaRules } from "./rules.js";
import { SchemaWriter } from "./writer.js";

export type { JsonSchema, SchemaRules };

export interface SchemaOptions {
  /**
   * Where the schema will stand in a larger document, such as `#/components/schemas/Patient` in OpenAPI. Its
   * references then start from there.
   */
  readonly at?: string | undefined;
}

export type SchemaOf = (profile: { readonly url: string }, options?: SchemaOptions) => JsonSchema;

export function defineJsonSchema(table: TypeTable, core: SchemaRules, guide: SchemaRules = core): SchemaOf {
  const types = typesIn(table);
  return (profile, options) => {
    const url = (profile as Partial<typeof profile> | undefined)?.url;
    if (typeof url !== "string")
      throw new TypeError("jsonSchema takes a profile, as in jsonSchema(Patient).");
    const rules = (own(guide.profiles, url) ?? own(core.profiles, url)) as
      SchemaRules["profiles"][string] | undefined;
    if (!rules)
      throw new TypeError(
        `This package does not know ${url}. Import jsonSchema from the package that has the profile.`,
      );
    const writer = new SchemaWriter(types, core, guide, options?.at ?? "#");
    const schema: JsonSchema = {
      $schema: "https://json-schema.org/draft/2020-12/schema",
      $comment: url,
      title: rules.name,
      ...writer.root(rules),
      $defs: Object.fromEntries([...writer.definitions].sort(([a], [b]) => (a < b ? -1 : 1))),
    };
    // Tools change the schemas that they are given, so no part is shared with the rules or with another part.
    return JSON.parse(JSON.stringify(schema)) as JsonSchema;
  };
}
