import type { Machine } from '../core/machine';
import { formatPattern, parsePattern } from './byte-pattern';
import type { Context } from './expression/term';
import { RAM_START, readMemory, spaceSize, type MemorySpace } from './memory';

type Comparison = (now: number, before: number) => boolean;

const COMPARISONS = new Map<string, Comparison>([
  ['changed', (now, before) => now !== before],
  ['unchanged', (now, before) => now === before],
  ['increased', (now, before) => now > before],
  ['decreased', (now, before) => now < before],
]);

export interface SearchResult {
  count: number;
  /** The first of them. */
  offsets: number[];
  /** How many bytes each match is. */
  length: number;
  /** The bytes that were looked for, in hex. Absent for a search by change. */
  bytes?: string;
}

const MAX_LISTED = 1000;

type Copies = Partial<Record<MemorySpace, Uint8Array>>;

/** What can change in a space: of the CPU's view, only the RAM, as paging is no change. */
function changeable(machine: Machine, space: MemorySpace): Uint8Array {
  return machine.memory(space === 'cpu' ? 'ram' : space);
}

function copiesOf(machine: Machine): Copies {
  const spaces = ['cpu', 'vram', 'cram', 'sram'] as const;
  return Object.fromEntries(spaces.map((space) => [space, changeable(machine, space).slice()]));
}

/** Searches by value or by change since the last stop, and can narrow the last search down. */
export class MemorySearch {
  private lastStop: Copies;
  private thisStop?: Copies;
  private last?: { space: MemorySpace; found: Uint8Array };

  constructor(private readonly machine: Machine) {
    this.lastStop = copiesOf(machine);
  }

  stopped(): void {
    this.moved();
    this.thisStop = copiesOf(this.machine);
  }

  moved(): void {
    this.lastStop = this.thisStop ?? this.lastStop;
    this.thisStop = undefined;
  }

  find(space: MemorySpace, query: string, narrow: boolean, context: Context): SearchResult {
    const { matches, length, bytes } = this.matcherFor(space, query.trim(), context);
    const candidates = narrow && this.last?.space === space ? this.last.found : undefined;
    // The RAM's mirrors would list every match again.
    const size = space === 'cpu' ? RAM_START + this.machine.memory('ram').length : spaceSize(this.machine, space);
    const result: SearchResult = { count: 0, offsets: [], length, bytes };
    const found = new Uint8Array(size);
    for (let offset = 0; offset + length <= size; offset++) {
      if (candidates?.[offset] === 0 || !matches(offset)) continue;
      found[offset] = 1;
      if (result.count++ < MAX_LISTED) result.offsets.push(offset);
    }
    this.last = { space, found };
    return result;
  }

  private matcherFor(
    space: MemorySpace,
    query: string,
    context: Context,
  ): { matches(offset: number): boolean; length: number; bytes?: string } {
    const compare = COMPARISONS.get(query.toLowerCase());
    if (compare) {
      const now = changeable(this.machine, space);
      const before = this.lastStop[space] ?? now;
      const base = space === 'cpu' ? RAM_START : 0;
      return { matches: (offset) => offset >= base && compare(now[offset - base], before[offset - base]), length: 1 };
    }
    const pattern = parsePattern(query, context);
    const bytes = readMemory(this.machine, space, 0, Infinity);
    const matches = (offset: number): boolean =>
      pattern.every((byte, at) => byte === undefined || bytes[offset + at] === byte);
    return { matches, length: pattern.length, bytes: formatPattern(pattern) };
  }
}
