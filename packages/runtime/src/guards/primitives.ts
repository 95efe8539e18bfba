// https://hl7.org/fhir/R4/datatypes.html#primitive. Every test takes time linear in the text.
import { digitsOf, loadDigits, textIn } from "../digits.js";
import { noteLink, resolvesIfLocal } from "../fhirpath/local-references.js";
import type { Format } from "./definition.js";
import { wrongType } from "./elements.js";
import type { Run } from "./run.js";

const MAX_STRING = 1024 * 1024;
const MAX_INTEGER = 2 ** 31 - 1;

const CODE = /^\S+(?: \S+)*$/;
/** Searching for what a value should lack is quicker than matching, and `\w` than ranges. Its `_` is sought apart. */
const NOT_ID = /[^\w.-]/;
const NOT_VISIBLE_ASCII = /[^!-~]/;
/** XML Schema's, which lack the no-break space. */
const SPACE = /[ \t\n\r]/;
const OID = /^urn:oid:[0-2](?:\.(?:0|[1-9]\d*))+$/;
const UUID = /^urn:uuid:[\da-f]{8}-[\da-f]{4}-[\da-f]{4}-[\da-f]{4}-[\da-f]{12}$/;
const NOT_BASE64 = /[^\w+/]/;
const SCHEME = /^[A-Za-z][A-Za-z\d+.-]*:/;
const DATE = /^\d{4}(?:-\d\d(?:-\d\d)?)?$/;
const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d+)?$/;
const INSTANT =
  /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d+)?(?:Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))$/;

export function isAbsoluteUri(text: string): boolean {
  return text.startsWith("http:") || SCHEME.test(text);
}

export function isText(value: unknown): value is string {
  return typeof value === "string" && value.length > 0 && value.length <= MAX_STRING;
}

export function isCode(value: unknown): boolean {
  return isText(value) && (!NOT_VISIBLE_ASCII.test(value) || CODE.test(value));
}

function reject(run: Run, key: string, value: unknown, index: number | undefined, expected: string): void {
  if (typeof value !== "string") wrongType(run, "a string", value, key, index);
  else if (value === "") run.error("value", "empty", "A string cannot be empty. Leave it out.", key, index);
  else run.error("value", "format", `Expected ${expected}.`, key, index);
}

/** Whether the digits that start a date name a day, month or year of the calendar. */
function isOnCalendar(text: string): boolean {
  const twoDigits = (at: number): number =>
    at < text.length ? text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 48 * 11 : 1;
  const year = twoDigits(0) * 100 + twoDigits(2);
  const month = twoDigits(5);
  const day = twoDigits(8);
  // Day 0 of the next month is the last of this one. The calendar repeats after 400 years, and `Date` misreads early ones.
  return (
    year * month * day > 0 &&
    month <= 12 &&
    (day <= 28 || day <= new Date(Date.UTC(year + 400, month, 0)).getUTCDate())
  );
}

