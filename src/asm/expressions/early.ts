// What the assembler can work out by itself, before sections are placed.
import type { Block, LabelEntry } from '../assembling/block';
import { findMeaning } from '../assembling/lookup';

import type { Unit } from '../assembling/unit';
import { Token } from '../syntax/source';
import { Evaluator, isLabel, type Meaning } from './evaluator';
import { type Numeric, Operation, type Operator, type Pending, Reference, type Value } from './value';

/**
 * A section that has no place yet is given an address beyond all real ones. It cancels out in the distance between two
 * of its labels, and shows in any other result.
 */
const PROVISIONAL = 2 ** 36;

export class EarlyEvaluator extends Evaluator {
  private readonly unplaced: Block[] = [];
  /** Whether to leave alone whatever the linker might see differently. */
  private isCautious = false;

  constructor(private readonly unit: Unit) {
    super(unit.build, unit.map);
  }

  /** The value as things stand, for a directive that cannot wait; `NaN` if there is an obstacle. */
  now(value: Pending): number {
    this.isCautious = false;
    return this.finish(value);
  }

  /** The value if it is already certain, and otherwise the calculation as it was. */
  simplify(value: Pending): Numeric {
    this.isCautious = true;
    const result = this.finish(value);
    if (Number.isNaN(result)) return value;
    const { label } = this;
    return label?.block.isPinned ? new Operation('known', [result], label) : result;
  }

  /** `to - from`, if both are labels already passed in one section. */
  distance(to: Reference, from: Reference): number | undefined {
    const end = findMeaning(to, this.unit.labels, true);
    if (!isLabel(end)) return undefined;
    const start = findMeaning(from, this.unit.labels, true);
    return isLabel(start) && start.block === end.block && !end.block.span ? end.offset - start.offset : undefined;
  }

  protected lookUp(reference: Reference): Meaning {
    const meaning = findMeaning(reference, this.unit.labels, this.isCautious);
    // A named argument can hold a label of its own name.
    return meaning instanceof Reference && meaning.name === reference.name ? this.unit.labels.find(reference) : meaning;
  }

  protected addressOf({ block, offset }: LabelEntry): number {
    if (block.isPinned) return block.addressAt(offset);
    if (!this.unplaced.includes(block)) this.unplaced.push(block);
    return PROVISIONAL * 8 ** this.unplaced.indexOf(block) + offset;
  }

  protected here(): number {
    return this.unit.output.pinnedAddress() ?? this.blocked({ kind: 'unplaced' });
  }

  protected override operate(operation: Operation): number {
    const { operator, anchor } = operation;
    if (anchor) this.label = anchor;
    const isSettled = typeof operator !== 'string' || operator === 'definition' || operator === 'known';
    return this.isCautious && !isSettled ? this.blocked({ kind: 'unplaced' }) : super.operate(operation);
  }

  protected operand(value: Value, operator: Operator): number {
    const result = this.visit(value);
    return operator === Token.Plus || operator === Token.Minus ? result : this.definite(result);
  }

  private finish(value: Pending): number {
    this.unplaced.length = 0;
    return this.definite(this.evaluate(value, 4));
  }

  private definite(value: number): number {
    return this.unplaced.length > 0 && Math.abs(value) > PROVISIONAL / 2 ? this.blocked({ kind: 'unplaced' }) : value;
  }
}
