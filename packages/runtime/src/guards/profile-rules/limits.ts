// The limits that HL7's standard extensions put on an element.
import { digitsOf, loadDigits, placesIn, textIn } from "../../digits.js";
import { asWritten, decimalFocus, dependsOnDigits } from "../../fhirpath/decimals.js";
import { isObject, type JsonObject } from "../../json.js";
import type { Run } from "../run.js";

export function checkMinLength(run: Run, value: unknown, min: number): void {
  if (value === undefined || typeof value === "object") return;
  const text = String(value);
  // A surrogate pair is one character.
  if (text.length < 2 * min && [...text].length < min)
    run.error("value", "min-length", `Expected at least ${min} characters.`);
}

/** A decimal, or the `value` of a Quantity or Money, with its text if that is known. */
function decimalIn(run: Run, item: unknown): { value: number; written: string | undefined } | undefined {
  const { parent, key, index } = run.frame;
  const value = isObject(item) ? item.value : item;
  if (typeof value !== "number") return undefined;
  loadDigits(run.place);
  const written = isObject(item)
    ? textIn(digitsOf(item), "value", 0, value)
    : textIn(digitsOf(parent?.node), key, Math.max(index, 0), value);
  return { value, written };
}

/** Trailing zeros count where the text is known. */
export function checkDecimalPlaces(run: Run, item: unknown, max: number): void {
  const decimal = decimalIn(run, item);
  if (decimal && placesIn(decimal.written ?? String(decimal.value)) > max)
    run.error("value", "decimal-places", `Expected at most ${max} decimal places.`);
}

/** A fixed decimal has a precision too, so 1.0 is not 1. Another number is the fixed value's own error. */
export function checkDigits(run: Run, item: unknown, digits: string): void {
  const { value, written = digits } = decimalIn(run, item) ?? {};
  if (value === Number(digits) && placesIn(written) !== placesIn(digits))
    run.error("value", "fixed", `Expected the number to be written ${digits}.`);
}

/** Matches a decimal as it was written. Where its text is gone and trailing zeros could match, that is not decided. */
export function checkDecimalRegex(run: Run, value: unknown, regex: RegExp): void {
  if (typeof value !== "number") return;
  const text = (): string => asWritten(run, decimalFocus(run, value, undefined))[0]?.text ?? "";
  run.doubt = undefined;
  if (dependsOnDigits(() => regex.test(text()))(value, run)) return;
  if (run.doubt === undefined) run.error("value", "regex", `Expected a value that matches ${regex.source}.`);
  else run.notChecked(`The value is not matched with ${regex.source}: ${run.doubt}.`);
}

/** Checks an Attachment, by its data or else by the size that it states, or base64 alone. */
export function checkMaxSize(run: Run, value: unknown, max: number): void {
  const { data, size, url }: JsonObject = isObject(value) ? value : { data: value };
  // From R5 on, the size is a string.
  const stated = typeof size === "string" ? Number(size) : size;
  const bytes = typeof data === "string" ? Math.floor((data.replace(/[\s=]+/g, "").length * 3) / 4) : stated;
  if (typeof bytes === "number") {
    if (bytes > max) run.error("too-long", "max-size", `Expected at most ${max} bytes.`);
  } else if (url !== undefined)
    run.notChecked(`The attachment may have at most ${max} bytes, but it has neither data nor a size.`);
}

/** A media type is compared without its letter case, and without the parameters that the allowed one lacks. */
export function checkMimeType(run: Run, { contentType, url }: JsonObject, allowed: readonly string[]): void {
  const partsOf = (type: string): string[] => type.toLowerCase().replace(/[\s"]/g, "").split(";");
  const expected = `the content type ${allowed.join(" or ")}`;
  if (typeof contentType !== "string") {
    if (url !== undefined) run.notChecked(`The attachment must have ${expected}, but it states none.`);
    return;
  }
  const actual = partsOf(contentType);
  const isMet = (part: string): boolean =>
    actual.includes(part) || part === "*/*" || part === actual[0]?.replace(/\/.*/s, "/*");
  if (!allowed.some((type) => partsOf(type).every(isMet)))
    run.error("value", "mime-type", `Expected ${expected}.`, "contentType");
}
