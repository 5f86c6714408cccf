import type { Span } from '../../base/diagnostic';
import type { Usage } from '../result';
import type { Site } from '../syntax/cursor';
import { firstIndex } from '../../base/lists';

/** From its first offset up to, but not including, `to`. */
export interface Range {
  from: number;
  to: number;
}

export interface Allocation extends Range {
  readonly owner: { readonly title: string; readonly site: Site | Span };
}

/** One bank of ROM or RAM: which bytes are free, and what uses the others. */
export class BankSpace {
  /** Sorted, and never adjacent. */
  readonly gaps: Range[];
  readonly allocations: Allocation[] = [];
  /** Whether any byte has been allocated twice. */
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

  get usage(): Pick<Usage, 'size' | 'free' | 'largestGap'> {
    return { size: this.size, free: this.free, largestGap: this.largestGap };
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
  take(from: number, to: number, owner: Allocation['owner']): void {
    if (from >= to) return;
    const { gaps } = this;
    this.hasOverlap ||= !this.isFree(from, to);
    const first = this.gapAfter(from);
    let end = first;
    while (end < gaps.length && gaps[end].from < to) end++;
    this.allocations.push({ from, to, owner });
    if (end === first) return;
    const remainders = [
      { from: gaps[first].from, to: from },
      { from: to, to: gaps[end - 1].to },
    ];
    gaps.splice(first, end - first, ...remainders.filter((remainder) => remainder.to > remainder.from));
  }

  allocationIn(from: number, to: number): Allocation | undefined {
    return this.allocations.find((allocation) => allocation.from < to && allocation.to > from);
  }
}
