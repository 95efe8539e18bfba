import { isUtf8 } from "node:buffer";
import { isObject, textOf, type JsonObject } from "../common/json.js";
import { InputError, messageOf } from "../errors.js";
import { parseJson } from "../load/formats/parse-json.js";
import { LIMITS, mebibytes } from "../load/limits.js";
import { deferDigits, recordDigits } from "../runtime/json.js";
import type { Chunks } from "./byte-streams.js";
import { mostKeysIn, parseQuickly } from "./quick-parse.js";

const LF = 0x0a;

/** Whole lines of NDJSON, in UTF-8 and not yet parsed. */
export interface Batch {
  readonly file: string;
  /** The number of the first line. */
  readonly line: number;
  readonly bytes: Uint8Array;
}

export interface Found {
  readonly file: string;
  /** The line in NDJSON; 1 for a file that is one resource. */
  readonly line: number;
  readonly resource: JsonObject;
  readonly fault?: undefined;
}

export interface Faulty {
  readonly file: string;
  readonly line: number | undefined;
  readonly resource?: undefined;
  /** Its message names the file and the place. */
  readonly fault: InputError;
  /** Whether one line of NDJSON is at fault, and not the file. */
  readonly isLine: boolean;
}

/** Cuts a stream at line ends. A line that is longer than `maxBytes` is a fault, and is not kept. */
export async function* batchesIn(
  chunks: Chunks,
  file: string,
  maxBytes: number = LIMITS.fileBytes,
): AsyncGenerator<Batch | Faulty> {
  let line = 1;
  /** The start of a line whose end has not come yet. */
  let held: Buffer[] = [];
  let length = 0;
  const tooLong = (): Faulty =>
    badLine(file, line, `The line is longer than the limit of ${mebibytes(maxBytes)}.`);
  try {
    for await (let chunk of chunks) {
      const first = chunk.indexOf(LF);
      if (first >= 0 && length + first > maxBytes) {
        yield tooLong();
        [held, length, chunk] = [[], 0, chunk.subarray(first + 1)];
        line++;
      }
      const end = chunk.lastIndexOf(LF) + 1;
      if (end > 0) {
        const batch = { file, line, bytes: Buffer.concat([...held, chunk.subarray(0, end)]) };
        for (let at = -1; (at = chunk.indexOf(LF, at + 1)) >= 0;) line++;
        [held, length] = [[], 0];
        yield batch;
      }
      length += chunk.length - end;
      if (length > maxBytes) held = [];
      else held.push(chunk.subarray(end));
    }
  } catch (cause) {
    const fault = new InputError(`${messageOf(cause)} The rest is not read.`, { file, line }, { cause });
    return yield { file, line, fault, isLine: false };
  }
  if (length > maxBytes) yield tooLong();
  else if (length > 0) yield { file, line, bytes: Buffer.concat(held.splice(0)) };
}

/** The resources of a batch. Blank lines are passed over. With `untyped`, an object needs no resourceType. */
export function* linesOf(batch: Batch, untyped: boolean): Generator<Found | Faulty> {
  const { file } = batch;
  const bytes = Buffer.from(batch.bytes.buffer, batch.bytes.byteOffset, batch.bytes.length);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isSound = isUtf8(bytes);
  for (let start = 0, end, line = batch.line; start < bytes.length; start = end + 1, line++) {
    end = bytes.indexOf(LF, start);
    if (end < 0) end = bytes.length;
    if (!isSound && !isUtf8(bytes.subarray(start, end))) {
      yield badLine(file, line, "Not valid UTF-8. Save the file as UTF-8.");
      continue;
    }
    const text = bytes.toString("utf8", start, end);
    if (text[0] !== "{" && !/\S/.test(text)) continue;
    // Files that were joined have a byte order mark in the middle too.
    yield parseLine(
      text[0] === "\uFEFF" ? text.slice(1) : text,
      mostKeysIn(view, start, end),
      file,
      line,
      untyped,
    );
  }
}

function parseLine(
  text: string,
  mostKeys: number,
  file: string,
  line: number,
  untyped: boolean,
): Found | Faulty {
  const parsed = parseQuickly(text, mostKeys);
  let value: unknown;
  try {
    value = parsed?.value ?? parseJson({ text: text.replaceAll("\r", " ").trimEnd(), name: file });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return badLine(file, line, error.reason, error.place.column);
  }
  if (!isObject(value)) return badLine(file, line, "Not a FHIR resource: expected a JSON object.");
  if (!untyped && !textOf(value.resourceType))
    return badLine(file, line, "Not a FHIR resource: it has no resourceType.");
  // A guard finds deferred digits through the outermost resource, which a datatype lacks.
  if (parsed?.hasNumbers ?? true) (textOf(value.resourceType) ? deferDigits : recordDigits)(text, value);
  return { file, line, resource: value };
}

function badLine(file: string, line: number, reason: string, column?: number): Faulty {
  return { file, line, fault: new InputError(reason, { file, line, column }), isLine: true };
}
