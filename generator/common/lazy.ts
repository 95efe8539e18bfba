/** Computes a value at first use. The model is a graph with circles, so most of it is built this way. */
export function lazy<Value>(compute: () => Value): () => Value {
  let cache: { value: Value } | undefined;
  return () => (cache ??= { value: compute() }).value;
}

/** Computes a value once for each object. */
export function memoize<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const cache = new WeakMap<Key, Value>();
  return (key) => {
    if (!cache.has(key)) cache.set(key, compute(key));
    return cache.get(key) as Value;
  };
}
