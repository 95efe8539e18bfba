import { code, doc, identifier, record } from "../../code/code.js";
import type { ValueSet } from "../../model/model.js";
import { conceptsOf, hasUnion, MAX_UNION } from "../../model/value-sets.js";
import { aliasDeclaration, statement, type Declaration } from "./declarations.js";
import { union } from "./type-of.js";

/** Whether there is anything to say of a value set in TypeScript. */
export function isExportable(valueSet: ValueSet): boolean {
  const count = conceptsOf(valueSet).length;
  return count > 0 && count <= MAX_UNION;
}

/** A value set as the union of its codes, and as a constant that holds its codings by code. */
export function valueSetTypes(name: string, valueSet: ValueSet): Declaration[] {
  const concepts = conceptsOf(valueSet);
  const isWhole = hasUnion(valueSet);
  const counts = new Map<string, number>();
  for (const concept of concepts) counts.set(concept.code, (counts.get(concept.code) ?? 0) + 1);
  const codings = concepts.map(
    ({ system, code: value, display }) =>
      [
        counts.get(value) === 1 ? value : `${system}|${value}`,
        record({ system, code: value, display: display?.trim() || undefined }),
      ] as const,
  );
  const source = `Defined by ${valueSet.url}`;
  const partial = isWhole ? undefined : "It cannot be expanded offline, and has more codes than these.";
  return [
    aliasDeclaration(name, isWhole ? union([...counts.keys()]) : code`string`, [
      `The codes of ${valueSet.title ?? name}.`,
      source,
    ]),
    statement(
      name,
      code`${doc(`The codings of ${valueSet.title ?? name}, by code.`, partial, source)}export const ${identifier(name)} = ${record(codings)} as const;`,
    ),
  ];
}
