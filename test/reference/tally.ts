// Counts the outcomes of a run, and prints them.
import type { Group } from "./batches/index.js";
import type { Outcome } from "./judge.js";
import { CAUSES, KINDS } from "./kinds/index.js";

const LABELS = {
  agreed: "agree in the verdict and in the element of every error",
  undecided: "differ only where a server is needed, or igsmith says not-checked",
  listed: "differ for another listed reason",
  crashed: "made HL7's validator throw an exception",
  unlisted: "differ in a way that is not listed",
};

export type Verdict = keyof typeof LABELS;
export const VERDICTS = Object.keys(LABELS) as Verdict[];

export function verdictOf({ crash, listed, unlisted }: Outcome): Verdict {
  if (crash) return "crashed";
  if (unlisted.length > 0) return "unlisted";
  if (listed.length === 0) return "agreed";
  return listed.every(({ reason }) => reason === "server" || reason === "not-checked")
    ? "undecided"
    : "listed";
}

export class Tally {
  readonly #groups = new Set<Group>();
  readonly #counts = new Map<string, number>();

  count(name: string, group: Group | "all" = "all"): number {
    return this.#counts.get(`${group} ${name}`) ?? 0;
  }

  add(group: Group, outcome: Outcome, isSnapshot: boolean): void {
    const { ours, theirs, crash, listed } = outcome;
    const names = ["cases", verdictOf(outcome), ...listed.map(({ name }) => `kind ${name}`)];
    if (isSnapshot) names.push("snapshots");
    else if (!crash) {
      const isValid = ours.every(({ severity }) => severity !== "error");
      names.push("verdicts", ...(theirs.length === 0 ? ["valid"] : []));
      if (isValid === (theirs.length === 0)) names.push("same verdicts");
    }
    this.#groups.add(group);
    for (const name of names)
      for (const to of [group, "all"] as const) this.#counts.set(`${to} ${name}`, this.count(name, to) + 1);
  }

  toString(): string {
    const columns = [...this.#groups, "all"] as const;
    const line = (cell: (group: Group | "all") => string | number, label: string) =>
      `${columns.map((group) => String(cell(group)).padStart(17)).join("")}  ${label}`;
    const total = (name: string, label: string) => line((group) => this.count(name, group), label);
    const share = (name: string, label: string, of = "cases") =>
      line((group) => {
        const percent = (100 * this.count(name, group)) / (this.count(of, group) || 1);
        return `${this.count(name, group)} ${percent.toFixed(2).padStart(6)}%`;
      }, label);
    const kinds = [...KINDS, ...CAUSES];
    const met = kinds.filter(({ name }) => this.count(`kind ${name}`) > 0);
    return [
      line((group) => group, ""),
      total("cases", "cases"),
      total("snapshots", "are snapshots"),
      ...VERDICTS.map((verdict) => share(verdict, LABELS[verdict])),
      "",
      total("verdicts", "instances have a verdict from both"),
      share("same verdicts", "have the same one", "verdicts"),
      share("valid", "are valid for HL7's validator", "verdicts"),
      `\nThe cases that each listed kind covers. The other ${kinds.length - met.length} kinds cover none.`,
      ...met.map(({ name, reason }) => total(`kind ${name}`, `${name} (${reason})`)),
    ].join("\n");
  }
}
