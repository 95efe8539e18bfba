import { compareText } from "../common/json.js";
import { InputError, messageOf } from "../errors.js";
import type { Definition, DefinitionKind } from "../load/library.js";
import { readingErrorOf } from "../load/sources/unreadable.js";

export type AnyDefinition = Definition<DefinitionKind>;

/** Something wrong in a definition, with what it costs: one rule, or the whole definition. */
export interface Fault {
  readonly definition: AnyDefinition;
  readonly costs: "rule" | "definition";
  /** Names the file, the element and the cause. */
  readonly error: InputError;
  /** What the user can do about it, as a sentence. Empty where the cause says so already. */
  readonly remedy: string;
}

/** A cause that makes a definition unusable, where a patch of that definition is not the remedy. */
export class UnusableError extends InputError {
  constructor(
    reason: string,
    place: InputError["place"],
    readonly remedy: string,
    options?: ErrorOptions,
  ) {
    super(reason, place, options);
  }
}

/** The error of a definition whose file cannot be read, if it is one. */
export function unreadableError(definition: AnyDefinition): InputError | undefined {
  const error = readingErrorOf(definition);
  const remedy = "Correct the file, or give a corrected copy of the guide as the source.";
  return error && new UnusableError(error.reason, error.place, remedy);
}

/** The fault of a definition that could not be used, whatever was thrown. */
export function definitionFault(definition: AnyDefinition, thrown: unknown): Fault {
  const error =
    thrown instanceof InputError
      ? thrown
      : new UnusableError(
          `igsmith failed on this definition (${messageOf(thrown).split("\n")[0]})`,
          { file: definition.file },
          "If the definition is valid FHIR, please report this as a fault of igsmith.",
          { cause: thrown },
        );
  const remedy =
    error instanceof UnusableError
      ? error.remedy
      : `To correct it, add a patch for "${labelOf(definition)}" to the guide's patches in the config.`;
  return { definition, costs: "definition", error, remedy };
}

/** How a config names a definition. */
export function labelOf({ resource }: AnyDefinition): string {
  return resource.url ?? "";
}

function sentence(text: string): string {
  return text === "" || /[.?!]$/.test(text) ? text : `${text}.`;
}

/** The warning for a fault that did not stop the run. */
export function describeFault({ definition, costs, error, remedy }: Fault): string {
  const cause = sentence(error.message);
  const sentences =
    costs === "rule"
      ? [cause, "The rule is left out, and reported as not-checked."]
      : [`${labelOf(definition)} is left out, and rules that name it are not checked.`, cause];
  return [...sentences, remedy].filter(Boolean).join(" ");
}

/** A definition that is left out. */
export interface Skipped {
  /** Its canonical URL, or the path of its file if that is too broken to tell one. */
  readonly url: string;
  /** Names the file, the element and the cause. */
  readonly reason: string;
}

export function skippedIn(faults: readonly Fault[]): Skipped[] {
  return faults
    .filter(({ costs }) => costs === "definition")
    .map(({ definition, error }) => ({ url: labelOf(definition), reason: error.message }))
    .sort((a, b) => compareText(a.url, b.url));
}

export const STRICT = "With --strict, every fault is an error. Without it, what is faulty is left out.";

/** The error for faults that stop a run. It lists the others too, so that one run shows all there is to do. */
export function errorFor(
  fatal: readonly [Fault, ...Fault[]],
  why: string,
  others: readonly Fault[] = [],
): InputError {
  const [first, ...rest] = fatal;
  const line = (cause: string, { remedy }: Fault): string => `${sentence(cause)} ${remedy}`.trim();
  const lines = [
    line(first.error.reason, first),
    ...rest.map((fault) => line(fault.error.message, fault)),
    why,
    ...(others.length > 0 ? ["These faults would not stop the run:", ...others.map(describeFault)] : []),
  ];
  return new InputError(lines.join("\n"), first.error.place, { cause: first.error });
}
