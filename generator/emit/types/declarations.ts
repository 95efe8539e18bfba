import { code, doc, identifier, join, propertyName, type Code, type Ref } from "../../code/code.js";

type Docs = readonly (string | undefined)[];

/** A top-level statement, with the name that it declares. */
export interface Declaration {
  readonly name: string;
  readonly text: Code;
}

export interface Property {
  readonly name: string;
  readonly type: Code | Ref;
  readonly isOptional?: boolean;
  readonly isReadonly?: boolean;
  readonly docs?: Docs;
}

export interface Method {
  readonly name: string;
  readonly typeParameter?: { readonly name: string; readonly constraint: Code };
  readonly parameters: readonly {
    readonly name: string;
    readonly type: Code | Ref;
    readonly isOptional?: boolean;
  }[];
  readonly returns: Code | Ref;
  readonly docs: Docs;
}

function typed(name: Code, { type, isOptional }: Pick<Property, "type" | "isOptional">): Code {
  return isOptional ? code`${name}?: ${type}` : code`${name}: ${type}`;
}

function propertyText(property: Property): Code {
  const { name, isReadonly, docs = [] } = property;
  return code`${doc(...docs)}${isReadonly ? code`readonly ` : undefined}${typed(propertyName(name), property)};`;
}

function methodText({ name, typeParameter, parameters, returns, docs }: Method): Code {
  const generic =
    typeParameter && code`<${identifier(typeParameter.name)} extends ${typeParameter.constraint}>`;
  const list = join(parameters.map((item) => typed(identifier(item.name), item)));
  return code`${doc(...docs)}${propertyName(name)}${generic}(${list}): ${returns};`;
}

export function interfaceDeclaration(parts: {
  readonly name: string;
  readonly docs: Docs;
  readonly extends?: Code | Ref | undefined;
  /** A type parameter that extends `string`, with its default. */
  readonly parameter?: { readonly name: string; readonly default: Code };
  readonly properties: readonly Property[];
  readonly methods?: readonly Method[];
}): Declaration {
  const { name, docs, parameter, properties, methods = [] } = parts;
  const generic = parameter && code`<${identifier(parameter.name)} extends string = ${parameter.default}>`;
  const parents = parts.extends && code` extends ${parts.extends}`;
  const members = [...properties.map(propertyText), ...methods.map(methodText)];
  return statement(
    name,
    code`${doc(...docs)}export interface ${identifier(name)}${generic}${parents} {\n${members}\n}`,
  );
}

export function aliasDeclaration(name: string, type: Code | Ref, docs: Docs): Declaration {
  return statement(name, code`${doc(...docs)}export type ${identifier(name)} = ${type};`);
}

export function statement(name: string, text: Code): Declaration {
  return { name, text };
}
