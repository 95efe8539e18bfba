import { isObject, type JsonObject } from "../common/json.js";
import { InputError, messageOf } from "../errors.js";
import { decodeText, skimText } from "../load/formats/decode-text.js";
import { parseJson } from "../load/formats/parse-json.js";
import { isXml, parseFhir } from "../load/formats/read-resource.js";
import type { FhirPackage } from "../load/library.js";
import { LIMITS, mebibytes } from "../load/limits.js";
import { recordDigits } from "../runtime/json.js";
import { FHIR_NAMESPACE } from "../runtime/xml.js";
import { asUtf8Lines, close, peek, unpacked, type Chunks } from "./byte-streams.js";
import { filesAt, type InputFile } from "./input-files.js";
import { batchesIn, linesOf, type Batch, type Faulty, type Found } from "./ndjson.js";

export type { Batch, Faulty, Found };

/** A file that is one resource, with the text in which its paths can be found. */
export interface Document extends Found {
  readonly text: string;
}

export interface InputOptions {
  /** The core by which XML is read. It is asked first without a resource, and again with what that gave. */
  readonly coreFor?: ((resource?: unknown) => FhirPackage) | undefined;
  /** Accept objects with no resourceType: the instances of a logical model, a datatype or an extension. */
  readonly untyped?: boolean | undefined;
  /** Told of each file in a folder that is named like FHIR, but holds something else. */
  readonly onSkip?: ((file: string) => void) | undefined;
  /** Told how far a file has been read. `size` is undefined for a pipe. */
  readonly onRead?: ((file: string, bytes: number, size: number | undefined) => void) | undefined;
}

/** How much is read beyond the first line to tell what a file holds. */
const HEAD_BYTES = 16 * 1024;

/**
 * The resources in JSON, XML and NDJSON files, gzipped or not, in folders and on standard input (`-`), in
 * order. What cannot be read is yielded as a fault, and the rest goes on. NDJSON takes constant memory.
 */
export async function* resourcesIn(
  paths: readonly string[],
  options: InputOptions = {},
): AsyncGenerator<Found | Faulty> {
  for await (const piece of piecesIn(paths, options)) {
    if ("bytes" in piece) yield* linesOf(piece, options.untyped ?? false);
    else yield piece;
  }
}

/** The same with NDJSON left in batches, which any thread can parse. */
export async function* piecesIn(
  paths: readonly string[],
  options: InputOptions,
): AsyncGenerator<Document | Batch | Faulty> {
  for (const path of paths) {
    let files: InputFile[];
    try {
      files = filesAt(path);
    } catch (error) {
      yield unreadable(path, error);
      continue;
    }
    let used = 0;
    for (const file of files) {
      if (yield* piecesOf(file, options)) used++;
      else options.onSkip?.(file.name);
    }
    if (used === 0) yield unreadable(path, new Error("The folder holds no FHIR JSON, XML or NDJSON file."));
  }
}

/** Returns false for a file in a folder that turns out to hold no FHIR. */
async function* piecesOf(
  file: InputFile,
  { untyped = false, coreFor, onRead }: InputOptions,
): AsyncGenerator<Document | Batch | Faulty, boolean> {
  const { name, form, isNamed } = file;
  async function* counted(): Chunks {
    let bytes = 0;
    for await (const chunk of file.open()) {
      onRead?.(name, (bytes += chunk.length), file.size);
      yield chunk;
    }
  }
  const isStray = (text: string): boolean =>
    !isNamed &&
    !(/^[^{[]*?</.test(text) ? text.includes(FHIR_NAMESPACE) : untyped || /resourceType/.test(text));
  try {
    let chunks = await unpacked(counted());
    if (form !== "document") {
      let head: Buffer;
      ({ head, chunks } = await peek(chunks, pastFirstLine()));
      const start = skimText(head);
      if (form === "lines" && start.trim() !== "" && isStray(start)) {
        await close(chunks);
        return false;
      }
      if (form === "lines" && /^(\xEF\xBB\xBF)?\s*[{[][ \t]*[\r\n]+[ \t]+[{"]/.test(start)) {
        await close(chunks);
        throw new Error("This is indented JSON, but NDJSON has one whole resource on each line.");
      }
      if (form === "lines" || looksLikeLines(start)) {
        yield* batchesIn(asUtf8Lines(chunks, head), name);
        return true;
      }
    }
    const bytes = await whole(chunks);
    if (!isNamed && isStray(skimText(bytes))) return false;
    const text = decodeText(bytes, name);
    if (!isNamed && !untyped && isOtherJson(text)) return false;
    yield { file: name, line: 1, resource: parseDocument(text, name, untyped, coreFor), text };
  } catch (error) {
    yield unreadable(name, error);
  }
  return true;
}

function pastFirstLine(): (chunk: Buffer, total: number) => boolean {
  let enough: number = LIMITS.fileBytes;
  return (chunk, total) => {
    if (chunk.includes("\n") || chunk.includes("\r")) enough = Math.min(enough, total + HEAD_BYTES);
    return total >= enough;
  };
}

/** Within one JSON value, an object can follow only `[`, `:` or a comma, and the first line cannot be whole. */
function looksLikeLines(text: string): boolean {
  const body = text.replace(/^\xEF\xBB\xBF/, "").trim();
  const end = body.search(/[\r\n]/);
  if (end < 0 || isXml(body) || /^[{[]\s*$/.test(body.slice(0, end))) return false;
  return /[^\s[:,][ \t]*[\r\n]+\{[ \t]*"/.test(body) || isObject(jsonOf(body.slice(0, end)));
}

/** Whether this is sound JSON that only mentions resources: an index, a schema or a list. */
function isOtherJson(text: string): boolean {
  if (/^\s*\{\s*"resourceType"/.test(text)) return false;
  const value = jsonOf(text);
  return value !== undefined && !(isObject(value) && "resourceType" in value);
}

function jsonOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

async function whole(chunks: Chunks): Promise<Buffer> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    if ((length += chunk.length) > LIMITS.fileBytes)
      throw new Error(`The file is larger than the limit of ${mebibytes(LIMITS.fileBytes)}. Use NDJSON.`);
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}

function parseDocument(
  text: string,
  name: string,
  untyped: boolean,
  coreFor: InputOptions["coreFor"],
): JsonObject {
  try {
    if (!untyped || !/^\s*\{/.test(text)) {
      const parse = (core?: FhirPackage): JsonObject =>
        parseFhir(text, name, { lenient: true, keepsDigits: true, core });
      const core = coreFor?.();
      const resource = parse(core);
      const own = isXml(text) ? coreFor?.(resource) : core;
      return own === core ? resource : parse(own);
    }
    const value = parseJson({ text, name });
    recordDigits(text, value);
    return value as JsonObject;
  } catch (error) {
    const startsWithWholeLine = isObject(jsonOf(/^(.*)[\r\n]\s*\{/.exec(text.trimStart())?.[1] ?? ""));
    if (!(error instanceof InputError) || !startsWithWholeLine) throw error;
    throw new InputError(`${error.reason} If the file is NDJSON, end its name in .ndjson.`, error.place);
  }
}

function unreadable(file: string, cause: unknown): Faulty {
  const isDenied = (cause as NodeJS.ErrnoException).code === "EACCES";
  const reason = isDenied ? "Permission to read it is denied." : messageOf(cause);
  const fault = cause instanceof InputError ? cause : new InputError(reason, { file }, { cause });
  return { file, line: fault.place.line, fault, isLine: false };
}
