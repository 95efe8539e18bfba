// JSON values and issues, as the runtime has them. This entry is light, so that any stage can import it.
export { ABSENT_EXTENSION, ABSENT_SYSTEM, isUnknownCode } from "../../packages/runtime/src/absence.js";
export { mergePattern } from "../../packages/runtime/src/builder/merge.js";
export type { Issue, ValidateOptions, ValidationResult } from "../../packages/runtime/src/issue.js";
export {
  equalsFixed,
  isObject,
  itemsOf,
  matchesPattern,
  own,
  type JsonObject,
} from "../../packages/runtime/src/json.js";
export { toOperationOutcome } from "../../packages/runtime/src/outcome.js";
export { foldCode } from "../../packages/runtime/src/letter-case.js";
export { readRegex, type RegexMode } from "../../packages/runtime/src/fhirpath/regex.js";
export { digitsOf, textIn } from "../../packages/runtime/src/digits.js";
