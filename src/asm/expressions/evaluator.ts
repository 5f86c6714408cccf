import type { Build } from '../assembling/build';
import type { LabelEntry, Place } from '../assembling/block';
import type { MemoryMap } from '../assembling/memory-map';
import { LIMITS } from '../limits';
import { calculate, compare, isComparison, toInteger } from './arithmetic';
import { type Numeric, type Operation, type Operator, Reference, type Value } from './value';

/** Why an expression has no value. */
export type EvaluationFailure =
  | { kind: 'unknown' | 'text' | 'circular'; reference: Reference }
  | { kind: 'failed' | 'arithmetic' | 'unplaced' | 'slot' | 'mixed' };

export type Resolved = Value | LabelEntry | undefined;

export function isLabel(resolved: Resolved): resolved is LabelEntry {
  return typeof resolved === 'object' && 'block' in resolved;
}

/** Evaluates deferred expressions. The assembler and the linker each supply the names and addresses that they know. */
export abstract class Evaluator {
  /** The first failure. The value is then `NaN`. */
  failure: EvaluationFailure | undefined = undefined;
  /** The last label that was read. */
  label: LabelEntry | undefined = undefined;
  /** The size in bytes of the value's destination. */
  private width = 4;
  /** Inside `:` and `bank()`, a label evaluates to its ROM offset. */
  protected wantsRomOffset = false;
  private isInLabelProperty = false;
  /** Where `CADDR` is, once that has been read. */
  protected herePlace: Place | undefined = undefined;
  private depth = 0;

  constructor(
    protected readonly build: Build,
    protected readonly map: MemoryMap,
  ) {}

  protected abstract lookUp(reference: Reference): Resolved;
  protected abstract addressOf(label: LabelEntry): number;
  protected abstract here(): number;

  evaluate(value: Numeric, width: number): number {
    this.failure = undefined;
    this.label = undefined;
    this.width = width;
    this.depth = 0;
    const result = this.visit(value);
    if (Number.isNaN(result)) this.failure ??= { kind: 'arithmetic' };
    return this.failure ? NaN : result;
  }

  protected failWith(failure: EvaluationFailure): number {
    this.failure ??= failure;
    return NaN;
  }

  protected operate({ operator, operands, anchor }: Operation): number {
    if (anchor) return this.anchored(operands[0] as number, anchor);
    if (typeof operator === 'string') return this.special(operator, operands);
    if (typeof operator === 'number' && isComparison(operator)) {
      const [left, right] = operands.map((operand) => (operand instanceof Reference ? this.lookUp(operand) : operand));
      if (typeof left === 'string' && typeof right === 'string') return compare(operator, left, right);
      // Report an unknown name first.
      if (right === undefined) return this.visit(operands[1]);
    }
    const a = this.operand(operands[0], operator);
    const b = operands.length > 1 ? this.operand(operands[1], operator) : 0;
    const c = operands.length > 2 ? this.operand(operands[2], operator) : 0;
    if (Number.isNaN(a) || Number.isNaN(b) || Number.isNaN(c)) return NaN;
    return typeof operator === 'number' ? calculate(operator, a, b) : operator(a, b, c);
  }

  /** Evaluates an operand of `operator`. A subclass may reject it. */
  protected abstract operand(value: Value, operator: Operator): number;

  protected visit(value: Value): number {
    if (typeof value === 'number') return value;
    if (typeof value === 'string') return this.failWith({ kind: 'mixed' });
    if (this.failure) return NaN;
    this.build.countSteps(1);
    this.depth++;
    const result = value instanceof Reference ? this.resolve(value) : this.operate(value);
    this.depth--;
    return result;
  }

  private anchored(address: number, label: LabelEntry): number {
    if (!this.isInLabelProperty) return address;
    this.label = label;
    const { block, offset } = label;
    return this.wantsRomOffset && !block.isRam
      ? address - block.addressAt(offset) + block.romOffsetAt(offset)
      : address;
  }

  private resolve(reference: Reference): number {
    const resolved = this.lookUp(reference);
    if (typeof resolved === 'number') return resolved;
    if (resolved === undefined) return this.failWith({ kind: 'unknown', reference });
    if (typeof resolved === 'string') return this.failWith({ kind: 'text', reference });
    if (!isLabel(resolved)) {
      return this.depth > LIMITS.pendingOperators
        ? this.failWith({ kind: 'circular', reference })
        : this.visit(resolved);
    }
    this.label = resolved;
    const { block, offset } = resolved;
    const address = this.wantsRomOffset && !block.isRam ? block.romOffsetAt(offset) : this.addressOf(resolved);
    // In 24 bits, an address carries its bank.
    return this.width === 3 ? address + ((block.bankAt(offset) + resolved.base) << 16) : address;
  }

  private special(operator: Extract<Operator, string>, operands: readonly Value[]): number {
    switch (operator) {
      case 'failed':
        return this.failWith({ kind: 'failed' });
      case 'here':
        return this.here();
      case 'definition': {
        // A label used through a definition has no bank, even in 24 bits.
        const { width } = this;
        this.width = width === 3 ? 4 : width;
        const value = this.visit(operands[0]);
        this.width = width;
        return value;
      }
      case 'invert': {
        const value = this.operand(operands[0], operator);
        return Number.isNaN(value) ? NaN : toInteger(value) ^ (this.width >= 4 ? -1 : (1 << (8 * this.width)) - 1);
      }
      case 'slotbase':
        return this.slotStart(this.visit(operands[0]));
      default:
        return this.labelProperty(operator, operands);
    }
  }

  private slotStart(slot: number): number {
    return this.map.slots[slot]?.address ?? this.failWith({ kind: 'slot' });
  }

  private labelProperty(operator: string, operands: readonly Value[]): number {
    const { wantsRomOffset, isInLabelProperty, label: outerLabel } = this;
    this.label = this.herePlace = undefined;
    this.isInLabelProperty = true;
    this.wantsRomOffset = operator === 'bank';
    const value = this.visit(operands[0]);
    const place = (this.label ?? this.herePlace) as Place | undefined;
    this.wantsRomOffset = wantsRomOffset;
    this.isInLabelProperty = isInLabelProperty;
    this.label = outerLabel ?? this.label;
    if (Number.isNaN(value)) return NaN;
    if (!place) {
      if (operator === 'bank') return this.map.bankOf(value) & 0xff;
      return operator === 'bankbyte' ? (value >> 16) & 0xff : operator === 'base' ? 0 : this.failWith({ kind: 'slot' });
    }
    const { block, offset, base = block.base } = place;
    const slot = block.slotAt(offset);
    switch (operator) {
      case 'bank':
        if (!block.isRam) return this.map.bankOf(value) + base;
        return block.bankAt(offset) + base + Math.trunc((value - block.addressAt(offset)) / this.map.slotSize(slot));
      case 'bankbyte':
        return block.bankAt(offset) + base;
      case 'base':
        return base;
      case 'slot':
        return slot;
      default:
        return value - this.slotStart(slot) + this.slotStart(this.visit(operands[1]));
    }
  }
}
