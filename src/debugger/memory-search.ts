import type { Machine } from '../core/machine';
import { compile } from './expression/compile';
import type { Context } from './expression/term';
import { fitted } from './edits';
import { bytesOf, RAM_START, readMemory, spaceSize, type MemorySpace } from './memory';
import { UserError } from './user-error';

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

/** Bytes, separated by commas or spaces: quoted text, `??` for any, and numbers. A large number is low byte first. */
function patternOf(query: string, context: Context): (number | undefined)[] {
  const parts = query.match(/"[^"]*"|[^\s,]+/g) ?? [];
  const pattern = parts.flatMap((part): (number | undefined)[] => {
    if (/^"[^"]*"$/.test(part)) return [...part.slice(1, -1)].map((character) => character.charCodeAt(0) & 0xff);
    if (/^\?+$/.test(part)) return [undefined];
    const term = compile(part, context);
    const value = term.value();
    const size = term.size ?? (value > 0xff || value < -0x80 || /^(\$|0x)\w{3,}/.test(part) ? 2 : 1);
    return [...bytesOf(fitted(value, size * 8, 'a word'), size)];
  });
  if (pattern.length > 0) return pattern;
  throw new UserError('Give bytes such as $2A ?? 3, text in quotes, or changed, unchanged, increased or decreased.');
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
    const { matches, length } = this.matcherFor(space, query.trim(), context);
    const candidates = narrow && this.last?.space === space ? this.last.found : undefined;
    // The RAM's mirrors would list every match again.
    const size = space === 'cpu' ? RAM_START + this.machine.memory('ram').length : spaceSize(this.machine, space);
    const result: SearchResult = { count: 0, offsets: [], length };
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
  ): { matches(offset: number): boolean; length: number } {
    const compare = COMPARISONS.get(query.toLowerCase());
    if (compare) {
      const now = changeable(this.machine, space);
      const before = this.lastStop[space] ?? now;
      const base = space === 'cpu' ? RAM_START : 0;
      return { matches: (offset) => offset >= base && compare(now[offset - base], before[offset - base]), length: 1 };
    }
    const pattern = patternOf(query, context);
    const bytes = readMemory(this.machine, space, 0, Infinity);
    const matches = (offset: number): boolean =>
      pattern.every((byte, at) => byte === undefined || bytes[offset + at] === byte);
    return { matches, length: pattern.length };
  }
}
