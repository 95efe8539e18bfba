import type { Environment } from "../fhirpath/environment.js";
import type { Issue, IssueCode, Severity, ValidateOptions } from "../issue.js";
import type { JsonObject } from "../json.js";
import { memberOf, type CodeSet } from "./codes.js";
import type { Conformance, Scope } from "./definition.js";
import { containerOf, Frame, placeOf, type Place } from "./place.js";

/** How deep elements may nest. A cyclic object ends here too. */
export const MAX_DEPTH = 200;
/** How many errors a result lists, and how many other issues. */
export const MAX_ISSUES = 1000;

/** What has been found so far. A trial has findings of its own. */
export interface Findings {
  /** Undefined where only the verdict is wanted. */
  readonly issues: Issue[] | undefined;
  errors: number;
  others: number;
  /** Whether a rule could not be decided. */
  inDoubt: boolean;
  /** For each issue, the object at which it was found, or `true` for an error. */
  near?: unknown[];
}

/** How FHIRPath finds what a reference points to. */
export interface ReferenceLookup {
  resolve(run: Run, reference: string, holder: JsonObject | undefined): JsonObject | undefined;
  typeOfTarget(run: Run, reference: JsonObject): unknown;
}

/** The state of one validation. Nothing in it outlives the call. */
export class Run implements Environment<CodeSet, Conformance> {
  declare readonly scope: Scope;
  declare readonly options: ValidateOptions;
  declare findings: Findings;
  /** Set once there is no point in going on. Every helper that descends looks at it. */
  stopped: boolean = false;
  /** How many trials are under way, one within the other. */
  trials: number = 0;
  declare profile: string;
  declare place: Place;
  /** The frame at which `place` starts. */
  declare top: Frame;
  declare frame: Frame;
  /** Why the FHIRPath expression that is running cannot be trusted. */
  doubt: string | undefined = undefined;
  /** Checks of reference targets, which wait so that a chain of references needs no stack. */
  pending: (() => void)[] | undefined = undefined;
  /** An invariant that follows references brings this along, so that other guards do without it. */
  references: ReferenceLookup | undefined = undefined;
  private first: JsonObject | undefined = undefined;
  private readonly tasks: unknown[] = [];
  private memos: Map<unknown, Map<unknown, unknown>> | undefined = undefined;

  constructor(scope: Scope, profile: string, path: string, listsIssues: boolean, options: ValidateOptions) {
    this.scope = scope;
    this.options = options;
    this.findings = { issues: listsIssues ? [] : undefined, errors: 0, others: 0, inDoubt: false };
    this.profile = profile;
    this.place = placeOf(undefined, path);
    this.top = this.frame = new Frame(undefined, 0);
  }

  /** Steps into an element. The caller steps out again with `run.frame = parent`. */
  enter(parent: Frame, key: string, index: number, node: JsonObject | undefined): void {
    const frame = (parent.next ??= new Frame(parent, parent.depth + 1));
    frame.key = key;
    frame.index = index;
    frame.node = node;
    frame.path = undefined;
    this.frame = frame;
    if (frame.depth > MAX_DEPTH) this.tooDeep();
  }

  private tooDeep(): void {
    const message = `Elements nest more than ${MAX_DEPTH} deep, or the object holds itself. Checking stops here.`;
    this.add("error", "too-costly", "too-deep", message);
    this.stopped = true;
  }

  /** The current path, or that of a child. */
  path(key?: string, index: number = -1): string {
    const path = this.pathOf(this.frame);
    return key === undefined ? path : step(path, key, index);
  }

  private pathOf(frame: Frame | undefined): string {
    if (!frame || frame === this.top) return this.place.path;
    return (frame.path ??= step(this.pathOf(frame.parent), frame.key, frame.index));
  }

  /** Whether issues other than errors are still of use. */
  get wantsNotes(): boolean {
    return this.findings.issues !== undefined && this.findings.others <= MAX_ISSUES;
  }

  error(code: IssueCode, rule: string, message: string, key?: string, index?: number): void {
    if (!this.options.ignoreRules?.includes(rule)) this.add("error", code, rule, message, key, index);
  }

