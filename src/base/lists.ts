export function addTo<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** The value for a key. `create` makes it the first time, and may give undefined. */
export function getOrCreate<K, V>(
  map: Pick<Map<K, V>, 'has' | 'get'> & { set(key: K, value: V): void },
  key: K,
  create: (key: K) => V,
): V {
  if (!map.has(key)) map.set(key, create(key));
  return map.get(key)!;
}

export function memoize<K, V>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => getOrCreate(known, key, compute);
}

/** The first index from which `holds` is true to the end of the list; the list's length if there is none. */
export function firstIndex<T>(list: ArrayLike<T>, holds: (item: T, index: number) => boolean): number {
  let low = 0;
  for (let high = list.length; low < high;) {
    const middle = (low + high) >> 1;
    if (holds(list[middle], middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the last item whose key is at most `key`, or -1. `items` is sorted by that key. */
export function lastAtOrBefore<T>(items: readonly T[], key: number, keyOf: (item: T) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keyOf(items[middle]) <= key) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Of items in order of their keys, those from `from` up to, but not including, `to`. */
export function between<T>(items: readonly T[], from: number, to: number, keyOf: (item: T) => number): T[] {
  const after = (key: number): number => lastAtOrBefore(items, key - 1, keyOf) + 1;
  return items.slice(after(from), after(to));
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (joined.set(part, at), at + part.length), 0);
  return joined;
}
