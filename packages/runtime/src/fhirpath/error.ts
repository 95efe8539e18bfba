/** An expression cannot be evaluated on this data. The message holds nothing of the instance. */
export class FhirPathError extends Error {
  override readonly name: string = "FhirPathError";
}

export function fail(message: string): never {
  throw new FhirPathError(message);
}

const MAX_DEPTH = 512;

/** The next level of a recursive walk. The limit also ends a walk round a cyclic object. */
export function deeper(depth: number): number {
  return depth < MAX_DEPTH ? depth + 1 : fail("The data is nested too deeply");
}
