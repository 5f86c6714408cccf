type Field = number | boolean | Uint8Array | Uint16Array | Int32Array;
type Fields<S> = Record<keyof S, Field>;

/** A deep copy of a chip's state. */
export function copyFields<S extends Fields<S>>(live: S): S {
  const copy = { ...live };
  for (const key in copy) {
    const field: Field = copy[key];
    if (typeof field === 'object') copy[key] = field.slice() as S[typeof key];
  }
  return copy;
}

/** Arrays are refilled in place, as hot code holds references to them. */
export function restoreFields<S extends Fields<S>>(live: S, saved: S): void {
  for (const key in live) {
    const field: Field = live[key];
    if (typeof field === 'object') field.set(saved[key] as ArrayLike<number>);
    else live[key] = saved[key];
  }
}
