import type { Environment } from "./environment.js";

/** Evaluates `expression`, which depends on `resource` alone, once in the validation run `env`. */
export function perResource<Result>(
  env: Environment,
  resource: unknown,
  expression: string,
  compute: () => Result,
): Result {
  const results = env.memo(resource);
  if (!results.has(expression)) results.set(expression, compute());
  return results.get(expression) as Result;
}

/** Puts off `compute` until its result is first needed. */
export function once<Result>(compute: () => Result): () => Result {
  let known: { readonly result: Result } | undefined;
  return () => (known ??= { result: compute() }).result;
}
