/** Where unusable input was found. */
export interface Place {
  readonly file?: string | undefined;
  readonly line?: number | undefined;
  readonly column?: number | undefined;
  /** The id of an element of a definition, or the path of an element of an instance. */
  readonly element?: string | undefined;
}

/** Input or arguments that igsmith cannot use. The command line prints the message and exits with 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";

  constructor(
    readonly reason: string,
    readonly place: Place = {},
    options?: ErrorOptions,
  ) {
    const position = [place.file, place.line, place.column].filter((part) => part !== undefined).join(":");
    super([position, place.element, reason].filter(Boolean).join(": "), options);
  }
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Throws the errors as one, a line each, if there are any. */
export function throwTogether([first, ...others]: readonly InputError[]): void {
  if (first)
    throw new InputError([first.reason, ...others.map(({ message }) => message)].join("\n"), first.place);
}
