import { regex, type Code } from "../code/code.js";
import { readRegex, type RegexMode } from "../runtime/values.js";
import { reject } from "./syntax.js";

/** A pattern of FHIRPath as a regular expression literal. */
export function regexLiteral(pattern: string, mode: RegexMode): Code {
  const read = readRegex(pattern, mode, true);
  return typeof read === "string" ? reject(`the regular expression ${pattern} ${read}`) : regex(read);
}
