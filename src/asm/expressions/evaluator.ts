import type { Build } from '../assembling/build';
import type { LabelEntry } from '../assembling/block';
import type { MemoryMap } from '../assembling/memory-map';
import { LIMITS } from '../limits';
import { calculate, toInteger } from './arithmetic';
import { type Numeric, type Operation, Reference, type Value } from './value';

/** Why a calculation has no value. */
export type Obstacle =
  | { kind: 'unknown' | 'text' | 'circular'; reference: Reference }
  | { kind: 'failed' | 'arithmetic' | 'unplaced' | 'slot' };

export type Meaning = Value | LabelEntry | undefined;

export function isLabel(meaning: Meaning): meaning is LabelEntry {
  return typeof meaning === 'object' && 'block' in meaning;
}

/** Finishes pending calculations. The assembler and the linker each supply what they know of names and addresses. */
export abstract class Evaluator {
  /** Set by the first thing that stands in the way; the value is then `NaN`. */
  obstacle: Obstacle | undefined = undefined;
  /** The last label that was read. */
  label: LabelEntry | undefined = undefined;
  /** In bytes, of what the value is stored in. */
  private width = 4;
  /** Inside `:` and `bank()`, a label stands for its place in the ROM. */
  protected wantsRomOffset = false;
  private depth = 0;

  constructor(protected readonly build: Build) {}

  protected abstract get map(): MemoryMap;
  protected abstract lookUp(reference: Reference): Meaning;
  protected abstract addressOf(label: LabelEntry): number;
  protected abstract here(): number;

  evaluate(value: Numeric, width: number): number {
    this.obstacle = undefined;
    this.label = undefined;
    this.width = width;
    this.depth = 0;
    const result = this.visit(value);
    if (Number.isNaN(result)) this.obstacle ??= { kind: 'arithmetic' };
    return this.obstacle ? NaN : result;
  }

  protected blocked(obstacle: Obstacle): number {
    this.obstacle ??= obstacle;
    return NaN;
  }

  protected operate({ operator, operands }: Operation): number {
    if (typeof operator === 'string') return this.special(operator, operands);
    const a = this.operand(operands[0], operator);
    const b = operands.length > 1 ? this.operand(operands[1], operator) : 0;
    const c = operands.length > 2 ? this.operand(operands[2], operator) : 0;
    if (Number.isNaN(a + b + c)) return NaN;
    return typeof operator === 'number' ? calculate(operator, a, b) : operator(a, b, c);
  }

  protected operand(value: Numeric, _operator: Operation['operator']): number {
    return this.visit(value);
  }

  protected visit(value: Numeric): number {
    if (typeof value === 'number') return value;
    if (this.obstacle) return NaN;
    this.build.spend(1);
    this.depth++;
    const result = value instanceof Reference ? this.resolve(value) : this.operate(value);
    this.depth--;
    return result;
  }

  private resolve(reference: Reference): number {
    const meaning = this.lookUp(reference);
    if (typeof meaning === 'number') return meaning;
    if (meaning === undefined) return this.blocked({ kind: 'unknown', reference });
    if (typeof meaning === 'string') return this.blocked({ kind: 'text', reference });
    if (!isLabel(meaning)) {
      return this.depth > LIMITS.pendingOperators ? this.blocked({ kind: 'circular', reference }) : this.visit(meaning);
    }
    this.label = meaning;
    const { block, offset } = meaning;
    const address = this.wantsRomOffset && !block.isRam ? block.romOffsetAt(offset) : this.addressOf(meaning);
    // In 24 bits, an address carries its bank.
    return this.width === 3 ? address + ((block.bankAt(offset) + meaning.base) << 16) : address;
  }

  private special(operator: Extract<Operation['operator'], string>, operands: readonly Numeric[]): number {
    switch (operator) {
      case 'failed':
        return this.blocked({ kind: 'failed' });
      case 'here':
        return this.here();
      case 'definition':
        return this.visit(operands[0]);
      case 'invert': {
        const value = this.operand(operands[0], operator);
        return Number.isNaN(value) ? NaN : toInteger(value) ^ (this.width >= 4 ? -1 : (1 << (8 * this.width)) - 1);
      }
      case 'slotbase':
        return this.slotStart(this.visit(operands[0]));
      default:
        return this.aboutLabel(operator, operands);
    }
  }

  private slotStart(slot: number): number {
    return this.map.slots[slot]?.address ?? this.blocked({ kind: 'slot' });
  }

  private aboutLabel(operator: string, operands: readonly Numeric[]): number {
    const { wantsRomOffset, label: outerLabel } = this;
    this.label = undefined;
    this.wantsRomOffset = operator === 'bank';
    const value = this.visit(operands[0]);
    const label = this.label as LabelEntry | undefined;
    this.wantsRomOffset = wantsRomOffset;
    this.label = outerLabel ?? label;
    if (Number.isNaN(value)) return NaN;
    const base = label?.base ?? 0;
    if (operator === 'bank') return (label?.block.isRam ? label.block.bankAt(0) : this.map.bankOf(value)) + base;
    if (operator === 'bankbyte') return label ? label.block.bankAt(label.offset) + base : (value >> 16) & 0xff;
    if (operator === 'base') return base;
    if (!label) return this.blocked({ kind: 'slot' });
    const slot = label.block.slotAt(label.offset);
    return operator === 'slot' ? slot : value - this.slotStart(slot) + this.slotStart(this.visit(operands[1]));
  }
}
