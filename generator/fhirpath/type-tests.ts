// is, as and ofType.
import { array, type Code, code, json } from "../code/code.js";
import { ENV } from "./locals.js";
import { and, FALSE, or, run, same, TRUE } from "./logic.js";
import { isPrimitiveType, isSubtype, isSystemType, systemType, type Type, typesAt } from "./schema.js";
import type { Scope } from "./scope.js";
import { type Expression, printExpression, reject, THIS } from "./syntax.js";
import {
  countOf,
  EMPTY,
  existsOf,
  flatten,
  isEmpty,
  jsonTypeOf,
  list,
  nodeValue,
  onlyType,
  runtimeType,
  testOf,
  type Value,
} from "./value.js";

/** The types that a specifier such as `Quantity` or `FHIR.string` can mean. */
export function specifiedTypes(specifier: Expression, scope: Scope, isLoose: boolean = false): Type[] {
  const [, namespace, name = ""] = /^(?:(FHIR|System)\.)?(.*)$/s.exec(printExpression(specifier)) ?? [];
  if (specifier.kind !== "member") reject(`${name} is not the name of a type`);
  const { schema } = scope.context;
  const system = namespace === "FHIR" ? undefined : systemType(name);
  // In `as` and `ofType`, the HL7 validator takes `DateTime` or `Boolean` for the FHIR primitive of R4.
  const primitive = isLoose && system ? schema.type(name.charAt(0).toLowerCase() + name.slice(1)) : undefined;
  const named = namespace === "System" ? undefined : (schema.type(name) ?? localType(name, scope));
  const implementers = named && schema.implementers(name)?.map((implementer) => schema.type(implementer));
  const types = [...(implementers ?? [named]), system, primitive].filter((type) => type !== undefined);
  return types.length > 0 || namespace === "System" ? types : reject(`the type ${name} is not known`);
}

/** A logical model, which goes by its name though it is looked up by URL. */
function localType(name: string, scope: Scope): Type | undefined {
  const root = scope.context.schema.type(scope.context.focus.definition);
  return root?.name === name ? root : undefined;
}

function isAnyResource(type: Type | undefined): boolean {
  return type !== undefined && type.isResource && type.isAbstract;
}

/** The items of `input` that are of a wanted type. With `exact`, a `code` is not taken for a `string`. */
export function narrow(input: Value, wanted: readonly Type[], exact: boolean, scope: Scope): Value {
  const matches = (type: Type): boolean =>
    wanted.some((target) =>
      exact && isPrimitiveType(target) ? type.name === target.name : isSubtype(type, target),
    );
  if (input.types?.every(matches) || wanted[0]?.name === "Base") return input;
  const [target] = wanted;
  if (!target) return EMPTY;

  const candidates = input.types ?? [
    ...wanted,
    ...(typesAt(scope.context.schema.type("Extension"), "Extension.value") ?? []),
  ];
  const resources = candidates.some(isAnyResource) ? wanted.filter(({ isResource }) => isResource) : [];
  const types = [...new Set([...candidates.filter(matches), ...resources])];
  const only = onlyType(types);
  if (types.length === 0) return EMPTY;
  if (only && input.variant) return input.variant(only);
  if (only?.isResource && !only.isAbstract && input.node) {
    return nodeValue(only, { value: run("asResource", input.node.value, only.name) });
  }

  const names = array(types.map((type) => type.name));
  const isCertain = input.types !== undefined || target.isResource || isSystemType(target);
  const form = target.system && isPrimitiveType(target) ? jsonTypeOf(target.system) : "object";
  const items = (): Code =>
    isCertain ? run("ofType", input.items(), names) : run("ofApparentType", ENV, input.items(), names, form);
  const { variant } = input;
  return {
    ...list(!input.types && target.isAbstract && !target.isResource ? undefined : types, items, input.single),
    label: input.label,
    exists: variant && or(...types.map((type) => existsOf(variant(type)))),
    ...(input.loop && flatten(input, (item) => narrow(item, wanted, exact, scope))),
  };
}

/** `input is T`. As in the HL7 validator, several items are not of any one type. */
export function isType(input: Value, wanted: readonly Type[], scope: Scope): Value {
  if (isEmpty(input)) return EMPTY;
  if (input.byType) return isType(input.byType, wanted, scope);
  const narrowed = narrow(input, wanted, false, scope);
  const isOne = input.single ? TRUE : same(countOf(input), code`1`);
  return testOf(input, isEmpty(narrowed) ? FALSE : and(isOne, existsOf(narrowed)));
}

/** Whether the expression asks for the type of anything that is not a resource. */
function testsElementTypes(expression: Expression, scope: Scope): boolean {
  if (expression.kind === "binary")
    return [expression.left, expression.right].some((side) => testsElementTypes(side, scope));
  if (expression.kind === "member") return testsElementTypes(expression.input, scope);
  if (expression.kind !== "call") return false;
  const { name, input, args } = expression;
  const asks = /^(is|as|ofType)$/.test(name) && !specifiedTypes(args[0] ?? THIS, scope)[0]?.isResource;
  return asks || name === "type" || [input, ...args].some((part) => testsElementTypes(part, scope));
}

/**
 * The types of the elements below `input`, for `children()` and `descendants()`. The table is large, so
 * only an expression that tests types gets one.
 */
export function elementTypes(input: Value, isDeep: boolean, scope: Scope): Code | undefined {
  if (!input.types || !testsElementTypes(scope.root, scope)) return undefined;
  const table = new Map<string, Record<string, string>>();
  const owners = new Set(input.types);
  for (const owner of owners) {
    const entries: [string, string][] = [];
    for (const member of owner.members().values()) {
      const types = member.types() ?? [];
      if (isDeep) for (const type of types) owners.add(type);
      const name = member.isChoice ? "" : runtimeType(onlyType(types));
      // The runtime knows the elements that every type has.
      if (name === undefined || /^(id|extension|modifierExtension)$/.test(member.name)) continue;
      entries.push([member.isChoice ? `${member.name}[x]` : member.name, name]);
    }
    if (entries.length > 0) table.set(owner.name, Object.fromEntries(entries));
  }
  return json(Object.fromEntries(table));
}
