// https://hl7.org/fhir/R4/valueset-operation-validate-code.html
import { itemsOf, own, type JsonObject } from "../json.js";
import type { AskedCode, AsyncMemberOf } from "./answers.js";
import { connect, REST_MS, TerminologyError, type Inputs, type ServerOptions } from "./server.js";

/** What the caller knows of a value set, and a guard does not. */
export interface ValueSetHints {
  /** The version to ask about. */
  readonly version?: string | undefined;
  /** The ValueSet resource, which is sent if the server does not know the URL. */
  readonly definition?: object | undefined;
  /** The systems to try for a code that comes without one. */
  readonly systems?: readonly string[] | undefined;
}

export interface TerminologyHookOptions extends ServerOptions {
  /** Hears why a code is left `not-checked`. */
  readonly onError?: ((error: TerminologyError, valueSet: string) => void) | undefined;
  /** Tells more of the value set that has this URL. */
  readonly describe?: ((valueSet: string) => ValueSetHints | undefined) | undefined;
}

type Answer = boolean | undefined;

/** The codes come from instances, so there is no end to them. */
const MAX_REMEMBERED = 100_000;

/**
 * A `memberOf` hook for `validateAsync` that asks a terminology server's `$validate-code`, once for each
 * distinct code. Of an instance it sends a code and its system, and nothing else. If the server fails, the
 * code is left `not-checked`.
 */
export function terminologyHook(baseUrl: string, options: TerminologyHookOptions = {}): AsyncMemberOf {
  const call = connect(baseUrl, options);
  const answers = new Map<string, { answer: Answer | Promise<Answer>; until: number }>();
  const unknownToServer = new Set<string>();

  async function askServer(coding: AskedCode, url: string, hints: ValueSetHints): Promise<Answer> {
    const { system, code } = coding;
    const inputs: Inputs = [
      ["system", "valueUri", system],
      ["code", "valueCode", code],
      // R4 demands a system. This parameter is R5's, and some R4 servers take it.
      ["inferSystem", "valueBoolean", system === undefined || undefined],
    ];
    const ask = async (valueSet: Inputs): Promise<Answer> => {
      const result = resultOf(await call("validate-code", [...valueSet, ...inputs]));
      // Without a system, "no" may mean only that the server wants one.
      return result || (system === undefined ? undefined : false);
    };
    if (!unknownToServer.has(url)) {
      try {
        return await ask([
          ["url", "valueUri", url],
          ["valueSetVersion", "valueString", hints.version],
        ]);
      } catch (error) {
        if (!hints.definition || (error as TerminologyError).kind !== "refused") throw error;
      }
    }
    const answer = await ask([["valueSet", "resource", hints.definition]]);
    unknownToServer.add(url);
    return answer;
  }

  async function decide({ system, code }: AskedCode, url: string): Promise<Answer> {
    const hints = options.describe?.(url) ?? {};
    const systems = system === undefined && hints.systems?.length ? hints.systems : [system];
    let answer: Answer;
    for (const candidate of systems) {
      answer = await askServer({ system: candidate, code }, url, hints);
      if (answer) break;
    }
    return answer;
  }

  return (coding, url) => {
    const key = JSON.stringify([url, coding.system, coding.code]);
    const known = answers.get(key);
    if (known && Date.now() < known.until) return known.answer;
    if (answers.size >= MAX_REMEMBERED) answers.clear();
    const answer = decide(coding, url).then(
      (result) => (entry.answer = result),
      (error: unknown) => {
        if (!(error instanceof TerminologyError)) throw error;
        // An app may run for months, and the server may be back in a minute.
        if (error.kind !== "refused" && error.kind !== "too-costly") entry.until = Date.now() + REST_MS;
        options.onError?.(error, url);
        return (entry.answer = undefined);
      },
    );
    const entry: { answer: Answer | Promise<Answer>; until: number } = { answer, until: Infinity };
    answers.set(key, entry);
    return answer;
  };
}

/** How servers that send no `issues` say that they lack what they need. */
const LACKS_DEFINITION =
  /\b(unknown|unable to (find|resolve|locate)) (the )?(value ?set|code ?system)|\b(value ?set|code ?system) \S+ (could not be found|(is|was) not (found|known|supported))/i;

/** A server also answers `false` where it lacks the value set or the code system, and that decides nothing. */
function resultOf(resource: JsonObject): boolean {
  const parameters = resource.resourceType === "Parameters" ? itemsOf(resource.parameter) : [];
  const named = (name: string): unknown => parameters.find((parameter) => own(parameter, "name") === name);
  const result = own(named("result"), "valueBoolean");
  if (typeof result !== "boolean")
    throw new TerminologyError("failed", "The terminology server's answer has no result.");
  const issues = itemsOf(own(own(named("issues"), "resource"), "issue"));
  const isInDoubt =
    named("x-caused-by-unknown-system") !== undefined ||
    issues.some((issue) =>
      ["not-found", "not-supported", "too-costly"].includes(String(own(issue, "code"))),
    ) ||
    LACKS_DEFINITION.test(String(own(named("message"), "valueString")));
  if (!result && isInDoubt)
    throw new TerminologyError(
      "refused",
      "The terminology server lacks the value set, or a code system in it.",
    );
  return result;
}
