import { join } from "node:path";
import type { NameRecord } from "../../model/naming/namespace.js";
import { readIfPresent } from "../disk/files.js";
import { readWrittenFiles } from "../disk/written-files.js";

/** The modules of value sets that were named after an OID, a UUID or a digest, as release 0.1.0 named some. */
const SERIAL_MODULE = /^src\/generated\/(_\d\w*|\w+_[\da-f]{6}|[\dA-Fa-f]{32})\.ts$/;

/** A dependency's workspace has no lock. These names in it would not be given again, so they are read from it. */
export function serialNamesIn(directory: string): NameRecord {
  const names = Object.keys(readWrittenFiles(directory)?.files ?? {}).flatMap((path) => {
    const name = SERIAL_MODULE.exec(path)?.[1];
    const text = name && readIfPresent(join(directory, path))?.toString("utf8");
    const url = text && /The codes of [^]*?Defined by (\S+)/.exec(text)?.[1];
    return name && url ? [[`ValueSet ${url}`, name] as const] : [];
  });
  return { exports: Object.fromEntries(names) };
}
