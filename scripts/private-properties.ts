/**
 * Properties that only the runtime's own code reads. Its build shortens them, which an app's minifier cannot
 * know to be safe. Renaming goes by the name alone, so test/package/private-properties.test.ts checks each use.
 */
export const PRIVATE_PROPERTIES: readonly string[] = `
  candidate checkCoding checkGlobals checkHash checkNesting checkResolved checkRival checkVersion doubt
  earlier ending enter findings first hasEntries inDoubt isComplete isContained isFirst isNamed
  isUnmatchable memo memos near node others owners pathOf pending place reportNoType rootResource scope stopped
  tasks tooDeep top trial trials undecided wantsNotes`
  .trim()
  .split(/\s+/);
