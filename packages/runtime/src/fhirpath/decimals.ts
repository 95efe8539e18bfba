// Decimals as they were written, for the functions whose result depends on trailing zeros.
import { digitsOf, loadDigits, padded, placesIn, textIn } from "../digits.js";
import { isObject } from "../json.js";
import type { Test } from "./context.js";
import type { Environment } from "./environment.js";
import { FhirPathError } from "./error.js";
import type { Item } from "./items.js";
import { at } from "./nodes.js";

/** The most trailing zeros that a number is supposed to have lost. */
const MOST_ZEROS = 16;
/** How many ways of writing the numbers are tried before the verdict counts as open. */
const MOST_TRIALS = 300;

/** One evaluation of an invariant, with a guess for each number whose text is gone. */
interface Trial {
  /** The zeros that are added to each such number, in the order in which they come up. */
  readonly zeros: number[];
  /** The place of each in `zeros`, by the object that holds it and then by property. */
  readonly met: Map<unknown, Map<string, number>>;
  count: number;
}

let trial: Trial | undefined;

function guessedZeros(holder: unknown, property: string): number {
  if (!trial) return 0;
  const met = trial.met.get(holder) ?? new Map<string, number>();
  trial.met.set(holder, met);
  if (!met.has(property)) met.set(property, trial.count++);
  return (trial.zeros[met.get(property) as number] ??= 0);
}

/** The decimal that an invariant stands on, as an item that knows where it is held. */
export function decimalFocus(env: Environment, value: unknown, element: unknown): Item[] {
  const { parent, key = "", index = 0 } = env.frame ?? {};
  const item = { value, element, type: "decimal" };
  const place = { holder: parent?.node, key, index: Math.max(index, 0) };
  return [at(place.holder?.[key], place.index) === value ? { ...item, ...place } : item];
}

function withText(item: Item): Item {
  const { value, type, places } = item;
  const isQuantity = isObject(value);
  const number = isQuantity ? value.value : value;
  if (!Number.isFinite(number) || places !== undefined || /int(eger)?(64)?$/i.test(type ?? "")) return item;
  const {
    holder,
    key = "",
    index = 0,
  }: Pick<Item, "holder" | "key" | "index"> = isQuantity ? { holder: value, key: "value" } : item;
  const held = at(holder?.[key], index);
  const written = textIn(digitsOf(holder), key, index, held);
  // A change of sign keeps the places.
  if (written !== undefined)
    return {
      ...item,
      places: placesIn(written),
      text: held === number ? written : padded(number as number, placesIn(written)),
    };
  const zeros = guessedZeros(holder ?? number, `${key} ${index}`);
  const text = padded(number as number, Math.max(placesIn(String(number)), 0) + zeros);
  return { ...item, places: placesIn(text), text };
}

/** The items, with the text and the decimal places of each decimal and quantity. */
export function asWritten(env: Environment, items: readonly Item[]): readonly Item[] {
  loadDigits(env.place);
  return items.map(withText);
}

/** Moves on to the next combination of guesses, as an odometer does. False once all have been tried. */
function advance(zeros: number[]): boolean {
  while (zeros.at(-1) === MOST_ZEROS) zeros.pop();
  return zeros.length > 0 && zeros.push((zeros.pop() as number) + 1) > 0;
}

/**
 * An invariant that looks at how decimals are written. If it fails on numbers whose text is gone, it is tried
 * with trailing zeros put back, and is undecided if those could have met it.
 */
export function dependsOnDigits<Codes = never, Profile = never>(
  test: Test<Codes, Profile>,
): Test<Codes, Profile> {
  return (node, env, element) => {
    const outer = trial;
    const zeros: number[] = [];
    const holds = (): boolean => {
      trial = { zeros, met: new Map(), count: 0 };
      return test(node, env, element);
    };
    const couldHold = (): boolean => {
      try {
        return holds();
      } catch (error) {
        if (error instanceof FhirPathError) return false;
        throw error;
      }
    };
    try {
      if (holds()) return true;
      for (let trials = 1; advance(zeros); trials++) {
        if (trials < MOST_TRIALS && !couldHold()) continue;
        env.undecided("it depends on a decimal's trailing zeros, which fromJson keeps and JSON.parse drops");
        break;
      }
      return false;
    } finally {
      trial = outer;
    }
  };
}
