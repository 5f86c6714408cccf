import type { Machine } from '../core/machine';
import type { Space } from './memory-messages';

const WRITABLE = ['ram', 'sram', 'vram', 'cram'] as const;
/** For how many samples of a running program a change stays marked. */
const RECENT_SAMPLES = 6;

type Copies = Partial<Record<string, Uint8Array>>;

/** Marks the bytes that differ from the previous stop. A bank switch alone changes no byte. */
export class ChangesSinceStop {
  private atThisStop: Copies = {};
  private atPreviousStop: Copies = {};
  private machine: Machine | undefined;
  private cycles = 0;

  stopped(machine: Machine): void {
    if (machine === this.machine && machine.cycles === this.cycles) return;
    this.atPreviousStop = machine === this.machine ? this.atThisStop : {};
    this.atThisStop = Object.fromEntries(WRITABLE.map((space) => [space, machine.memory(space).slice()]));
    this.machine = machine;
    this.cycles = machine.cycles;
  }

  mark(machine: Machine, space: Space, offset: number, bytes: Uint8Array): Uint8Array {
    return bytes.map((value, index) => {
      const place = space === 'cpu' ? machine.locate(offset + index) : { space, offset: offset + index };
      // The first stop has none before it, but an edit made there is still a change.
      const before = (this.atPreviousStop[place.space] ?? this.atThisStop[place.space])?.[place.offset];
      return Number(before !== undefined && before !== value);
    });
  }
}

/** Marks the bytes that changed within the last few samples of a window, which may move between samples. */
export class RecentChanges {
  private last: { space: Space; offset: number; bytes: Uint8Array; marks: Uint8Array } | undefined;

  mark(space: Space, offset: number, bytes: Uint8Array): Uint8Array {
    const last = this.last?.space === space ? this.last : undefined;
    const marks = bytes.map((value, index) => {
      const at = offset + index - (last?.offset ?? 0);
      if (last?.bytes[at] === undefined) return 0;
      return last.bytes[at] === value ? Math.max(0, last.marks[at] - 1) : RECENT_SAMPLES;
    });
    this.last = { space, offset, bytes, marks };
    return marks;
  }

  forget(): void {
    this.last = undefined;
  }
}
