// What an expression asks of the guard that runs it.
import { isObject, type JsonObject } from "../json.js";
import type { Environment } from "./environment.js";
import { append, type Item, itemsOf } from "./items.js";

/** A compiled invariant. `element` is the `_name` sibling of a primitive `node`. True if it holds. */
export type Test<Codes = never, Profile = never> = (
  node: unknown,
  env: Environment<Codes, Profile>,
  element?: unknown,
) => boolean;

/** A compiled expression that gives its whole result. */
export type Query<Codes = never, Profile = never> = (
  node: unknown,
  env: Environment<Codes, Profile>,
  element?: unknown,
) => readonly Item[];

const NO_RESOURCE = "it needs the resource that holds this value";

export function resourceOf(env: Environment): JsonObject | undefined {
  if (!env.resource) env.undecided(NO_RESOURCE);
  return env.resource;
}

export function rootResourceOf(env: Environment): JsonObject | undefined {
  if (!env.rootResource) env.undecided(NO_RESOURCE);
  return env.rootResource;
}

/** The target of a Reference, or of a URL. */
export function targetOf(env: Environment, value: unknown): JsonObject | undefined {
  if (typeof value === "string") return env.resolve(value);
  return isObject(value) && typeof value.reference === "string"
    ? env.resolve(value.reference, value)
    : undefined;
}

export function resolve(env: Environment, items: readonly Item[]): Item[] {
  const targets: Item[] = [];
  for (const item of items) append(targets, targetOf(env, item.value), undefined, undefined);
  return targets;
}

/** For a type test: the target, or else a stand-in of the type that the reference itself gives. */
export function typedTarget(env: Environment, value: unknown): JsonObject | undefined {
  const resourceType = env.typeOfTarget?.(isObject(value) ? value : { reference: value });
  return resourceType === undefined ? targetOf(env, value) : { resourceType };
}

export function typedTargets(env: Environment, items: readonly Item[]): Item[] {
  const targets: Item[] = [];
  for (const item of items) append(targets, typedTarget(env, item.value), undefined, undefined);
  return targets;
}

/** `%extension`. A context invariant runs while the guard stands on the extension. */
export function extensionOf(env: Environment): JsonObject | undefined {
  return env.frame?.node;
}

/** The focus of a context invariant, which may be of several types. The guard knows of which it is. */
export function holderOfExtension(env: Environment, value: unknown, element: unknown): Item[] {
  return itemsOf(value, env.frame?.parent?.type || undefined, element);
}

/** The focus with the other items of its list, or the same for an element `levels` above it. */
export function repeatsOf(env: Environment, levels: number = 0): Item[] {
  let step = env.frame;
  for (let level = 0; level < levels; level++) step = step?.parent;
  const holder = step?.parent?.node;
  if (!holder) env.undecided("it needs the list that holds this value");
  return itemsOf(step && holder?.[step.key]);
}

/** Whether the very element, and not just an equal one, is among the items. A primitive goes by its `_name` half. */
export function includesElement(items: readonly Item[], [wanted]: readonly Item[]): boolean {
  const identity = ({ value, element }: Item): unknown => (isObject(value) ? value : element);
  return wanted !== undefined && items.some((item) => identity(item) === identity(wanted));
}

/** Stands for a question about `value` that cannot be answered. There is no question if it is empty. */
export function unanswered(env: Environment, value: unknown, reason: string): boolean | undefined {
  if (value !== undefined) env.undecided(reason);
  return undefined;
}

export function memberOf<Codes>(env: Environment<Codes>, value: unknown, codes: Codes): boolean | undefined {
  if (value === undefined) return undefined;
  return env.memberOf(value, codes) ?? unanswered(env, value, "membership of a value set is not known");
}

export function conformsTo<Profile>(
  env: Environment<never, Profile>,
  value: unknown,
  profile: Profile,
): boolean | undefined {
  if (value === undefined) return undefined;
  return env.conformsTo(value, profile) ?? unanswered(env, value, "conformance to a profile is not known");
}

/** Whether `%resource` is contained in another resource. */
export function isContained(env: Environment): boolean {
  return resourceOf(env) !== env.rootResource;
}
