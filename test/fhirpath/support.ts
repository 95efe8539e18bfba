import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transform } from "sucrase";
import { array, type Code, code } from "../../generator/code/code.js";
import { memoize } from "../../generator/common/lazy.js";
import { compileExpression, compileInvariant, createSchema } from "../../generator/fhirpath/index.js";
import { CORE_STRUCTURES, corePackage } from "../../generator/load/core.js";
import type { CorePackage } from "../../generator/load/index.js";
import * as runtime from "../../packages/runtime/src/fhirpath/index.js";
import { repository } from "../support/shared.js";

export function definitionIn(core: CorePackage, codeOrUrl: string) {
  const url = codeOrUrl.includes(":") ? codeOrUrl : CORE_STRUCTURES + codeOrUrl;
  return core.find("StructureDefinition", url)[0]?.resource;
}

export const coreDefinition = (codeOrUrl: string) => definitionIn(corePackage(), codeOrUrl);

export const schemaOf = memoize((core: CorePackage) =>
  createSchema((code) => definitionIn(core, code), core.fhirVersion.fhirPath),
);

export const schema = schemaOf(corePackage());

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
  const tables = new Map();
  const env = {
    reasons,
    memo: (purpose: unknown) => tables.get(purpose) ?? tables.set(purpose, new Map()).get(purpose),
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

/** A module that exports emitted functions, typed as a guard would type them. */
export function moduleOf(type: "Test" | "Query", functions: Code[]): string {
  const names = new Set([`type ${type}`]);
  const body = array(functions.map((emitted) => code`\n${emitted}`)).print(
    (ref) => (names.add(ref.name), ref.name),
  );
  const from = JSON.stringify(join(repository, "packages/runtime/src/fhirpath/index.js"));
  return `import { ${[...names].join(", ")} } from ${from};\nexport const all: ${type}<string, string>[] = ${body};\n`;
}

/** What TypeScript 5 and 7 have to say about a module, at their strictest. */
export function typeErrors(source: string): string {
  mkdirSync(join(repository, ".tmp"), { recursive: true });
  const folder = mkdtempSync(join(repository, ".tmp", "fhirpath-"));
  const compilerOptions = {
    ...{ strict: true, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true },
    ...{ noUnusedLocals: true, noUnusedParameters: true, noEmit: true, skipLibCheck: true },
    ...{ target: "ES2022", lib: ["ES2022"], module: "NodeNext", types: [] },
  };
  writeFileSync(join(folder, "emitted.ts"), source);
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["emitted.ts"] }));
  const reports = ["typescript", "typescript-next"].map((compiler) => {
    const tsc = join(repository, "node_modules", compiler, "bin", "tsc");
    const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, "-p", folder], { encoding: "utf8" });
    return status === 0 ? "" : `${compiler}: ${stdout}${stderr}`;
  });
  rmSync(folder, { recursive: true });
  const lines = source.split("\n");
  return reports.join("").replace(/emitted\.ts\((\d+).*/g, (error, line) => `${error}\n${lines[line - 1]}`);
}
