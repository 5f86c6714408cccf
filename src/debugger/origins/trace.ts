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
  /** Absent if the trail ends before it comes to an instruction or to ROM. */
  root?: ByteSource;
  computed: boolean;
}

/** A value that is still being handed round after so many stretches is the game's state, not its data. */
const MOST_STRETCHES = 16;

interface Search extends OriginQuery {
  trail: OriginTrace;
  visited: Set<number>;
  stretches: number;
  done: boolean;
}

/** Takes what one stretch tells, and leaves the search asking about the time before it. */
function follow(search: Search, lineage: ByteSource, stretchBegan: number): void {
  const { trail, visited } = search;
  let circled = false;
  for (let store = lineage.store; store; store = store.previous) {
    trail.stores.push(store);
    visited.add(store.cell);
  }
  trail.computed ||= lineage.computed;
  if (lineage.root === Root.Earlier) {
    // A variable that is worked out from its own last value has no source but the code that does so.
    circled = trail.computed && lineage.offset < Cell.Vram && visited.has(lineage.offset);
    search.cell = lineage.offset;
    search.before = stretchBegan;
  } else if (lineage.root !== Root.Unknown) {
    trail.root = lineage;
  }
  if (trail.stores.length > 0) search.stretches++;
  search.done = lineage.root !== Root.Earlier || circled || search.stretches === MOST_STRETCHES;
}

/**
 * Follows bytes back to where they came from. It goes from checkpoint to checkpoint, newest first, and plays only the
 * stretches that wrote a byte in question. It yields the share of the history that is behind it.
 */
export function* trace(past: HistorySnapshot, questions: readonly OriginQuery[]): Generator<number, OriginTrace[]> {
  const { checkpoints } = past;
  const tracker = new OriginTracker(new Replica(past.config, past.events));
  const searches = questions.map((question): Search => {
    return { ...question, trail: { stores: [], computed: false }, visited: new Set(), stretches: 0, done: false };
  });
  const newest = Math.max(...questions.map(({ before }) => before));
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
      follow(search, tracker.lineageOf(search.cell), checkpoint.cycles);
    }
  }
  return searches.map(({ trail }) => trail);
}
