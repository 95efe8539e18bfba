import { createGunzip } from "node:zlib";
import { messageOf } from "../errors.js";

export type Chunks = AsyncIterable<Buffer>;

/** Gzip packs up to a thousand to one, so this bounds what one step can unpack. */
const PACKED_STEP = 16 * 1024;

/** Reads until `isEnough` says so of a chunk. `chunks` is the whole stream again, a failure included. */
export async function peek(
  source: Chunks,
  isEnough: (chunk: Buffer, total: number) => boolean,
): Promise<{ head: Buffer; chunks: Chunks }> {
  const iterator = source[Symbol.asyncIterator]();
  const read: Buffer[] = [];
  let failure: { error: unknown } | undefined;
  try {
    for (let total = 0, next = await iterator.next(); !next.done; next = await iterator.next()) {
      read.push(next.value);
      if (isEnough(next.value, (total += next.value.length))) break;
    }
  } catch (error) {
    failure = { error };
  }
  async function* replay(): Chunks {
    try {
      yield* read.splice(0);
      if (failure) throw failure.error;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head: Buffer.concat(read), chunks: replay() };
}

/** Lets go of a stream whose rest is not wanted. A generator cleans up only once it has started. */
export async function close(chunks: Chunks): Promise<void> {
  const iterator = chunks[Symbol.asyncIterator]();
  await iterator.next();
  await iterator.return?.();
}

/** The stream, unpacked if it is gzipped. */
export async function unpacked(source: Chunks): Promise<Chunks> {
  const { head, chunks } = await peek(source, (_, total) => total >= 2);
  return head[0] === 0x1f && head[1] === 0x8b ? gunzip(chunks) : chunks;
}

// A piped stream drops what it has buffered when it fails. This one gives all that precedes the damage.
async function* gunzip(chunks: Chunks): Chunks {
  const output: Buffer[] = [];
  const stream = createGunzip({ chunkSize: 256 * 1024 });
  let failure: NodeJS.ErrnoException | undefined;
  let wake = (): void => {};
  stream.on("data", (chunk: Buffer) => output.push(chunk));
  stream.on("error", (error) => (failure = error));
  stream.on("close", () => wake());
  const step = (start: (done: () => void) => void): Promise<void> =>
    new Promise((resolve) => (stream.destroyed ? resolve() : start((wake = resolve))));
  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length && !stream.destroyed; at += PACKED_STEP) {
        // Zlib works on a thread of its own while the last step's output is used.
        const written = step((done) => stream.write(chunk.subarray(at, at + PACKED_STEP), done));
        yield* output.splice(0);
        await written;
      }
      if (failure) break;
    }
    await step(() => stream.end());
    yield* output.splice(0);
  } finally {
    stream.destroy();
  }
  if (failure)
    throw new Error(
      failure.code === "Z_BUF_ERROR"
        ? "The gzip data is cut off."
        : `The gzip data is damaged: ${messageOf(failure)}.`,
    );
}

/** The text as UTF-8 whose lines end in LF. `head`, its start, shows how it was saved. */
export async function* asUtf8Lines(chunks: Chunks, head: Buffer): Chunks {
  const [a, b, c, d] = head;
  if ((a === 0 && b === 0) || (c === 0 && d === 0))
    throw new Error("The encoding UTF-32 is not supported. Save the file as UTF-8.");
  const isLittle = (a === 0xff && b === 0xfe) || b === 0;
  const isWide = isLittle || (a === 0xfe && b === 0xff) || a === 0;
  const decoder = isWide ? new TextDecoder(isLittle ? "utf-16le" : "utf-16be", { fatal: true }) : undefined;
  const endsInReturns = head.includes("\r") && !head.includes("\n");
  const decode = (chunk?: Buffer): Buffer => {
    try {
      return Buffer.from(decoder?.decode(chunk, { stream: chunk !== undefined }) ?? "");
    } catch {
      throw new Error("Not valid UTF-16 at or soon after this place. Save the file as UTF-8.");
    }
  };
  for await (const chunk of chunks) {
    const bytes = decoder ? decode(chunk) : chunk;
    if (endsInReturns) for (let at = -1; (at = bytes.indexOf(0x0d, at + 1)) >= 0;) bytes[at] = 0x0a;
    yield bytes;
  }
  decode();
}
