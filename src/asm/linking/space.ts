import type { Span } from '../../base/diagnostic';
import type { Site } from '../syntax/cursor';
import { firstIndex } from '../lists';

/** From its first offset up to, but not including, `to`. */
export interface Range {
  from: number;
  to: number;
}

export interface Occupant extends Range {
  readonly owner: { readonly title: string; readonly site: Site | Span };
}

/** One bank of ROM or RAM: which bytes are free, and what has taken the others. */
export class Space {
  /** In order, and never touching. */
  readonly gaps: Range[];
  readonly occupants: Occupant[] = [];
  /** Whether any byte has been taken twice. */
  hasOverlap = false;

  constructor(readonly size: number) {
    this.gaps = size > 0 ? [{ from: 0, to: size }] : [];
  }

  get free(): number {
    return this.gaps.reduce((sum, gap) => sum + gap.to - gap.from, 0);
  }

  get largestGap(): number {
    return this.gaps.reduce((largest, gap) => Math.max(largest, gap.to - gap.from), 0);
  }

  /** The index of the first gap that ends after `offset`. */
  gapAfter(offset: number): number {
    return firstIndex(this.gaps, (gap) => gap.to > offset);
  }

  isFree(from: number, to: number): boolean {
    const gap = this.gaps[this.gapAfter(from)] as Range | undefined;
    return from === to || (gap !== undefined && gap.from <= from && gap.to >= to);
  }

  /** Marks bytes as used, whether or not they were free. */
  take(from: number, to: number, owner: Occupant['owner']): void {
    if (from >= to) return;
    const { gaps } = this;
    this.hasOverlap ||= !this.isFree(from, to);
    const first = this.gapAfter(from);
    let end = first;
    while (end < gaps.length && gaps[end].from < to) end++;
    this.occupants.push({ from, to, owner });
    if (end === first) return;
    const rests = [
      { from: gaps[first].from, to: from },
      { from: to, to: gaps[end - 1].to },
    ];
    gaps.splice(first, end - first, ...rests.filter((rest) => rest.to > rest.from));
  }

  occupantOf(from: number, to: number): Occupant | undefined {
    return this.occupants.find((occupant) => occupant.from < to && occupant.to > from);
  }
}
