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

export function pushTo<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}

/** Of items in order of their keys, those from `from` up to, but not including, `to`. */
export function between<T>(items: readonly T[], from: number, to: number, keyOf: (item: T) => number): T[] {
  const after = (key: number): number => lastAtOrBefore(items, key - 1, keyOf) + 1;
  return items.slice(after(from), after(to));
}
