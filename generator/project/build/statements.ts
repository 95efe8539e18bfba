/** A top-level statement of a generated module. */
export interface Statement {
  /** Its documentation comment with the line break after it, or nothing. */
  readonly docs: string;
  readonly code: string;
  /** Where `code` starts in the module, counted from 0. */
  readonly line: number;
}

const START = /^[^\s{})\]>]/gm;
const ONLY_TYPES = /^(?:export |import )?(?:interface|type) /;

/** Generated code is formatted, so all lines of a statement but its first start with a space or a bracket. */
export function statementsOf(text: string): Statement[] {
  const starts = [...text.matchAll(START)].map(({ index }) => index);
  const statements: Statement[] = [];
  let docs = "";
  let line = 0;
  for (const [index, start] of starts.entries()) {
    const part = text.slice(start, starts[index + 1]);
    if (part.startsWith("/**")) docs = part;
    else if (!part.startsWith("//")) {
      statements.push({ docs, code: part.trimEnd(), line });
      docs = "";
    }
    for (let at = part.indexOf("\n"); at >= 0; at = part.indexOf("\n", at + 1)) line++;
  }
  return statements;
}

/** Whether a statement leaves nothing in JavaScript. */
export function isOnlyTypes({ code }: Statement): boolean {
  return ONLY_TYPES.test(code);
}
