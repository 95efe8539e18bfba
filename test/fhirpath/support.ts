import { transform } from "sucrase";
import { type Code, code } from "../../generator/code/code.js";
import { compileExpression, compileInvariant, createSchema } from "../../generator/fhirpath/index.js";
import { CORE_STRUCTURES, corePackage } from "../../generator/load/core.js";
import * as runtime from "../../packages/runtime/src/fhirpath/index.js";

export function coreDefinition(codeOrUrl: string) {
  const url = codeOrUrl.includes(":") ? codeOrUrl : CORE_STRUCTURES + codeOrUrl;
  return corePackage().find("StructureDefinition", url)[0]?.resource;
}

export const schema = createSchema(coreDefinition);

/** Value sets and profiles are handed to the environment as their URLs. */
export function contextAt(path: string, type?: string, overrides = {}) {
  const byUrl = (url: string) => code`${url}`;
  const focus = { definition: path.split(".")[0]!, path, type };
  return { schema, focus, valueSet: byUrl, profile: byUrl, ...overrides };
}

/** Runs emitted code against the runtime's source. */
export function load(emitted: Code): (node: unknown, env: unknown, element?: unknown) => any {
  const source = emitted.print((ref) => `runtime.${ref.name}`);
  return new Function("runtime", transform(`return ${source}`, { transforms: ["typescript"] }).code)(runtime);
}

export function environment(resource: any, overrides = {}) {
  const reasons: string[] = [];
  const env = {
    reasons,
    resource,
    rootResource: resource,
    resolve: (reference: string): any =>
      env.rootResource?.contained?.find?.((entry: any) => `#${entry?.id}` === reference),
    memberOf: (): boolean | undefined => undefined,
    conformsTo: (): boolean | undefined => undefined,
    undecided: (reason: string) => void reasons.push(reason),
    ...overrides,
  };
  return env;
}

function loaded(compiled: ReturnType<typeof compileInvariant>) {
  if (!compiled.ok) throw new Error(compiled.reason);
  return load(compiled.code);
}

export function invariant(expression: string, path: string, type?: string, overrides = {}) {
  return loaded(compileInvariant(expression, contextAt(path, type, overrides)));
}

/** The values that an expression gives for a resource. */
export function evaluate(
  expression: string,
  resource: any = { resourceType: "Patient" },
  env = environment(resource),
) {
  const query = loaded(compileExpression(expression, contextAt(resource.resourceType)));
  return query(resource, env).map((item: runtime.Item) => item.value);
}
