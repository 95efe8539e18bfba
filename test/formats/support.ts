import { coreRules, types } from "@igsmith/r4/format-tables";
import { Ajv2020 } from "ajv/dist/2020.js";
import { schemaProfiles } from "../../generator/emit/formats/modules.js";
import { schemaRulesOf } from "../../generator/emit/formats/schema-rules.js";
import { Links } from "../../generator/emit/links.js";
import type { Models } from "../../generator/model/models.js";
import type { Structure } from "../../generator/model/types.js";
import { defineJsonSchema } from "../../packages/runtime/src/schema/index.js";

/** The `jsonSchema` that a package of these structures would export. */
export function jsonSchemaFor(models: Models, structures: Structure[]) {
  const links = new Links(models, ({ id }) => id);
  const own = structures.filter((structure) => !links.isCore(structure));
  const profiles = own[0] ? schemaProfiles(links, { package: own[0].package, structures: own }) : [];
  return defineJsonSchema(types, coreRules, schemaRulesOf(links, profiles, false));
}

/** Compiles schemas in Ajv's strictest mode. A definition that several of them have is compiled once. */
export function schemaCompiler() {
  const ajv = new Ajv2020({
    strict: true,
    inlineRefs: false,
    validateSchema: false,
    code: { optimize: false },
  });
  const added = new Set<string>();
  return (schema: object, scope: string = "") => {
    const idOf = (name: string) => (name in types || name in coreRules.shapes ? name : `${scope}~${name}`);
    const { $defs, ...root } = JSON.parse(JSON.stringify(schema), (key, value) =>
      key === "$ref" ? idOf(value.slice("#/$defs/".length)) : value,
    );
    for (const [name, definition] of Object.entries<object>($defs))
      if (added.size < added.add(idOf(name)).size) ajv.addSchema(definition, idOf(name));
    return ajv.compile(root);
  };
}

/** The numbers of a JSON text as they are written, in their order. */
export function numbersIn(text: string): string[] {
  const numbers: string[] = [];
  for (const [token] of text.replace(/\\./g, "").matchAll(/"[^"]*"|-?\d[\d.eE+-]*/g))
    if (token[0] !== '"') numbers.push(token);
  return numbers;
}
