import type { Rules } from "../constraints/records.js";
import type { Finding } from "./changes.js";

/** One element in both releases. Rows form the tree that reports show. */
export interface Row {
  /** What it adds to the id of its parent: `.name`, `:slice`, or nothing for the one variant of a choice. */
  readonly step: string;
  readonly before: Rules | undefined;
  readonly after: Rules | undefined;
  readonly findings: readonly Finding[];
  readonly rows: readonly Row[];
}

export type Located = Finding & { readonly path: string };

/** The findings in and below a row, which is at `path`. */
export function findingsIn({ findings, rows }: Row, path = ""): Located[] {
  return [
    ...findings.map((found) => ({ ...found, path })),
    ...rows.flatMap((row) => findingsIn(row, path + row.step)),
  ];
}

export function keepFindings(row: Row, keeps: (found: Located) => boolean, path = ""): Row {
  return {
    ...row,
    findings: row.findings.filter((found) => keeps({ ...found, path })),
    rows: row.rows.map((below) => keepFindings(below, keeps, path + below.step)),
  };
}
