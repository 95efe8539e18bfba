// Cases that share their definitions, and what all ways of making them have in common.
import { type Library } from "../../../generator/load/index.js";
import { type Example } from "../examples.js";
import { Random, weighted } from "../random.js";

export interface Input {
  name: string;
  text: string;
}

export interface Cases {
  library: Library;
  /** The profiles whose snapshots are compared. */
  snapshots: string[];
  /** `isSound` says whether an example can be mutated: one that the validators differ on would spoil all its mutants. */
  inputs(isSound: (example: Input) => Promise<boolean>): Promise<Input[]>;
}

export const SHARES = {
  "core examples": 35,
  "random profiles": 20,
  "fitted profiles": 30,
  questionnaires: 10,
  guides: 45,
};

export type Group = keyof typeof SHARES;

export interface Batch {
  name: string;
  group: Group;
  open(): Promise<Cases>;
}

/** Adds inputs until there are `count` different ones, or no new one turns up. */
export async function distinct(
  count: number,
  make: (attempt: number) => Promise<Input | undefined>,
): Promise<Input[]> {
  const inputs = new Map<string, Input>();
  for (let attempt = 0; inputs.size < count && attempt < 20 * count; attempt++) {
    const input = await make(attempt);
    if (input) inputs.set(input.text, input);
  }
  return [...inputs.values()];
}

/** Small examples are cheap, and R4's thousands of definitions must not crowd out its other types. */
export function picker(examples: Example[], isSmallBetter = true): (random: Random) => Example {
  const ofType = new Map<string, number>();
  for (const { type } of examples) ofType.set(type, (ofType.get(type) ?? 0) + 1);
  return weighted(
    examples,
    ({ text, type }) => (isSmallBetter ? 1 / (text.length + 500) : 1) / ofType.get(type)!,
  );
}
