// Faults to put into a valid example. They are read straight from differentials, so that they owe nothing
// to the snapshots and the model that the guards are made from.

export interface Mutation {
  kind: "drop" | "fixed" | "max" | "binding" | "slice";
  /** Where the error belongs. */
  path: string;
  rules: string[];
  /** The object to change, its property, and the value to give that. */
  holder: any;
  key: string;
  value: unknown;
}

const FOREIGN = "http://example.org/foreign";
const FOREIGN_EXTENSION = { url: FOREIGN, valueBoolean: true };

function keysOf(holder: any, name: string): string[] {
  const stem = name.replace("[x]", "");
  const isVariant = (key: string) => key.startsWith(stem) && /^[A-Z]/.test(key.slice(stem.length));
  return Object.keys(holder).filter((key) => (stem === name ? key === name : isVariant(key)));
}

/** The objects that some names lead to, with their paths. */
function holdersAt(node: any, path: string, [name, ...rest]: string[]): [any, string][] {
  if (typeof node !== "object" || node === null) return [];
  if (!name) return [[node, path]];
  return keysOf(node, name).flatMap((key) =>
    Array.isArray(node[key])
      ? node[key].flatMap((item: any, index: number) => holdersAt(item, `${path}.${key}[${index}]`, rest))
      : holdersAt(node[key], `${path}.${key}`, rest),
  );
}

function altered(value: any): unknown {
  if (typeof value !== "object") return typeof value === "boolean" ? !value : value + 1;
  if (Array.isArray(value)) return value.map(altered);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, altered(item)]));
}

function foreignCode(value: any): unknown {
  if (typeof value === "string") return "foreign";
  const coding = { system: FOREIGN, code: "foreign" };
  return value.coding ? { coding: [coding] } : value.code && { ...value, ...coding };
}

function* mutationsOf(element: any, holder: any, key: string, parent: string): Generator<Mutation> {
  const { min = 0, sliceName, binding } = element;
  const max = Number(element.max);
  const value = holder[key];
  const isList = Array.isArray(value);
  const at = { holder, key, path: `${parent}.${key}` };
  const inFirst = (change: (item: any) => unknown) =>
    isList
      ? { ...at, path: `${at.path}[0]`, value: value.with(0, change(value[0])) }
      : { ...at, value: change(value) };

  if (sliceName) {
    if (!isList || min === 0 || typeof value[0] !== "object") return;
    const stranger = /xtension$/.test(key) ? FOREIGN_EXTENSION : { extension: [FOREIGN_EXTENSION] };
    yield { ...at, kind: "slice", rules: ["slice-min"], value: value.map(() => stranger) };
    if (max === min)
      yield { ...at, kind: "slice", rules: ["slice-max"], value: [...value, ...structuredClone(value)] };
    return;
  }
  if (min > 0 && holder[`_${key}`] === undefined) {
    const path = `${parent}.${element.path.split(".").at(-1)}`;
    yield { ...at, kind: "drop", path, rules: ["required"], value: undefined };
  }
  if (max > 0 && isList) yield { ...at, kind: "max", rules: ["max"], value: Array(max + 1).fill(value[0]) };
  if (Object.keys(element).some((name) => /^(fixed|pattern)[A-Z]/.test(name)))
    yield { ...inFirst(altered), kind: "fixed", rules: ["fixed", "pattern"] };
  // The one required binding that guards leave out, as the HL7 validator does.
  if (binding?.valueSet?.includes("ucum-vitals-common") && parent.includes(".component")) return;
  if (binding?.strength === "required" && binding.valueSet && foreignCode([value].flat()[0] ?? ""))
    yield { ...inFirst(foreignCode), kind: "binding", rules: ["binding"] };
}

/** Every fault that the elements and slices outside other slices allow for. */
export function mutationsFor(resource: any, definitions: any[]): Mutation[] {
  const elements = definitions.flatMap(({ differential }) => differential?.element ?? []);
  return elements.flatMap((element) => {
    const names: string[] = element.id?.split(".").slice(1) ?? [];
    const [name, slice] = names.pop()?.split(":") ?? [];
    if (!name || slice !== element.sliceName || names.some((step) => step.includes(":"))) return [];
    return holdersAt(resource, resource.resourceType, names).flatMap(([holder, path]) =>
      keysOf(holder, name).flatMap((key) => [...mutationsOf(element, holder, key, path)]),
    );
  });
}

export function whileMutated<Result>({ holder, key, value }: Mutation, action: () => Result): Result {
  const original = holder[key];
  if (value === undefined) delete holder[key];
  else holder[key] = value;
  const result = action();
  holder[key] = original;
  return result;
}
