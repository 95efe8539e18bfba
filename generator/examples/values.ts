// The values that an example may give to a primitive, or start a coded element from.
import { fieldNamed, literalOf, slicesOf } from "../model/queries.js";
import type { Value, ValueSet } from "../model/types.js";
import { conceptsOf, isBindable, requiredValueSet, type Concept } from "../model/value-sets.js";
import { itemsOf, own } from "../runtime/values.js";
import { grammarOf } from "../terminology/grammars.js";
import { NO_MENTIONS, type Mentions } from "./invariant-hints.js";
import { primitiveValues } from "./primitive-values.js";

/** Stands for a code of a value set that cannot be expanded offline. The guard reports it as `not-checked`. */
const PLACEHOLDER_CODE = "placeholder";
const PLACEHOLDER_SYSTEM = "http://example.org/placeholder";

/** Codes that make an ordinary record, where the first of a value set would make an odd one. */
const ORDINARY = ["active", "final", "order", "collection"];
const MAX_CODES = 6;

/** Undefined where the type's own placeholder will do. */
export function valuesFor(value: Value, mentions: Mentions): unknown[] | undefined {
  const literal = literalOf(value);
  if (value.fixed !== undefined || (value.kind === "primitive" && literal !== undefined)) return [literal];
  const valueSet = requiredValueSet(value) ?? value.allowedUnits ?? value.binding?.limits[0];
  if (valueSet && (value.binding ?? isBindable(value.type))) {
    const all = codesFor(value, valueSet, mentions).map((concept) => coded(value, concept, literal));
    return [...new Map(all.map((item) => [JSON.stringify(item), item])).values()];
  }
  if (value.type === "Coding" && literal === undefined) {
    const codings = codingsIn(mentions);
    return codings.length > 0 ? [{}, ...codings] : undefined;
  }
  if (value.kind === "primitive") return primitiveValues(value, mentions);
  const start = literal ?? (value.minValue ?? value.maxValue)?.value;
  return start === undefined ? undefined : [start];
}

/** Whether a primitive may have other values than those of `valuesFor`. */
export function isOpen(value: Value): boolean {
  return literalOf(value) === undefined && !requiredValueSet(value) && !value.binding?.limits.length;
}

/** A system and a code that stand side by side in an invariant are tried as one. */
function codingsIn({ literals }: Mentions): Omit<Concept, "display">[] {
  const pairs = literals.flatMap(([element, code], index) => {
    const beside = element === "code" ? [literals[index - 1], literals[index + 1]] : [];
    return beside.flatMap((other) =>
      other?.[0] === "system" ? [JSON.stringify({ system: other[1], code })] : [],
    );
  });
  return [...new Set(pairs)].map((pair) => JSON.parse(pair) as Concept);
}

/** The system or code that a profile fixes within a coded value, by a pattern or on the element itself. */
function pinned(value: Value, name: "system" | "code"): unknown {
  const literal = literalOf(value);
  const inLiteral = own(
    value.type === "CodeableConcept" ? itemsOf(own(literal, "coding"))[0] : literal,
    name,
  );
  const child =
    value.shape && fieldNamed(value.shape, value.type === "CodeableConcept" ? "coding" : name)?.variants[0];
  if (inLiteral !== undefined || !child) return inLiteral;
  if (value.type !== "CodeableConcept") return literalOf(child);
  const required = slicesOf(child).find(({ min }) => min > 0);
  return pinned(required?.value ?? child, name);
}

function codesFor(value: Value, valueSet: ValueSet, mentions: Mentions): Omit<Concept, "display">[] {
  const system = value.kind === "primitive" ? undefined : pinned(value, "system");
  const code = value.kind === "primitive" ? undefined : pinned(value, "code");
  const members = membersFor(valueSet, system, mentions, value.maxLength);
  if (typeof code !== "string") return members;
  const known = conceptsOf(valueSet).find((concept) => concept.code === code);
  const fixed = {
    system: typeof system === "string" ? system : (known ?? (members[0] as Concept)).system,
    code,
  };
  // A code that a slice fixes may lie outside the value set, which then takes a second coding.
  return known ? [fixed] : [fixed, ...members];
}

function membersFor(
  valueSet: ValueSet,
  system: unknown,
  mentions: Mentions,
  maxLength: number = Infinity,
): Omit<Concept, "display">[] {
  const all = conceptsOf(valueSet).filter(({ code }) => code.length <= maxLength);
  const ofSystem = all.filter((concept) => concept.system === system);
  const { open, unknown } = valueSet.expansion;
  const isOpen = typeof system === "string" && (unknown || open.has(system));
  const concepts = ofSystem.length > 0 || isOpen ? ofSystem : all;
  if (concepts.length === 0) {
    const chosen = isOpen ? system : ([...open][0] ?? PLACEHOLDER_SYSTEM);
    return [{ system: chosen, code: grammarOf(chosen)?.sample ?? PLACEHOLDER_CODE }, ...codingsIn(mentions)];
  }
  // HL7's version 3 systems mark their groupers with an underscore.
  const usual =
    concepts.find(({ code }) => ORDINARY.includes(code)) ?? concepts.find(({ code }) => code[0] !== "_");
  const first = usual ?? (concepts[0] as Concept);
  if (mentions === NO_MENTIONS) return [first];
  const named = new Set(mentions.literals.map(([, literal]) => literal));
  const unnamed = concepts.filter(({ code }) => !named.has(code)).slice(0, 2);
  return [
    ...new Set([first, ...unnamed, ...concepts.filter(({ code }) => named.has(code)).slice(0, MAX_CODES)]),
  ];
}

function coded({ kind, type }: Value, { system, code }: Omit<Concept, "display">, literal: unknown): unknown {
  if (kind === "primitive") return code;
  const start = literal as object | undefined;
  if (type !== "CodeableConcept") return { system, code, ...start };
  const [first, ...others] = itemsOf(own(literal, "coding")) as object[];
  return { ...start, coding: [{ system, code, ...first }, ...others] };
}
