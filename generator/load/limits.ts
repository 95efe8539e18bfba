const MIB = 1024 * 1024;

/** Bounds on input, well above what real guides need. docs/sources.md states them. */
export const LIMITS = {
  archiveBytes: 1024 * MIB,
  unpackedBytes: 4096 * MIB,
  fileBytes: 500 * MIB,
  files: 200_000,
  folderDepth: 32,
  /** Levels of XML elements, or of JSON objects and arrays. */
  nesting: 500,
} as const;

/** A size as messages give it. */
export function mebibytes(bytes: number): string {
  return `${Math.round(bytes / MIB)} MiB`;
}
