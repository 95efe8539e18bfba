import { digest } from "./identifiers.js";

/** The names that a package has given out, by scope and then by what they name. */
export type NameRecord = Readonly<Record<string, Readonly<Record<string, string>>>>;

/**
 * Gives out names that differ in more than letter case, as files must. A name that an earlier release
 * gave stays with what it named, so nothing that is added can take it.
 */
export class Namespace {
  readonly given = new Map<string, string>();
  readonly #owners = new Map<string, string>();
  readonly #earlier: ReadonlyMap<string, string>;
  readonly #suffixes: readonly string[];
  readonly #isUsable: (name: string) => boolean;

  constructor(options: {
    earlier?: Readonly<Record<string, string>> | undefined;
    reserved?: Iterable<string>;
    /** Each name also takes itself with these endings. */
    suffixes?: readonly string[];
    isUsable?: (name: string) => boolean;
  }) {
    this.#suffixes = ["", ...(options.suffixes ?? [])];
    this.#isUsable = options.isUsable ?? ((name) => /^[A-Za-z_]\w*$/.test(name));
    for (const name of options.reserved ?? []) this.#owners.set(name.toLowerCase(), "");
    this.#earlier = new Map(Object.entries(options.earlier ?? {}));
    for (const [key, name] of this.#earlier) if (this.#isFree(name, key)) this.#take(name, key);
  }

  /** The name of `key`: the first of `wishes` that is free, or else the last with a digest of the key. */
  claim(key: string, ...wishes: string[]): string {
    const known = this.given.get(key);
    if (known) return known;
    const earlier = this.#earlier.get(key);
    let name = [...(earlier ? [earlier] : []), ...wishes].find((wish) => this.#isFree(wish, key));
    for (let salt = ""; !name; salt += "+") {
      const hashed = `${wishes.findLast(Boolean) ?? "X"}_${digest(key + salt)}`;
      if (this.#isFree(hashed, key)) name = hashed;
    }
    this.#take(name, key);
    this.given.set(key, name);
    return name;
  }

  #isFree(name: string, key: string): boolean {
    return (
      this.#isUsable(name) &&
      this.#suffixes.every((suffix) => (this.#owners.get((name + suffix).toLowerCase()) ?? key) === key)
    );
  }

  #take(name: string, key: string): void {
    for (const suffix of this.#suffixes) this.#owners.set((name + suffix).toLowerCase(), key);
  }
}
