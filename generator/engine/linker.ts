import * as fhirpath from "../runtime/fhirpath.js";
import * as guards from "../runtime/guards.js";
import { questionnaireDefinition } from "../runtime/questionnaires.js";

export type Exports = Record<string, unknown>;

/** A module as the body of a function, which takes its imports as `$0`, `$1` and so on, and returns its exports. */
export interface Compiled {
  readonly imports: readonly string[];
  readonly source: string;
}

/** Runs compiled modules, each once and after those that it imports. */
export class Linker {
  // The runtime's name is spelt out: importing RUNTIME would load the emitter into every worker.
  readonly #modules = new Map<string, Exports>([
    ["@igsmith/runtime/guards", guards],
    ["@igsmith/runtime/fhirpath", fhirpath],
    ["@igsmith/runtime/questionnaires", { questionnaireDefinition }],
  ]);

  constructor(readonly compiled: (id: string) => Compiled) {}

  load(id: string): Exports {
    const known = this.#modules.get(id);
    if (known) return known;
    const { imports, source } = this.compiled(id);
    const exports: Exports = {};
    this.#modules.set(id, exports);
    const factory = new Function(...imports.map((_, index) => `$${index}`), source) as (
      ...modules: Exports[]
    ) => Exports;
    return Object.assign(exports, factory(...imports.map((from) => this.load(from))));
  }
}
