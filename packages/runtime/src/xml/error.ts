/** A text cannot be read as FHIR XML. */
export class XmlError extends SyntaxError {
  override readonly name: string = "XmlError";
  /** The message without the place. */
  readonly reason: string;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;

  constructor(reason: string, text: string, offset: number) {
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    const column = (lines.at(-1)?.length ?? 0) + 1;
    super(`Line ${lines.length}, column ${column}: ${reason}`);
    this.reason = reason;
    this.line = lines.length;
    this.column = column;
  }
}
