import { array, code, doc, join, json, propertyName, record, Code, type Ref } from "../../code/code.js";
import { memoize } from "../../common/lazy.js";
import { formerlySingle, listedElementShape, settable, type Member } from "../../model/members.js";
import { isPreset, isWhole } from "../../model/presets.js";
import {
  fieldNamed,
  flatForm,
  goesByPosition,
  isOwnField,
  literalOf,
  sliceChains,
} from "../../model/queries.js";
import type { Shape, Value } from "../../model/types.js";
import { conceptsOf, requiredValueSet } from "../../model/value-sets.js";
import { isUnknownCode } from "../../runtime/values.js";
import type { GuardModule } from "../guards/guard-module.js";
import { guardType, type Links } from "../links.js";

/** Declares the table from which the runtime makes a shape's builder. */
export function emitPlan(module: GuardModule, shape: Shape): void {
  const { links } = module;
  const ref = links.plan(shape);
  const entries = entriesOf(links, shape);
  if (!isRoot(shape) && planOf(links, shape) instanceof Code) return;
  const table = entries ? tableOf(entries) : code`${links.plan(shape.base)}()`;
  module.declare(
    ref,
    code`${doc(`What the builder of ${shape.id} can set.`)}export const ${ref}: ${guardType("Plan")} = () => ${table};`,
  );
}

/** A plan of up to this many entries, none with a plan of its own in it, stands where it is used. */
const FEW_ENTRIES = 3;

/** A shape whose rules change nothing for a builder shares the plan of its type. */
export function planOf(links: Links, shape: Shape): Ref | Code {
  if (shape.base === shape) return links.plan(shape);
  const entries = entriesOf(links, shape);
  if (!entries) return code`${links.plan(shape.base)}`;
  const isShort = entries.length <= FEW_ENTRIES && !entries.some((entry) => entry.print().includes("=> ("));
  return isShort && entries.length > 0 && !isRoot(shape) && !circular.has(shape)
    ? code`() => ${tableOf(entries)}`
    : links.plan(shape);
}

function isRoot(shape: Shape): boolean {
  return shape === shape.owner.shapes[0];
}

function tableOf(entries: readonly Code[]): Code {
  return code`({\n${join(entries, ",\n")}\n})`;
}

/** The shapes that were asked for their plan while it was being worked out. */
const circular = new WeakSet<Shape>();

const known = memoize<Links, Map<Shape, readonly Code[] | undefined>>(() => new Map());

/** Undefined where the plan would be that of the shape's type. */
function entriesOf(links: Links, shape: Shape): readonly Code[] | undefined {
  const entries = known(links);
  // A shape that holds itself meets its own plan while that is worked out, and so keeps one.
  if (entries.get(shape)?.length === 0) circular.add(shape);
  if (!entries.has(shape)) entries.set(shape, []).set(shape, workOutEntries(links, shape));
  return entries.get(shape);
}

function workOutEntries(links: Links, shape: Shape): Code[] | undefined {
  const members = settable(links.members(shape));
  const inherited = shape.base === shape ? [] : links.members(shape.base);
  const removed = inherited.filter(({ name }) => !members.some((member) => member.name === name));
  const textOf = (member: Member): string => `${member.name} ${partOf(links, member).print()}`;
  const isSame = (member: Member): boolean =>
    inherited.some((other) => other.name === member.name && textOf(other) === textOf(member));
  const changed = members.filter(
    (member) => isOwnField(shape, (member.on ?? member).field) && !isSame(member),
  );
  const entry = (member: Member): Code => code`${propertyName(member.name)}: ${partOf(links, member)}`;
  if (shape.base !== shape && changed.length + removed.length === 0) return undefined;
  return shape.base !== shape && changed.length + removed.length < members.length
    ? [
        code`...${links.plan(shape.base)}()`,
        ...removed.map(({ name }) => code`${propertyName(name)}: undefined`),
        ...changed.map(entry),
      ]
    : members.map(entry);
}

function partOf(links: Links, member: Member): Code {
  const { name, field, value, slices, on, max } = member;
  const literal = literalOf(value);
  const flat = flatOf(member);
  const shape = member.isPlain ? links.models.type("Element").shapes[0] : value.shape;
  const element = listedElementShape(member);
  const coded = slices.length === 0 && isCoded(value);
  const unknown = coded ? unknownCode(value) : undefined;
  return record({
    key: value.key === (flat === undefined ? name : "extension") ? undefined : value.key,
    on: on?.value.key,
    list: field.isList === (flat !== undefined) ? undefined : field.isList,
    single: (field.isList && max === 1) || undefined,
    set: formerlySingle(member) !== undefined || undefined,
    choice: field.isChoice && field.variants.length > 1 ? field.name : undefined,
    plan: value.kind === "complex" && shape ? planOf(links, shape) : undefined,
    element: element && planOf(links, element),
    pattern: literal === undefined ? undefined : json(literal),
    preset: presetOf(member),
    slice: slices.length > 0 ? array(slices.map((slice) => links.slice(slice))) : undefined,
    rank: rankOf(member),
    flat,
    coded: coded ? value.type : undefined,
    bound: (coded && requiredValueSet(value) !== undefined) || undefined,
    unknown: unknown && json(unknown),
  });
}

function presetOf(member: Member): string | undefined {
  if (isPreset(member)) return member.min > 0 ? "required" : "optional";
  return member.slices.length > 0 && isWhole(member.value) ? "on request" : undefined;
}

/** How an extension slice takes its value, as the runtime's tables say it. */
export function flatOf({ slices, value }: Member): Code | string | undefined {
  if (slices.length === 0 || value.type !== "Extension") return undefined;
  const flat = flatForm(value.shape);
  return typeof flat === "object" ? flat.key : flat ? code`true` : code`false`;
}

export function isCoded({ type, binding }: Value): boolean {
  return type === "Coding" || type === "CodeableConcept" || (type === "code" && binding !== undefined);
}

function unknownCode({ binding }: Value): { system: string; code: string } | undefined {
  // Some code systems use the code for something else, such as an unknown user.
  const found = (binding?.valueSet ? conceptsOf(binding.valueSet) : []).find(
    ({ system, code: name, display = "unknown" }) =>
      isUnknownCode(system, name) && /^unknown( \(.*\))?$/i.test(display),
  );
  return found && { system: found.system, code: found.code };
}

/** Items keep the order of the calls, unless the slicing has an order or they head a message or document. */
function rankOf({ field, value, slices }: Member): number | undefined {
  const common = field.variants.find(({ key }) => key === value.key);
  if (!common?.slicing || slices.length === 0) return undefined;
  if (
    common.slicing.ordered ||
    goesByPosition(common) ||
    slices.some((slice) => slice.value.slicing?.ordered)
  ) {
    return sliceChains(common).findIndex((chain) => chain.at(-1) === slices.at(-1));
  }
  const resources =
    value.shape?.type === "Bundle.entry"
      ? fieldNamed(value.shape, "resource")?.variants[0]?.resources
      : undefined;
  if (resources?.every(({ type }) => type === "MessageHeader" || type === "Composition")) return -1;
  return common.slicing.rules === "openAtEnd" ? 0 : undefined;
}
