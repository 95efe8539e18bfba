import type { ValueSet } from "fhir/r4.js";
import { splitCanonical } from "../../common/canonical.js";
import { compareText, textOf } from "../../common/json.js";
import { expansionKey, type ServerExpansion, type Unexpanded } from "../../load/expansions.js";
import { bestMatch } from "../../load/packages/versions.js";
import { connect, TerminologyError, type CallOperation, type Inputs } from "../../runtime/terminology.js";
import { storedExpansion } from "../value-set.js";
import type { Connection } from "./connection.js";
import { expandWhole, MAX_CODES } from "./expand.js";

/** A value set to ask a server about. */
export interface Question {
  readonly subject: Pick<ServerExpansion, "valueSet" | "definition">;
  /** What to send, since a server need not know a guide's own value sets. */
  readonly resource?: ValueSet | undefined;
}

export interface Reply {
  readonly key: string;
  /** Undefined if the server failed, and so may do better another time. */
  readonly entry?: ServerExpansion;
  /** Why there are no codes, in sentences. */
  readonly problem?: string;
}

const REASONS: Record<Unexpanded, string> = {
  "too-costly": "The terminology server finds it too costly.",
  "too-large": `It has more than ${MAX_CODES} codes.`,
  partial: "The terminology server gives only a part of it.",
  refused: "The terminology server gives no codes for it.",
};

/** Asks a server for expansions. The function fails with a `TerminologyError` if no request can succeed. */
export function expander(connection: Connection): (question: Question) => Promise<Reply> {
  const call = connect(connection.url, connection.options);
  return async (question) => {
    const { subject } = question;
    const key = expansionKey(subject);
    try {
      const result = await expand(call, question);
      const members = typeof result === "string" ? undefined : membersOf(result);
      if (members) return { key, entry: { ...subject, ...members } };
      const unexpanded = typeof result === "string" ? result : "refused";
      return { key, entry: { ...subject, unexpanded }, problem: REASONS[unexpanded] };
    } catch (error) {
      if (!(error instanceof TerminologyError) || isFatal(error)) throw error;
      const { kind, message, detail } = error;
      const quoted = detail ? ` It says: ${connection.withoutSecrets(detail).slice(0, 300)}` : "";
      const isFinal = kind === "refused" || kind === "too-costly";
      return { key, problem: message + quoted, ...(isFinal && { entry: { ...subject, unexpanded: kind } }) };
    }
  };
}

function isFatal({ kind }: TerminologyError): boolean {
  return kind === "unreachable" || kind === "unauthorized";
}

/** The definition at hand comes first, as the server's may differ. A server may refuse to take one, though. */
async function expand(call: CallOperation, { subject, resource }: Question): Promise<ValueSet | Unexpanded> {
  let earlier: TerminologyError | undefined;
  if (resource) {
    try {
      return await expandWhole(call, [["valueSet", "resource", resource]]);
    } catch (error) {
      if (!(error instanceof TerminologyError) || isFatal(error) || error.kind === "too-costly") throw error;
      earlier = error;
    }
  }
  const { url, version } = splitCanonical(subject.valueSet);
  const inputs: Inputs = [
    ["url", "valueUri", url],
    ["valueSetVersion", "valueString", version],
  ];
  const result = await expandWhole(call, inputs).catch((error: TerminologyError) => {
    // That the URL is unknown says less than why the definition was of no use.
    throw error.kind === "refused" ? (earlier ?? error) : error;
  });
  const given = typeof result === "string" ? undefined : textOf(result.version);
  if (version !== undefined && given !== undefined && bestMatch(version, [given]) === undefined)
    throw new TerminologyError("refused", `The terminology server has the version ${given} in its place.`);
  return result;
}

/** Undefined for an empty expansion, which is what some servers give where they lack a code system. */
function membersOf(valueSet: ValueSet): Omit<ServerExpansion, "valueSet"> | undefined {
  const expansion = storedExpansion(valueSet);
  if (!expansion?.systems.size) return undefined;
  const { parameter = [], contains = [] } = valueSet.expansion ?? {};
  const used = new Set([
    ...parameter
      .filter(({ name }) => name === "version" || name === "used-codesystem")
      .flatMap(({ valueUri, valueString }) => textOf(valueUri ?? valueString) ?? []),
    ...contains.flatMap(({ system, version }) => (system && version ? [`${system}|${version}`] : [])),
  ]);
  const sorted = <Item, Result>(map: Map<string, Item>, of: (item: Item) => Result): Record<string, Result> =>
    Object.fromEntries([...map].sort(([a], [b]) => compareText(a, b)).map(([key, item]) => [key, of(item)]));
  return {
    name: textOf(valueSet.name),
    title: textOf(valueSet.title),
    version: textOf(valueSet.version),
    used: used.size > 0 ? [...used].sort(compareText) : undefined,
    anyCase: expansion.anyCase.size > 0 ? [...expansion.anyCase].sort(compareText) : undefined,
    codes: sorted(expansion.systems, (concepts) => sorted(concepts, (display) => textOf(display) ?? "")),
  };
}
