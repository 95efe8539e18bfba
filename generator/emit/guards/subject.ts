import { code, identifier, member, type Code } from "../../code/code.js";
import type { CompileContext } from "../../fhirpath/index.js";
import type { Field, Shape, Value } from "../../model/types.js";
import { runtime } from "../links.js";
import type { GuardModule } from "./guard-module.js";

/** What a rule is emitted for: one value, in code that has `run` and the value in scope. */
export interface Subject {
  readonly module: GuardModule;
  readonly value: Value;
  /** What constants for it are named after. */
  readonly name: string;
  /** The variable that holds the value. A primitive's `_name` sibling is in `element`. */
  readonly variable: Code;
  readonly focus: Pick<CompileContext, "focus" | "resourceType" | "hasExtension">;
  /** Whether extensions may not stand in for it. */
  readonly requiresValue?: boolean;
  readonly isSlice?: boolean;
  /** Whether it is the root of a definition, and no element of one. */
  readonly isRoot?: boolean;
}

export function variableFor({ kind }: Value): Code {
  return identifier(kind === "primitive" ? "value" : "node");
}

/** Whether a value says something that none of those which it inherits from does. */
export function isNew<Aspect>(value: Value, aspect: (value: Value) => Aspect): boolean {
  const own = JSON.stringify(aspect(value));
  return own !== undefined && value.inherits.every((inherited) => JSON.stringify(aspect(inherited)) !== own);
}

/** Where in the base types an element is, for the FHIRPath compiler. */
export function focusOf({ base }: Shape, field?: Field, value?: Value): Subject["focus"] {
  const { owner } = base;
  const path = field ? `${base.id}.${field.name}${field.isChoice ? "[x]" : ""}` : base.id;
  const [resource, ...others] = value?.resources ?? [];
  const type = field?.isChoice ? value?.type : others.length === 0 ? resource?.type : undefined;
  return {
    focus: { definition: owner.kind === "logical" ? owner.url : owner.type, path, type },
    resourceType: owner.kind === "resource" && !owner.isAbstract ? owner.type : undefined,
  };
}

/** `node.key`. A logical model may have an element named like something that every object inherits. */
export function read(key: string, object: Code = code`node`): Code {
  return key in Object.prototype ? code`${runtime("own")}(${object}, ${key})` : member(object, key);
}
