import { InputError } from "../../errors.js";
import { errorAt } from "./syntax-error.js";

/** Decodes a JSON, XML or FSH file as it was saved, without its byte order mark. Bad bytes are an error. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const encoding = encodingOf(bytes);
  const decoder = strictDecoder(encoding, name);
  try {
    return decoder.decode(bytes);
  } catch {
    const text = validStart(bytes, encoding);
    throw errorAt(
      { text, name },
      text.length,
      `Not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`,
    );
  }
}

/** The text with bad bytes replaced: good enough to tell what kind of file this is, and for nothing else. */
export function skimText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  if (encoding.startsWith("utf-16")) return new TextDecoder(encoding).decode(bytes);
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  return encoding === "utf-32" ? text.replaceAll("\0", "") : text;
}

// JSON and XML start with an ASCII character, so zero bytes give a wide encoding away even with no mark.
function encodingOf(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) return "utf-32";
  if ((a === 0xff && b === 0xfe) || b === 0) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || a === 0) return "utf-16be";
  const start = String.fromCharCode(...bytes.subarray(0, 200));
  const declared = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/.exec(start)?.[1]?.toLowerCase();
  // A declaration that could be read a byte at a time is not in UTF-16, whatever it claims.
  return declared === undefined || /^(utf-?(16|32)|ucs|unicode)/.test(declared) ? "utf-8" : declared;
}

function strictDecoder(encoding: string, name: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    const reason = `The encoding ${encoding.toUpperCase()} is not supported. Save the file as UTF-8.`;
    throw new InputError(reason, { file: name, line: 1, column: 1 });
  }
}

/** The text before the first bad byte. The decoder does not say where that is, so it is found by halving. */
function validStart(bytes: Uint8Array, encoding: string): string {
  let text = "";
  let good = 0;
  let bad = bytes.length + 1;
  while (bad - good > 1) {
    const middle = (good + bad) >>> 1;
    try {
      text = new TextDecoder(encoding, { fatal: true }).decode(bytes.subarray(0, middle), { stream: true });
      good = middle;
    } catch {
      bad = middle;
    }
  }
  return text;
}
