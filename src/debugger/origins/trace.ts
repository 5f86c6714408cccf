import { Cell } from '../../core/written';
import { Replica, type HistorySnapshot } from '../history/replica';
import { Root, OriginTracker, type ByteSource, type Store } from './tracker';

export interface OriginQuery {
  cell: number;
  /** Only instructions that began before this cycle count. */
  before: number;
}

export interface OriginTrace {
  /** Newest first: the write to the byte itself, and then those that brought it the value. */
  stores: Store[];
  /** Absent if the trace ends before it comes to an instruction or to ROM. */
  root?: ByteSource;
  computed: boolean;
}

/** A value that is still being copied after this many checkpoint intervals is the game's state, not its data. */
const MAX_INTERVALS = 16;

interface Search extends OriginQuery {
  result: OriginTrace;
  visited: Set<number>;
  intervals: number;
  done: boolean;
}

/** Adds one checkpoint interval's writes to the trace, and moves the search to the time before it. */
function follow(search: Search, source: ByteSource, intervalStart: number): void {
  const { result, visited } = search;
  let isCycle = false;
  for (let store = source.store; store; store = store.previous) {
    result.stores.push(store);
    visited.add(store.cell);
  }
  result.computed ||= source.computed;
  if (source.root === Root.Earlier) {
    // A variable that is computed from its own last value has no source but the code that does so.
    isCycle = result.computed && source.offset < Cell.Vram && visited.has(source.offset);
    search.cell = source.offset;
    search.before = intervalStart;
  } else if (source.root !== Root.Unknown) {
    result.root = source;
  }
  if (result.stores.length > 0) search.intervals++;
  search.done = source.root !== Root.Earlier || isCycle || search.intervals === MAX_INTERVALS;
}

/**
 * Follows bytes back to where they came from. It goes from checkpoint to checkpoint, newest first, and plays only the
 * intervals that wrote a queried byte. It yields the fraction of the history that it has searched.
 */
export function* trace(
  history: HistorySnapshot,
  queries: readonly OriginQuery[],
  view?: 'behind edits',
): Generator<number, OriginTrace[]> {
  const { checkpoints } = history;
  const tracker = new OriginTracker(new Replica(history.config, history.events), view !== undefined);
  const searches = queries.map((query): Search => {
    return { ...query, result: { stores: [], computed: false }, visited: new Set(), intervals: 0, done: false };
  });
  const newest = queries.reduce((latest, { before }) => Math.max(latest, before), 0);
  const span = Math.max(1, newest - checkpoints[0].cycles);
  for (let index = checkpoints.length - 1; index >= 0; index--) {
    const checkpoint = checkpoints[index];
    const next = checkpoints.at(index + 1);
    const end = ({ before }: Search): number => Math.min(before, next?.cycles ?? Infinity);
    const mayBeHere = ({ cell, before, done }: Search): boolean =>
      !done && before >= checkpoint.cycles && (!next || cell >= Cell.Count || next.written.has(cell));
    const here = searches.filter(mayBeHere).sort((a, b) => end(a) - end(b));
    if (here.length > 0) tracker.begin(checkpoint);
    for (const search of here) {
      const frames = tracker.runTo(end(search));
      while (!frames.next().done) yield Math.max(0, newest - end(search)) / span;
      follow(search, tracker.sourceOf(search.cell), checkpoint.cycles);
    }
  }
  return searches.map(({ result }) => result);
}
