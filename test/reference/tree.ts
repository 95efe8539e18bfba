// A resource as the mutators and the shrinker see it.

/** A property, or an item of a list. */
export interface Slot {
  holder: any;
  key: string | number;
  /** The name of the property, also for its items. */
  name: string;
  path: string;
  value: any;
}

export const isObject = (value: unknown): value is Record<string, any> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Every slot, each before those inside it. */
export function slotsOf(root: any): Slot[] {
  const slots: Slot[] = [];
  const visit = (holder: any, above: string, listName: string): void => {
    if (typeof holder !== "object" || holder === null) return;
    for (const key of Array.isArray(holder) ? holder.keys() : Object.keys(holder)) {
      if (key === "resourceType") continue;
      const name = typeof key === "string" ? key : listName;
      const path = typeof key === "string" ? `${above}.${key}` : `${above}[${key}]`;
      slots.push({ holder, key, name, path, value: holder[key] });
      visit(holder[key], path, name);
    }
  };
  visit(root, root.resourceType, "");
  return slots;
}

export function remove({ holder, key }: Slot): void {
  if (Array.isArray(holder)) holder.splice(key as number, 1);
  else delete holder[key];
}

/** Removes a slot of `root`, and whatever that leaves empty. */
export function prune(root: any, slot: Slot): void {
  remove(slot);
  const above =
    Object.keys(slot.holder).length === 0 && slotsOf(root).find(({ value }) => value === slot.holder);
  if (above) prune(root, above);
}

const NUMBER = "\uE000";

/** Stands for a number with just these digits, such as 1.50, which JavaScript would not keep. */
export const written = (digits: string): string => NUMBER + digits;

export const isNumber = (value: unknown): boolean =>
  typeof value === "number" || (typeof value === "string" && value.startsWith(NUMBER));

export function parse(text: string): any {
  return JSON.parse(
    text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
      token[0] === '"' || String(Number(token)) === token ? token : `"${written(token)}"`,
    ),
  );
}

export const print = (value: unknown): string => JSON.stringify(value).replace(/"\uE000([^"]*)"/g, "$1");
