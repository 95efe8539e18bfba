// Which FHIR version each source is read as.
import { InputError } from "../../errors.js";
import { DEFAULT_VERSION, FHIR_VERSIONS, type FhirVersion } from "../../versions/index.js";
import { isReadableAs } from "../fhir-version.js";

/** What a source says of its FHIR version. */
export interface Statement {
  /** Names the source in messages. */
  readonly name: string;
  /** The id of its package, where that is known before it is compiled. */
  readonly id: string | undefined;
  /** Oldest first, and empty if it shows no sign. */
  readonly versions: readonly FhirVersion[];
  /** False for loose definitions, whose `fhirVersion` people copy from other files. */
  readonly isFirm: boolean;
}

export interface Choice {
  readonly version: FhirVersion;
  /** Whether the default version will do if this one's core is not available. */
  readonly canFallBack: boolean;
  /** Whether it is the default version only because the guide was generated as that before. */
  readonly isKept?: boolean;
}

export interface Wishes {
  /** The version that the user gave for this very source. */
  readonly given?: FhirVersion | undefined;
  /** The one for all sources that show no sign, or that can be read as more than one. */
  readonly preferred?: FhirVersion | undefined;
  /** The one that the guide was last generated as. */
  readonly earlier?: FhirVersion | undefined;
}

function allows({ versions }: Statement, version: FhirVersion): boolean {
  return versions.length === 0 || versions.some((stated) => isReadableAs(stated, version));
}

function states({ versions }: Statement, version: FhirVersion): boolean {
  return versions.length === 0 || versions.includes(version);
}

export function namesOf({ versions }: Statement): string {
  return versions.map(({ name }) => name).join(" and ");
}

/** Throws if the source cannot be read as the version that was given for it. */
export function chooseVersion(statement: Statement, { given, preferred, earlier }: Wishes): Choice {
  if (given) {
    if (allows(statement, given) || !statement.isFirm) return { version: given, canFallBack: false };
    throw new InputError(
      `This guide is for FHIR ${namesOf(statement)}, so it cannot be read as ${given.name}.`,
      {
        file: statement.name,
      },
    );
  }
  const suits = (version: FhirVersion): boolean =>
    states(statement, version) || (version === DEFAULT_VERSION && allows(statement, version));
  if (preferred && suits(preferred)) return { version: preferred, canFallBack: false };
  // Programs are written against the version that a guide was generated as, so it changes only on request.
  if (earlier && suits(earlier))
    return { version: earlier, canFallBack: false, isKept: !states(statement, earlier) };
  const [version = DEFAULT_VERSION] = statement.versions;
  return { version, canFallBack: allows(statement, DEFAULT_VERSION) };
}

/** The one version that several sources can be read as together. */
export function commonVersion(statements: readonly Statement[]): Choice {
  const firm = statements.filter(({ isFirm }) => isFirm);
  const version =
    FHIR_VERSIONS.find((candidate) => statements.every((statement) => states(statement, candidate))) ??
    FHIR_VERSIONS.find((candidate) => firm.every((statement) => allows(statement, candidate)));
  if (version)
    return { version, canFallBack: statements.every((statement) => allows(statement, DEFAULT_VERSION)) };
  const each = firm
    .filter(({ versions }) => versions.length > 0)
    .map((one) => `${one.name} is for ${namesOf(one)}`);
  throw new InputError(`These guides cannot be used together: ${each.join(", and ")}.`);
}

/**
 * Says so where a guide is read as R4 although it is for a close version, unless the user asked for that. `problem`
 * is why the core of the version that was chosen is not available.
 */
export function versionWarning(
  statement: Statement,
  { version, canFallBack, isKept }: Choice,
  problem?: string,
): string[] {
  const [stated] = statement.versions;
  const isDefault = version === DEFAULT_VERSION || problem !== undefined;
  if (!stated || !isDefault || states(statement, DEFAULT_VERSION) || !(canFallBack || isKept)) return [];
  const opening = `${statement.name} is a guide for FHIR ${stated.name}. It is read as ${DEFAULT_VERSION.name}`;
  const change = `give --fhir-version ${stated.name}, or set "fhirVersion" for it in the config.`;
  if (isKept)
    return [
      `${opening}, as it was before, so that your code still compiles. To move to ${stated.name}, ${change}`,
    ];
  const lack = `${opening}, which lacks some of its resources and elements.`;
  return [problem ? `${lack} ${problem}, and then ${change}` : lack];
}
