import { deepEqual } from '../base/equal';
import { attempt, UserError } from '../base/errors';
import { withDumpAsHex } from '../debugger/byte-pattern';
import { readMemory, spaceSize } from '../debugger/memory';
import type { Game } from '../session/game';
import { locateTyped } from './memory-address';
import { ChangesSinceStop, RecentChanges } from './memory-changes';
import type { Label, MemoryUpdate, MemoryWindow, Space } from './memory-messages';

interface Range {
  space: Space;
  offset: number;
  count: number;
}

const SAMPLE_INTERVAL_MS = 100;
/** The mappers switch nothing smaller than this. */
const PAGE = 0x400;
/** How far before a window to look for the label whose bytes reach into it. */
const LABEL_REACH = 0x4000;

/** Sends the memory view the one window of bytes that it shows, a sample at a time. */
export class MemoryFeed {
  private readonly sinceStop = new ChangesSinceStop();
  private readonly recent = new RecentChanges();
  private range: Range | undefined;
  private lastWindow: MemoryWindow | undefined;
  private lastSampleAt = -Infinity;
  private inFlight = false;
  private samplePending = false;

  constructor(
    private readonly game: Game,
    private readonly send: (update: MemoryUpdate) => void,
    private readonly now: () => number,
  ) {}

  watch(range: Range): void {
    this.range = range;
    this.lastWindow = undefined;
    this.refresh();
  }

  forget(): void {
    this.range = undefined;
    this.inFlight = false;
    this.recent.forget();
  }

  received(): void {
    this.inFlight = false;
    if (this.samplePending) this.refresh();
  }

  frameEnded(): void {
    if (this.range && this.now() - this.lastSampleAt >= SAMPLE_INTERVAL_MS) this.refresh();
  }

  stopped(): void {
    this.sinceStop.stopped(this.game.emulator.machine);
    this.recent.forget();
    this.refresh();
  }

  refresh(): void {
    this.samplePending = this.inFlight;
    // During a reverse search, the machine's state is temporary.
    if (!this.range || this.inFlight || this.game.emulator.isSearching) return;
    this.lastSampleAt = this.now();
    const window = this.sample(this.range);
    if (deepEqual(window, this.lastWindow)) return;
    this.lastWindow = window;
    this.inFlight = true;
    this.send({ kind: 'memory', window });
  }

  write(space: Space, offset: number, value: number): void {
    if (offset >= spaceSize(this.game.emulator.machine, space)) return;
    this.game.context.events.warnOnError(() => this.game.emulator.writeMemory({ space, offset }, Uint8Array.of(value)));
    this.refresh();
  }

  locate(expression: string, space: Space): void {
    const place = locateTyped(expression, space, (text) => attempt(() => this.game.emulator.locate(text)));
    if (place instanceof UserError) return this.send({ kind: 'refused', reason: place.message });
    const size = spaceSize(this.game.emulator.machine, place.space);
    if (place.offset >= 0 && place.offset < size) return this.send({ kind: 'located', ...place });
    const extent = size === 0 ? 'is empty' : `ends at $${(size - 1).toString(16).toUpperCase()}`;
    this.send({ kind: 'refused', reason: `${expression.trim()} is outside this memory, which ${extent}.` });
  }

  search(space: Space, query: string, narrow: boolean): void {
    const result = attempt(() => this.game.emulator.searchMemory(space, withDumpAsHex(query), narrow));
    if (result instanceof UserError) this.send({ kind: 'refused', reason: result.message });
    else this.send({ kind: 'found', matches: { space, ...result } });
  }

  private sample({ space, offset, count }: Range): MemoryWindow {
    const { machine } = this.game.emulator;
    const size = spaceSize(machine, space);
    const bytes = readMemory(machine, space, offset, count);
    const changed = this.game.player.status.running
      ? this.recent.mark(space, offset, bytes)
      : this.sinceStop.mark(machine, space, offset, bytes);
    return { space, size, offset, bytes, changed, labels: this.labels(space, offset, offset + bytes.length) };
  }

  private labels(space: Space, from: number, to: number): Label[] {
    if (space === 'vram' || space === 'cram') return [];
    if (space !== 'cpu') return this.labelsOver(space, from, to);
    const labels: Label[] = [];
    for (let address = from; address < to;) {
      const end = Math.min(to, address - (address % PAGE) + PAGE);
      const place = this.game.emulator.machine.locate(address);
      if (place.space !== 'bios' && place.space !== 'none') {
        for (const label of this.labelsOver(place.space, place.offset, place.offset + end - address)) {
          const offset = label.offset - place.offset + address;
          if (offset >= address || address === from) labels.push({ ...label, offset });
        }
      }
      address = end;
    }
    return labels;
  }

  private labelsOver(space: 'rom' | 'ram' | 'sram', from: number, to: number): Label[] {
    const near = this.game.emulator.debugInfo.labelsIn(space, Math.max(0, from - LABEL_REACH), to);
    return near
      .filter((label) => label.offset >= from || label.offset + label.size > from)
      .map(({ name, offset, size }) => ({ name, offset, size }));
  }
}
