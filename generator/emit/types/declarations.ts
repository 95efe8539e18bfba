import type { JSDocStructure, OptionalKind, StatementStructures } from "ts-morph";
import { commentLines, propertyName, type Code, type Ref } from "../../code/code.js";
import { morph } from "../morph.js";

type Print = (fragment: Code | Ref) => string;
type Docs = readonly (string | undefined)[];

/** A top-level declaration. It is printed once the module knows every name that it declares. */
export interface Declaration {
  readonly name: string;
  render(print: Print): StatementStructures | string;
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

function docsOf(paragraphs: Docs = []): OptionalKind<JSDocStructure>[] {
  const lines = commentLines(paragraphs);
  return lines.length > 0 ? [{ description: (lines.length > 1 ? "\n" : "") + lines.join("\n") }] : [];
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
  return {
    name,
    render: (print) => ({
      kind: morph().StructureKind.Interface,
      name,
      isExported: true,
      docs: docsOf(docs),
      extends: parts.extends ? [print(parts.extends)] : [],
      typeParameters: parameter
        ? [{ name: parameter.name, constraint: "string", default: print(parameter.default) }]
        : [],
      properties: properties.map((property) => ({
        name: print(propertyName(property.name)),
        type: print(property.type),
        hasQuestionToken: property.isOptional ?? false,
        isReadonly: property.isReadonly ?? false,
        docs: docsOf(property.docs),
      })),
      methods: methods.map((method) => ({
        name: print(propertyName(method.name)),
        typeParameters: method.typeParameter
          ? [{ name: method.typeParameter.name, constraint: print(method.typeParameter.constraint) }]
          : [],
        parameters: method.parameters.map((item) => ({
          name: item.name,
          type: print(item.type),
          hasQuestionToken: item.isOptional ?? false,
        })),
        returnType: print(method.returns),
        docs: docsOf(method.docs),
      })),
    }),
  };
}

export function aliasDeclaration(name: string, type: Code | Ref, docs: Docs): Declaration {
  return {
    name,
    render: (print) => ({
      kind: morph().StructureKind.TypeAlias,
      name,
      isExported: true,
      type: print(type),
      docs: docsOf(docs),
    }),
  };
}

export function statement(name: string, text: Code): Declaration {
  return { name, render: (print) => `\n${print(text)}\n` };
}
