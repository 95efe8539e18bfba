// Counts the outcomes of a run, and prints them.
import type { Outcome } from "./judge.js";
import { KINDS } from "./kinds/index.js";

export class Tally {
  readonly #counts = new Map<string, number>();

  count(name: string): number {
    return this.#counts.get(name) ?? 0;
  }

  add({ ours, theirs, crash, listed, unlisted }: Outcome, isSnapshot: boolean): void {
    const names = ["cases", ...listed.map(({ name }) => `kind ${name}`)];
    const isOpen = listed.every(({ reason }) => reason === "server" || reason === "not-checked");
    if (crash) names.push("crashed");
    else if (unlisted.length > 0) names.push("unlisted");
    else names.push(listed.length === 0 ? "agreed" : isOpen ? "undecided" : "listed");
    if (isSnapshot) names.push("snapshots");
    else if (!crash) {
      const isValid = ours.every(({ severity }) => severity !== "error");
      names.push("verdicts", ...(theirs.length === 0 ? ["valid"] : []));
      if (isValid === (theirs.length === 0)) names.push("same verdicts");
    }
    for (const name of names) this.#counts.set(name, this.count(name) + 1);
  }

  toString(): string {
    const row = (name: string, label: string, of = "cases") =>
      `${String(this.count(name)).padStart(7)}  ${((100 * this.count(name)) / (this.count(of) || 1)).toFixed(2).padStart(6)}%  ${label}`;
    return [
      `${this.count("cases")} cases, of which ${this.count("snapshots")} are snapshots:`,
      row("agreed", "agree in the verdict and in the element of every error"),
      row("undecided", "differ only where a server is needed, or igsmith says not-checked"),
      row("listed", "differ for another listed reason"),
      row("crashed", "made HL7's validator throw an exception"),
      row("unlisted", "differ in a way that is not listed"),
      `\n${this.count("verdicts")} instances have a verdict from both:`,
      row("same verdicts", "have the same one", "verdicts"),
      row("valid", "are valid for HL7's validator", "verdicts"),
      "\nThe cases that each listed kind covers:",
      ...KINDS.map(({ name, reason }) => row(`kind ${name}`, `${name} (${reason})`)),
    ].join("\n");
  }
}
