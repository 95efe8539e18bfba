import type { Run } from "../run.js";

// FIPS 180-4. Web Crypto has SHA-1 too, but only as a promise, and guards are synchronous.

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** The SHA-1 of the bytes that base64 digits stand for, as base64. */
function sha1(digits: string): string {
  const bytes = atob(digits);
  const padded = new DataView(new ArrayBuffer(Math.ceil((bytes.length + 9) / 64) * 64));
  for (let at = 0; at < bytes.length; at++) padded.setUint8(at, bytes.charCodeAt(at));
  padded.setUint8(bytes.length, 0x80);
  padded.setBigUint64(padded.byteLength - 8, BigInt(bytes.length * 8));

  const digest = new DataView(new ArrayBuffer(20));
  const add = (...words: number[]): void =>
    words.forEach((word, at) => digest.setInt32(at * 4, digest.getInt32(at * 4) + word));
  add(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0);
  const schedule = new Int32Array(80);
  const word = (round: number): number => schedule[round] as number;

  for (let block = 0; block < padded.byteLength; block += 64) {
    let a = digest.getInt32(0);
    let b = digest.getInt32(4);
    let c = digest.getInt32(8);
    let d = digest.getInt32(12);
    let e = digest.getInt32(16);
    for (let round = 0; round < 80; round++) {
      schedule[round] =
        round < 16
          ? padded.getInt32(block + round * 4)
          : rotate(word(round - 3) ^ word(round - 8) ^ word(round - 14) ^ word(round - 16), 1);
      const next = (rotate(a, 5) + mix(round, b, c, d) + e + word(round)) | 0;
      e = d;
      d = c;
      c = rotate(b, 30);
      b = a;
      a = next;
    }
    add(a, b, c, d, e);
  }
  return btoa(String.fromCharCode(...new Uint8Array(digest.buffer)));
}

function mix(round: number, b: number, c: number, d: number): number {
  if (round < 20) return ((b & c) | (~b & d)) + 0x5a827999;
  if (round < 40) return (b ^ c ^ d) + 0x6ed9eba1;
  if (round < 60) return ((b & c) | (b & d) | (c & d)) + 0x8f1bbcdc;
  return (b ^ c ^ d) + 0xca62c1d6;
}

/** Checks an attachment's `hash` against its data, which is given as base64 digits. */
export function checkHash(run: Run, digits: string, hash: string): void {
  if (sha1(digits) !== hash.replace(/\s+/g, ""))
    run.error("value", "attachment-hash", "Expected the SHA-1 of the decoded data, as base64.", "hash");
}
