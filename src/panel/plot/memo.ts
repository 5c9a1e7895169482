/** Remembers the last result while the arguments stay the same objects. */
export function latest<Args extends unknown[], Result>(compute: (...args: Args) => Result): (...args: Args) => Result {
  let known: { readonly args: Args; readonly result: Result } | undefined;
  return (...args) => {
    if (known?.args.length !== args.length || known.args.some((arg, k) => !Object.is(arg, args[k])))
      known = { args, result: compute(...args) };
    return known.result;
  };
}

/** Remembers a result for as long as its argument lives. */
export function once<Key extends object, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const known = new WeakMap<Key, Result>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Result;
  };
}

export function remembered<Key, Result>(known: Map<Key, Result>, key: Key, compute: () => Result): Result {
  if (!known.has(key)) known.set(key, compute());
  return known.get(key) as Result;
}
