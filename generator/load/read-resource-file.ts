import { readBytes } from "./files.js";
import { parseResource } from "./formats/read-resource.js";
import { loadCore } from "./load-library.js";
import type { LoadOptions } from "./session.js";

/** The FHIR version of the file, R4 by default, and where to find that version's core package. */
export type ReadResourceOptions = Pick<
  LoadOptions,
  "fhirVersion" | "packagesDirs" | "registry" | "offline" | "cwd" | "onProgress"
>;

/** Reads a FHIR resource from a JSON or XML file. Rejects with an `InputError` if it is not well-formed. */
export async function readResource(file: string, options?: ReadResourceOptions): Promise<unknown> {
  const bytes = readBytes(file);
  const core = options?.fhirVersion ? await loadCore(options) : undefined;
  return parseResource(bytes, file, core);
}
