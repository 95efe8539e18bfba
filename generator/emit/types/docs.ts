import { cardinality, literalOf } from "../../model/queries.js";
import type { Occurrence, Structure, Value } from "../../model/types.js";

const LONGEST_DEFINITION = 400;

function sentence(text: string | undefined): string | undefined {
  return text && /[\p{L}\p{M}\d)]$/u.test(text.trim()) ? `${text.trim()}.` : text;
}

/** What an editor shows for a field, a slice or the method that sets one. */
export function elementDocs(
  id: string,
  element: Occurrence,
  value: Value | undefined,
  isBrief: boolean,
): (string | undefined)[] {
  const { short, definition, mustSupport } = value?.typeSlice ?? element;
  const adds =
    definition && definition.length <= LONGEST_DEFINITION && sentence(definition) !== sentence(short);
  const { binding, targets } = value ?? {};
  const literal = value && literalOf(value);
  const facts = [
    `\`${id}\`, ${cardinality(element)}.`,
    mustSupport || element.mustSupport ? "Must support." : undefined,
    binding?.valueSet && `Binding (${binding.strength}): ${binding.valueSet.url}`,
    literal === undefined
      ? undefined
      : `${value?.fixed === undefined ? "Pattern" : "Fixed"}: \`${JSON.stringify(literal)}\`.`,
    targets?.profiles.length ? `Targets: ${targets.profiles.map(({ url }) => url).join(", ")}` : undefined,
  ];
  return [
    sentence(short ?? definition),
    short && adds && !isBrief ? definition : undefined,
    facts.filter(Boolean).join(" "),
  ];
}

export function structureDocs({ source: { resource }, url }: Structure): (string | undefined)[] {
  const text = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
  return [sentence(text(resource.title)), text(resource.description), `Defined by ${url}`];
}
