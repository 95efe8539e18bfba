import { code, type Code } from "../code/code.js";
import { remembered } from "../common/json.js";
import type { Models } from "../model/models.js";
import type { Value, ValueSet } from "../model/types.js";
import { CodeChecks } from "./code-checks.js";
import type { LookupLog } from "./lookup-log.js";
import { membersOf, openSystemsOf } from "./value-set-facts.js";

/** Quantity, and the types that derive from it and so have its `system` and `code`. */
const QUANTITIES = ["Quantity", "Age", "Count", "Distance", "Duration"];

/** Emits the calls of the engine's `CodeChecks`, and looks up what those need when they first run. */
export class CodeRules {
  readonly checks: CodeChecks;
  readonly #ids = new Map<ValueSet, number>();

  constructor(models: () => Models, log: LookupLog) {
    this.checks = new CodeChecks({
      openSystems(url) {
        const systems = openSystemsOf(models(), url);
        log.add({ kind: "open systems", url, systems });
        return systems;
      },
      extensible: (id) => {
        const codes = membersOf([...this.#ids.keys()][id] as ValueSet);
        log.add({ kind: "extensible", id, codes: codes && { ...codes } });
        return codes;
      },
    });
  }

  statementsFor(value: Value, variable: Code, isRoot: boolean): Code[] {
    const statements: Code[] = [];
    if (isRoot && value.inherits.length === 0 && QUANTITIES.includes(value.type))
      statements.push(code`run.scope.codeChecks?.checkUnit(run, ${variable});`);
    if (value.type === "Coding" && isPreferred(value) && !value.inherits.some(isPreferred))
      statements.push(code`run.scope.codeChecks?.checkPreferred(run, ${variable});`);
    const valueSet = extensibleValueSet(value);
    if (valueSet && !value.inherits.some((inherited) => extensibleValueSet(inherited) === valueSet)) {
      const id = remembered(this.#ids, valueSet, () => this.#ids.size);
      statements.push(code`run.scope.codeChecks?.checkExtensible(run, ${variable}, ${id});`);
    }
    return statements;
  }
}

function isPreferred({ binding }: Value): boolean {
  return binding?.strength === "preferred";
}

function extensibleValueSet({ binding }: Value): ValueSet | undefined {
  return binding?.strength === "extensible" ? binding.valueSet : undefined;
}
