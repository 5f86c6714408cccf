// Sorts the positions of a text by the bytes that start there, so that repeats become neighbours.

export interface Suffixes {
  /** The positions, sorted. */
  order: Int32Array;
  /** How many bytes each of `order` shares with the one before it. */
  shared: Uint8Array;
}

/** Compares no more than `depth` bytes. Each round doubles the sorted length with a counting sort, so time is linear. */
export function sortSuffixes(text: Uint8Array, depth: number): Suffixes {
  const size = text.length;
  // Rank 0 is for positions past the end.
  let rank = new Int32Array(size + depth);
  let nextRank = new Int32Array(size + depth);
  const order = new Int32Array(size);
  const bySecondHalf = new Int32Array(size);
  const starts = new Int32Array(Math.max(size, 256) + 2);

  function sortByRank(): void {
    starts.fill(0);
    for (let at = 0; at < size; at++) starts[rank[at] + 1]++;
    for (let index = 1; index < starts.length; index++) starts[index] += starts[index - 1];
    for (let index = 0; index < size; index++) order[starts[rank[bySecondHalf[index]]]++] = bySecondHalf[index];
  }

  for (let at = 0; at < size; at++) {
    rank[at] = text[at] + 1;
    bySecondHalf[at] = at;
  }
  sortByRank();
  for (let half = 1; half < depth; half *= 2) {
    listBySecondHalf(order, half, bySecondHalf);
    sortByRank();
    rankPairs(order, rank, half, nextRank);
    [rank, nextRank] = [nextRank, rank];
  }
  return { order, shared: sharedLengths(text, order, depth) };
}

function listBySecondHalf(order: Int32Array, half: number, list: Int32Array): void {
  let count = 0;
  for (let at = Math.max(0, order.length - half); at < order.length; at++) list[count++] = at;
  for (let index = 0; index < order.length; index++) if (order[index] >= half) list[count++] = order[index] - half;
}

function rankPairs(order: Int32Array, rank: Int32Array, half: number, pairRank: Int32Array): void {
  for (let index = 0, count = 0, previous = 0; index < order.length; previous = order[index++]) {
    const at = order[index];
    if (index === 0 || rank[at] !== rank[previous] || rank[at + half] !== rank[previous + half]) count++;
    pairRank[at] = count;
  }
}

function sharedLengths(text: Uint8Array, order: Int32Array, depth: number): Uint8Array {
  const shared = new Uint8Array(order.length);
  for (let index = 1; index < order.length; index++) {
    const a = order[index - 1];
    const b = order[index];
    const most = Math.min(depth, text.length - Math.max(a, b));
    let length = 0;
    while (length < most && text[a + length] === text[b + length]) length++;
    shared[index] = length;
  }
  return shared;
}
