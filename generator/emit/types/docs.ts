import { textOf } from "../../common/json.js";
import type { Member } from "../../model/members.js";
import { cardinality, flatForm, literalOf } from "../../model/queries.js";
import type { Field, Occurrence, Shape, Structure, Value } from "../../model/types.js";
import { hasUnion, MAX_UNION, requiredValueSet } from "../../model/value-sets.js";
import { isFinite } from "../../terminology/expansion.js";

const LONGEST_DEFINITION = 400;

function sentence(text: string | undefined): string | undefined {
  return text && /[\p{L}\p{M}\d)]$/u.test(text.trim()) ? `${text.trim()}.` : text;
}

export function elementId(shape: Shape, field: Field): string {
  return `${shape.id}.${field.name}${field.isChoice ? "[x]" : ""}`;
}

/** Says where a required binding promises more than the compiler or the guard can hold a code to. */
function bindingLimit(value: Value): string | undefined {
  const valueSet = requiredValueSet(value);
  if (!valueSet || hasUnion(valueSet) || value.fixed !== undefined) return undefined;
  const { expansion } = valueSet;
  if (!isFinite(expansion))
    return "This binding is not checked, because its value set cannot be expanded offline. A wrong code can compile and build, and `validate` reports it as `not-checked`.";
  return expansion.systems.size > 0
    ? `The value set has more than ${MAX_UNION} codes, so the guard checks the code and the compiler does not.`
    : undefined;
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
    value && bindingLimit(value),
  ];
}

/** What an editor shows for the method or the getter of a member. */
export function memberDocs(shape: Shape, { field, value, slices, on }: Member): (string | undefined)[] {
  const slice = slices.at(-1);
  if (!slice) return elementDocs(elementId(shape, field), field, value, true);
  const id = `${on ? `${elementId(shape, on.field)}.extension` : elementId(shape, field)}:${slice.sliceName}`;
  // An extension slice that says nothing of its own has its definition's words, and its value's binding.
  const definition = value.profiles[0]?.structure?.source.resource;
  const short =
    slice.short === field.short
      ? (textOf(definition?.title) ?? textOf(definition?.description) ?? slice.short)
      : slice.short;
  const flat = flatForm(value.shape);
  return elementDocs(
    id,
    { ...slice, short },
    typeof flat === "object" ? { ...flat, typeSlice: undefined } : value,
    true,
  );
}

export function structureDocs({ source: { resource }, url }: Structure): (string | undefined)[] {
  const text = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
  return [sentence(text(resource.title)), text(resource.description), `Defined by ${url}`];
}
