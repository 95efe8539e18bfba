import { InputError } from "../../errors.js";
import { positionsIn } from "./position.js";

/** A text with the name that messages give it. */
export interface NamedText {
  readonly text: string;
  readonly name: string;
}

/** An error that names the file, and the line and column of the offset. */
export function errorAt({ text, name }: NamedText, offset: number, reason: string): InputError {
  return new InputError(reason, { file: name, ...positionsIn(text)(offset) });
}
