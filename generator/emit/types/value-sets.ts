import { code, doc, identifier, join, propertyName, record, type Code } from "../../code/code.js";
import type { ValueSet } from "../../model/types.js";
import { conceptsOf, hasUnion, MAX_UNION } from "../../model/value-sets.js";
import { runtimeType } from "../links.js";

/** From this many codes on, a value set is laid out here, a code a line: prettier would take longer than all else. */
const LONG = 60;

/** Whether there is anything to say of a value set in TypeScript. */
export function isExportable(valueSet: ValueSet): boolean {
  const count = conceptsOf(valueSet).length;
  return count > 0 && count <= MAX_UNION;
}

/** A value set as the union of its codes, and as a constant that holds its codings by code. */
export function valueSetStatements(name: string, valueSet: ValueSet): Code[] {
  const concepts = conceptsOf(valueSet);
  const isWhole = hasUnion(valueSet);
  const counts = new Map<string, number>();
  for (const concept of concepts) counts.set(concept.code, (counts.get(concept.code) ?? 0) + 1);
  const codings = concepts.map(({ system, code: value, display }) => {
    const key = propertyName(counts.get(value) === 1 ? value : `${system}|${value}`);
    return code`  ${key}: ${record({ system, code: value, display: display?.trim() || undefined })},`;
  });
  const codes = isWhole
    ? join(
        [...counts.keys()].map((value) => code`\n  | ${value}`),
        "",
      )
    : code` string`;

  const source = `Defined by ${valueSet.url}`;
  const partial = isWhole ? undefined : "It cannot be expanded offline, and has more codes than these.";
  const asItIs = concepts.length >= LONG ? code`// prettier-ignore\n` : undefined;
  // Spelt out, the constant's type would be most of what an app's compiler has to read.
  const [system, ...otherSystems] = valueSet.expansion.systems.keys();
  const type =
    isWhole && otherSystems.length === 0
      ? code`: ${runtimeType("Codings")}<${system}, ${identifier(name)}>`
      : undefined;
  const title = valueSet.title ?? name;
  return [
    code`${doc(`The codes of ${title}.`, source)}${asItIs}export type ${identifier(name)} =${codes};`,
    code`${doc(`The codings of ${title}, by code.`, partial, source)}${asItIs}export const ${identifier(name)}${type} = {\n${codings}\n}${type ? undefined : code` as const`};`,
  ];
}