  warn(code: IssueCode, rule: string, message: string, key?: string, index?: number): void {
    if (this.wantsNotes && !this.options.ignoreRules?.includes(rule))
      this.add("warning", code, rule, message, key, index);
  }

  /** Reports a rule that could not be decided. A trial that meets one has no sure result. */
  notChecked(message: string, key?: string): void {
    this.findings.inDoubt = true;
    this.notFollowed(message, key);
  }

  /** Reports content that lies beyond what this guard knows. */
  notFollowed(message: string, key?: string): void {
    if (this.wantsNotes && !this.options.ignoreRules?.includes("not-checked")) {
      this.add("information", "informational", "not-checked", message, key);
    }
  }

  private add(
    severity: Severity,
    code: IssueCode,
    rule: string,
    message: string,
    key?: string,
    index?: number,
  ): void {
    if (this.stopped) return;
    const { findings, profile } = this;
    const isError = severity === "error";
    if (!findings.issues) {
      findings.errors++;
      this.stopped = true;
      return;
    }
    const path = this.path(key, index);
    // A base type and its profile can both find one fault. Comparing paths is slow, so the objects go first.
    const object = isError || (this.frame.node ?? this.frame.parent?.node);
    const near = (findings.near ??= []);
    for (let at = -1; (at = near.indexOf(object, at + 1)) >= 0;) {
      const old = findings.issues[at] as Issue;
      if (old.rule === rule && old.message === message && old.path === path) return;
    }
    near.push(object);
    if ((isError ? ++findings.errors : ++findings.others) > MAX_ISSUES) {
      [code, rule] = ["too-costly", "too-many-issues"];
      message = `There are more than ${MAX_ISSUES} ${isError ? "errors" : "warnings and notes"}. The rest are not listed.`;
      this.stopped = isError;
    }
    findings.issues.push({ severity, code, rule, path, message, profile });
  }

  /** Runs checks apart from the result, to learn what they would find. */
  trial(check: () => void, listsIssues: boolean = false): Findings {
    const { findings, stopped, doubt } = this;
    const trial: Findings = { issues: listsIssues ? [] : undefined, errors: 0, others: 0, inDoubt: false };
    this.findings = trial;
    this.trials++;
    check();
    this.trials--;
    this.findings = findings;
    this.stopped = stopped;
    this.doubt = doubt;
    return trial;
  }

  /** Runs checks at another place. */
  at(place: Place, check: () => void): void {
    const { place: before, top, frame } = this;
    this.place = place;
    this.top = this.frame = new Frame(undefined, frame.depth + 1);
    this.frame.node = place.resource;
    check();
    this.place = before;
    this.top = top;
    this.frame = frame;
  }

  /** Whether this is the first time in the run that a resource comes up for `task`. */
  isFirst(resource: JsonObject, task: unknown): boolean {
    // Most runs meet one resource, for which a list is much cheaper than a table.
    if (resource === (this.first ??= resource))
      return !this.tasks.includes(task) && this.tasks.push(task) > 0;
    const done = this.memo(task);
    return done.size < done.set(resource, true).size;
  }

  /** A table that lasts for this run, one for each `purpose`. */
  memo<Key, Value>(purpose: unknown): Map<Key, Value> {
    let table = (this.memos ??= new Map()).get(purpose);
    if (!table) this.memos.set(purpose, (table = new Map()));
    return table as Map<Key, Value>;
  }

  get resource(): JsonObject | undefined {
    return this.place.resource;
  }

  get rootResource(): JsonObject | undefined {
    return containerOf(this.place).resource;
  }

  resolve(reference: string, holder?: JsonObject): JsonObject | undefined {
    return this.references?.resolve(this, reference, holder);
  }

  typeOfTarget(reference: JsonObject): unknown {
    return this.references?.typeOfTarget(this, reference);
  }

  memberOf(value: unknown, codes: CodeSet): boolean | undefined {
    return memberOf(this, value, codes);
  }

  conformsTo(value: unknown, test: Conformance): boolean | undefined {
    return test(this, value);
  }

  undecided(reason: string): void {
    this.doubt ??= reason;
  }
}

function step(path: string, key: string, index: number): string {
  return index < 0 ? path + "." + key : path + "." + key + "[" + index + "]";
}
