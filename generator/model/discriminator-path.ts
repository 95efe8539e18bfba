/** One step of the FHIRPath subset that discriminators use: https://hl7.org/fhir/R4/profiling.html#discriminator */
export type Step =
  | { readonly kind: "name"; readonly name: string; type?: string }
  | { readonly kind: "extension"; readonly url: string }
  | { readonly kind: "resolve" };

const STEP =
  /\s*(?:extension(?:\s*\(|\.where\(\s*url\s*=)\s*['"](?<url>[^'"]*)['"]\s*\)|(?:ofType|as)\(\s*(?:FHIR\.)?(?<type>\w+)\s*\)|(?<resolve>resolve\(\s*\))|\$this|(?<name>\w+)(?:\[x\])?)\s*(?:\.|$)/y;

/** Undefined for a path outside the subset. */
export function parseDiscriminatorPath(text: string): Step[] | undefined {
  const path = text.replace(/\s+as\s+(\w+)\s*$/, ".ofType($1)");
  const steps: Step[] = [];
  for (STEP.lastIndex = 0; STEP.lastIndex < path.length;) {
    const groups = STEP.exec(path)?.groups;
    if (!groups) return undefined;
    const last = steps.at(-1);
    if (groups.url !== undefined) steps.push({ kind: "extension", url: groups.url });
    else if (groups.resolve) steps.push({ kind: "resolve" });
    else if (groups.name) steps.push({ kind: "name", name: groups.name });
    else if (groups.type && last?.kind === "name") last.type = groups.type;
  }
  return steps;
}