function isUri(value: unknown): value is string {
  if (!isText(value) || SPACE.test(value)) return false;
  if (value[0] === "h" || !/^(?:urn:)?(?:uu|o)id:/.test(value)) return true;
  const [name = ""] = value.split(/[#|]/, 1);
  return UUID.test(name) || OID.test(name);
}

export function isBase64(text: string): boolean {
  const isPlain = (digits: string): boolean =>
    digits !== "" &&
    digits.length % 4 === 0 &&
    !digits.includes("_") &&
    !NOT_BASE64.test(digits.slice(0, digits.endsWith("==") ? -2 : digits.endsWith("=") ? -1 : undefined));
  return isPlain(text) || isPlain(text.replace(/\s+/g, ""));
}

function checkWhole(run: Run, key: string, value: unknown, index: number | undefined, min: number): void {
  if (typeof value !== "number") return wrongType(run, "a number", value, key, index);
  loadDigits(run.place, key);
  const written = textIn(digitsOf(run.frame.node), key, index ?? 0, value);
  if (!Number.isInteger(value) || value < min || value > MAX_INTEGER || (written && /[.e]/i.test(written))) {
    const message = `Expected a whole number from ${min} to ${MAX_INTEGER}, with no point or exponent.`;
    run.error("value", "format", message, key, index);
  }
}

export const checkString: Format = (run, key, value, index) => {
  if (!isText(value)) reject(run, key, value, index, `at most ${MAX_STRING} characters`);
};

export const checkXhtml: Format = (run, key, value, index) => {
  if (typeof value !== "string" || value === "") reject(run, key, value, index, "XHTML");
};

export const checkCode: Format = (run, key, value, index) => {
  if (!isCode(value))
    reject(run, key, value, index, "a code with no white space but one space between words");
};

export const checkId: Format = (run, key, value, index) => {
  if (!isText(value) || value.length > 64 || NOT_ID.test(value) || value.includes("_"))
    reject(run, key, value, index, 'an id: 1 to 64 letters, digits, "-" and "."');
};

export const checkUri: Format = (run, key, value, index) => {
  if (!isUri(value))
    reject(
      run,
      key,
      value,
      index,
      "a URI with no white space; urn:uuid: needs a lower-case UUID, and urn:oid: an OID",
    );
  else if (value[0] === "#") noteLink(run, value);
};

export const checkCanonical: Format = (run, key, value, index) => {
  if (!isUri(value) || !(value[0] === "#" || isAbsoluteUri(value))) {
    reject(run, key, value, index, "an absolute URL or a #fragment, with no white space");
  } else if (value[0] === "#") {
    noteLink(run, value);
    if (run.place.resource && !resolvesIfLocal(run, value))
      run.error("not-found", "canonical-target", "No contained resource has this id.", key, index);
  }
};

export const checkOid: Format = (run, key, value, index) => {
  if (!isText(value) || !OID.test(value)) reject(run, key, value, index, "an OID like urn:oid:1.2.3");
};

export const checkUuid: Format = (run, key, value, index) => {
  if (!isText(value) || !UUID.test(value)) reject(run, key, value, index, "urn:uuid: and a lower-case UUID");
};

export const checkBase64Binary: Format = (run, key, value, index) => {
  if (typeof value !== "string" || !isBase64(value))
    reject(run, key, value, index, "base64, with its padding");
};

export const checkDate: Format = (run, key, value, index) => {
  if (!isText(value) || !DATE.test(value) || !isOnCalendar(value)) {
    reject(run, key, value, index, "a real date as YYYY, YYYY-MM or YYYY-MM-DD");
  }
};

export const checkDateTime: Format = (run, key, value, index) => {
  if (!isText(value) || !(value.length > 10 ? INSTANT : DATE).test(value) || !isOnCalendar(value)) {
    reject(
      run,
      key,
      value,
      index,
      "a real date as YYYY, YYYY-MM, YYYY-MM-DD, or YYYY-MM-DDThh:mm:ss with a time zone",
    );
  }
};

export const checkInstant: Format = (run, key, value, index) => {
  if (!isText(value) || !INSTANT.test(value) || !isOnCalendar(value)) {
    reject(run, key, value, index, "a real date and time as YYYY-MM-DDThh:mm:ss with a time zone");
  }
};

export const checkTime: Format = (run, key, value, index) => {
  if (!isText(value) || !TIME.test(value)) reject(run, key, value, index, "a time as hh:mm:ss");
};

export const checkBoolean: Format = (run, key, value, index) => {
  if (typeof value !== "boolean") wrongType(run, "true or false", value, key, index);
};

export const checkDecimal: Format = (run, key, value, index) => {
  if (!Number.isFinite(value)) wrongType(run, "a finite number", value, key, index);
};

export const checkInteger: Format = (run, key, value, index) =>
  checkWhole(run, key, value, index, -MAX_INTEGER - 1);

export const checkUnsignedInt: Format = (run, key, value, index) => checkWhole(run, key, value, index, 0);

export const checkPositiveInt: Format = (run, key, value, index) => checkWhole(run, key, value, index, 1);
