import { isObject, itemsOf } from "../json.js";
import type { Run } from "./run.js";

/** What is known offline of a value set's members. */
export interface CodeSet {
  readonly url: string;
  /** The codes that are surely members, by system. */
  readonly codes?: Readonly<Record<string, readonly string[]>>;
  /** The systems in which other codes may be members too; `true` if that goes for any system. */
  readonly open?: readonly string[] | true;
  /** The systems in which letter case does not matter. */
  readonly anyCase?: readonly string[];
  /** The message for a code that cannot be decided, made at first use. */
  note?: string;
  /** `codes` as sets, built at first use. */
  index?: { readonly all: Set<string>; readonly bySystem: Map<unknown, Set<string>> };
}

function indexOf(set: CodeSet): NonNullable<CodeSet["index"]> {
  const bySystem = Object.entries(set.codes ?? {}).map(([system, codes]) => {
    return [
      system,
      new Set(set.anyCase?.includes(system) ? codes.map((code) => code.toLowerCase()) : codes),
    ] as const;
  });
  return (set.index = { all: new Set(Object.values(set.codes ?? {}).flat()), bySystem: new Map(bySystem) });
}

function hasCoding(run: Run, system: unknown, code: unknown, set: CodeSet): boolean | undefined {
  if (typeof code !== "string" || typeof system !== "string") return false;
  const codes = (set.index ?? indexOf(set)).bySystem.get(system);
  if (codes?.has(set.anyCase?.includes(system) ? code.toLowerCase() : code)) return true;
  return set.open === true || set.open?.includes(system)
    ? run.options.memberOf?.({ system, code }, set.url)
    : false;
}

/** Whether a code, Coding, Quantity or CodeableConcept is in a value set; undefined if that is unknown. */
export function memberOf(run: Run, value: unknown, set: CodeSet): boolean | undefined {
  if (typeof value === "string") {
    if ((set.index ?? indexOf(set)).all.has(value)) return true;
    return set.open ? run.options.memberOf?.({ system: undefined, code: value }, set.url) : false;
  }
  if (!isObject(value)) return false;
  if (value.coding === undefined) return hasCoding(run, value.system, value.code, set);
  let result: boolean | undefined = false;
  for (const coding of itemsOf(value.coding)) {
    const isMember = isObject(coding) && hasCoding(run, coding.system, coding.code, set);
    if (isMember) return true;
    if (isMember === undefined) result = undefined;
  }
  return result;
}

const SHOWN = 12;

/** Checks a required binding. */
export function checkBinding(run: Run, value: unknown, set: CodeSet): void {
  const isMember = memberOf(run, value, set);
  if (isMember) return;
  if (isMember === undefined)
    return run.notChecked((set.note ??= `The value set ${set.url} cannot be expanded offline.`));
  const systems = Object.entries(set.codes ?? {});
  const isShort = !set.open && systems.flatMap(([, codes]) => codes).length <= SHOWN;
  const listed = systems.map(
    ([system, codes]) => codes.join(", ") + (isObject(value) ? ` of the system ${system}` : ""),
  );
  run.error(
    "code-invalid",
    "binding",
    `Expected a code from ${set.url}${isShort ? `: ${listed.join("; ")}` : ""}.`,
  );
}

/** Checks a maximum value set, which binds only the codes that are given. */
export function checkMaximum(run: Run, value: unknown, set: CodeSet): void {
  if (isObject(value) ? (value.coding ?? value.code) !== undefined : value !== undefined)
    checkBinding(run, value, set);
}
