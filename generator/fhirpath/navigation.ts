import { array, type Code, member as property } from "../code/code.js";
import { memoize } from "../common/lazy.js";
import type { FhirPathDialect } from "../versions/index.js";
import { arrow, Local } from "./locals.js";
import { isPositive, or, run } from "./logic.js";
import { asNumbers, isLong, withNumbers } from "./longs.js";
import {
  findVariant,
  isPrimitiveType,
  isSystemType,
  type Member,
  SYSTEM,
  type Type,
  variantName,
} from "./schema.js";
import type { Scope } from "./scope.js";
import { reject } from "./syntax.js";
import {
  EMPTY,
  existsOf,
  flatten,
  isEmpty,
  list,
  type Node,
  nodeValue,
  onlyType,
  runtimeType,
  unionOfTypes,
  type Value,
} from "./value.js";

const choiceNamesOf = memoize(({ choiceNames }: FhirPathDialect) => new Set(choiceNames.split(/\s+/)));

/** A choice with more variants than this is found by scanning the object's keys. */
const MOST_PROBES = 3;

function plainMember(name: string, type: Type, isAttribute: boolean = false): Member {
  return { name, repeats: false, isChoice: false, isAttribute, types: () => [type] };
}

function findMember(owner: Type, name: string, scope: Scope): Member | undefined {
  // Any resource may be a DomainResource, and a System quantity is held as a FHIR one.
  const standIn =
    owner.name === "Resource" ? "DomainResource" : owner === SYSTEM.Quantity ? "Quantity" : undefined;
  const declared = ((standIn && scope.context.schema.type(standIn)) || owner).members().get(name);
  if (declared) return declared;
  if (name === "value" && owner.system && isPrimitiveType(owner) && !isSystemType(owner)) {
    return plainMember(name, SYSTEM[owner.system], true);
  }
  const variant = scope.lenient ? findVariant(owner, name) : undefined;
  return variant && plainMember(name, variant);
}

/** The elements of `owner` that look like variants of its choice, as `valueSet` does of `value[x]`. */
function lookalikes(owner: Type, choice: string): string[] {
  return [...owner.members().values()]
    .filter(({ name }) => name.startsWith(choice) && /^[A-Z]/.test(name.slice(choice.length)))
    .flatMap((other) =>
      other.isChoice ? (other.types()?.map((type) => variantName(other, type)) ?? []) : other.name,
    );
}

function readField(holder: Code, member: Member, name: string, type: Type | undefined): Value {
  const hasSibling = !member.isAttribute && (!type || isPrimitiveType(type));
  const written = property(holder, name);
  const values = asNumbers(written, type);
  const elements = hasSibling ? property(holder, `_${name}`) : undefined;
  if (type?.system === "Decimal") {
    // Each item carries its holder, which knows how the number was written.
    const items = (): Code => run("itemsOf", values, type.name, elements, holder, name);
    const field = member.repeats
      ? list([type], items)
      : nodeValue(type, { value: values, element: elements });
    return { ...field, items, label: name };
  }
  if (!member.repeats)
    return {
      ...nodeValue(type, { value: values, element: elements }),
      exists: run("has", written, elements),
      label: name,
    };
  const count = run("count", written, elements);
  return {
    ...list(type && [type], () => run("itemsOf", values, runtimeType(type), elements)),
    label: name,
    count,
    exists: isPositive(count),
    first: () =>
      nodeValue(type, { value: run("at", values, 0), element: elements && run("at", elements, 0) }),
    loop: (mode, visit) => {
      const value = new Local(name);
      const element = new Local(`${name}Element`);
      const item = nodeValue(type, { value: value.code, element: elements && element.code }, true);
      return run(mode, values, arrow([value, element], visit(item)), elements);
    },
  };
}

function readChoice(general: Value, holder: Code, owner: Type, member: Member): Value {
  const types = member.types();
  if (!types || member.repeats) return general;
  const variant = (type: Type): Value => readField(holder, member, variantName(member, type), type);
  const only = onlyType(types);
  if (only) return variant(only);
  const canScan = lookalikes(owner, member.name).length === 0;
  return {
    ...general,
    variant,
    raw: canScan && !types.some(isLong) ? run("choiceValue", holder, member.name) : undefined,
    exists:
      canScan && types.length > MOST_PROBES
        ? run("hasChoice", holder, member.name)
        : or(...types.map((type) => existsOf(variant(type)))),
  };
}

/** The object that holds a node's children. */
function holderOf(node: Node, owner: Type): Code | undefined {
  if (!isPrimitiveType(owner)) return node.object ?? run("fields", node.value);
  return node.element && run("fields", node.element);
}

function navigateByData(input: Value, name: string, scope: Scope): Value {
  const { schema } = scope.context;
  const type = name === "extension" || name === "modifierExtension" ? schema.type("Extension") : undefined;
  const items = (): Code =>
    choiceNamesOf(schema.dialect).has(name)
      ? withNumbers(run("childOrChoice", input.items(), name), [schema.type("integer64")])
      : run("child", input.items(), name, type?.name);
  return { ...list(type && [type], items), label: name };
}

/** The element `name` of each item of `input`. */
export function navigate(input: Value, name: string, scope: Scope): Value {
  if (isEmpty(input) || (name === scope.absent && input === scope.variables.get("%context"))) return EMPTY;
  const owners = input.types ?? [];
  const found = owners.map((owner) => findMember(owner, name, scope));
  const isOpen = owners.some((owner, index) => owner.isAbstract && !found[index]);
  if (!input.types || isOpen || name in Object.prototype) return navigateByData(input, name, scope);

  const members = found.filter((member) => member !== undefined);
  const [member] = members;
  if (!member)
    return scope.lenient
      ? EMPTY
      : reject(`${owners.map((owner) => owner.name).join(" or ")} has no element ${name}`);
  if (members.some((other) => other.isChoice !== member.isChoice)) return navigateByData(input, name, scope);

  const types = unionOfTypes(members.map((entry) => ({ ...EMPTY, types: entry.types() })));
  const siblings = member.isChoice ? owners.flatMap((owner) => lookalikes(owner, name)) : [];
  const items = (): Code =>
    withNumbers(
      member.isChoice
        ? run("choice", input.items(), name, siblings.length > 0 ? array(siblings) : undefined)
        : run("child", input.items(), name, runtimeType(onlyType(types))),
      types,
    );
  const single = input.single && members.every((entry) => !entry.repeats);
  // Items of a plain element carry a type only if it is the same for all.
  const general = {
    ...list(member.isChoice || onlyType(types) ? types : undefined, items, single),
    label: name,
  };

  if (input.loop) return { ...general, ...flatten(input, (item) => navigate(item, name, scope)) };
  const owner = onlyType(owners);
  if (!input.node || !owner) return general;
  if (name === "value" && isPrimitiveType(owner)) {
    const value = nodeValue(onlyType(types), { value: input.node.value });
    return owner.system === "Decimal" ? { ...value, items: general.items } : value;
  }
  const holder = holderOf(input.node, owner);
  if (!holder) return EMPTY;
  return member.isChoice
    ? readChoice(general, holder, owner, member)
    : readField(holder, member, name, onlyType(types));
}
