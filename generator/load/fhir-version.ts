const RELEASES: readonly (readonly [RegExp, string])[] = [
  [/^(4\.0|4$|R4$)/i, "R4"],
  [/^(4\.[13]|R4B$)/i, "R4B"],
  [/^(3\.0|1\.[1-9]|STU3$|R3$)/i, "STU3"],
  // The ballots of R4 were numbered 3.2 to 3.5.
  [/^3\./, "R4"],
  [/^([01]\.|DSTU2$|R2$)/i, "DSTU2"],
  [/^([45]\.|R5$)/i, "R5"],
  [/^(6\.|R6$)/i, "R6"],
];

export interface OtherRelease {
  /** Such as "FHIR R5 (5.0.0)". */
  readonly label: string;
  /** R4B differs from R4 in few resources, so most of its guides work. */
  readonly usable: boolean;
}

/** Undefined when R4 is among the stated versions, or none of them is known. */
export function otherRelease(versions: readonly string[]): OtherRelease | undefined {
  const known = versions.flatMap((version) => {
    const release = RELEASES.find(([pattern]) => pattern.test(version))?.[1];
    return release ? { release, label: `FHIR ${release} (${version})`, usable: release === "R4B" } : [];
  });
  if (known.some(({ release }) => release === "R4")) return undefined;
  return known.find(({ usable }) => usable) ?? known[0];
}
