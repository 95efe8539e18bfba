const runs = /* @__PURE__ */ new WeakMap<object, Map<unknown, Map<string, unknown>>>();

/** Evaluates `expression`, which depends on `resource` alone, once in the validation run `env`. */
export function perResource<Result>(
  env: object,
  resource: unknown,
  expression: string,
  compute: () => Result,
): Result {
  let resources = runs.get(env);
  if (!resources) runs.set(env, (resources = new Map()));
  let results = resources.get(resource);
  if (!results) resources.set(resource, (results = new Map()));
  if (!results.has(expression)) results.set(expression, compute());
  return results.get(expression) as Result;
}

/** Puts off `compute` until its result is first needed. */
export function once<Result>(compute: () => Result): () => Result {
  let known: { readonly result: Result } | undefined;
  return () => (known ??= { result: compute() }).result;
}
