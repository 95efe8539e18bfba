/** The form in which codes are compared: as they are, unless their code system ignores letter case. */
export function foldCode(code: string, ignoresCase: boolean): string {
  return ignoresCase ? code.toLowerCase() : code;
}
