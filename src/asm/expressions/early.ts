// Evaluates expressions before sections are placed.
import type { Block, LabelEntry } from '../assembling/block';
import { resolveEarly } from '../assembling/lookup';
import type { Unit } from '../assembling/unit';
import { Token } from '../syntax/source';
import { Evaluator, isLabel, type Resolved } from './evaluator';
import { type Numeric, Operation, type Operator, type Pending, Reference, type Value } from './value';

/**
 * An unplaced section gets an address far above all real ones. That cancels out in the distance between two of its
 * labels, and makes any other result too large.
 */
const PROVISIONAL = 2 ** 36;

export class EarlyEvaluator extends Evaluator {
  private readonly unplaced: Block[] = [];
  /** If true, anything that the linker might evaluate differently fails. */
  private certainOnly = false;

  constructor(private readonly unit: Unit) {
    super(unit.build, unit.map);
  }

  /** The value from what is known so far, for a directive that needs it at once. `NaN` on failure. */
  evaluateNow(value: Pending): number {
    this.certainOnly = false;
    return this.finish(value);
  }

  /** The value if it is already certain, and otherwise the expression unchanged. */
  simplify(value: Pending): Numeric {
    this.certainOnly = true;
    const result = this.finish(value);
    if (Number.isNaN(result)) return value;
    const { label } = this;
    return label?.block.hasFixedAddress ? new Operation('known', [result], label) : result;
  }

  /** `to - from`, if both are earlier labels in one section. */
  distance(to: Reference, from: Reference): number | undefined {
    const end = resolveEarly(to, this.unit.labels, true);
    if (!isLabel(end)) return undefined;
    const start = resolveEarly(from, this.unit.labels, true);
    return isLabel(start) && start.block === end.block && !end.block.span ? end.offset - start.offset : undefined;
  }

  protected lookUp(reference: Reference): Resolved {
    const resolved = resolveEarly(reference, this.unit.labels, this.certainOnly);
    // A named argument can hold a label of its own name.
    return resolved instanceof Reference && resolved.name === reference.name
      ? this.unit.labels.find(reference)
      : resolved;
  }

  protected addressOf({ block, offset }: LabelEntry): number {
    if (block.hasFixedAddress) return block.addressAt(offset);
    if (!this.unplaced.includes(block)) this.unplaced.push(block);
    return PROVISIONAL * 8 ** this.unplaced.indexOf(block) + offset;
  }

  protected here(): number {
    return this.unit.output.fixedAddress() ?? this.failWith({ kind: 'unplaced' });
  }

  protected override operate(operation: Operation): number {
    const { operator, anchor } = operation;
    if (anchor) this.label = anchor;
    const isCertain = typeof operator !== 'string' || operator === 'definition' || operator === 'known';
    return this.certainOnly && !isCertain ? this.failWith({ kind: 'unplaced' }) : super.operate(operation);
  }

  protected operand(value: Value, operator: Operator): number {
    const result = this.visit(value);
    return operator === Token.Plus || operator === Token.Minus ? result : this.unlessProvisional(result);
  }

  private finish(value: Pending): number {
    this.unplaced.length = 0;
    return this.unlessProvisional(this.evaluate(value, 4));
  }

  private unlessProvisional(value: number): number {
    return this.unplaced.length > 0 && Math.abs(value) > PROVISIONAL / 2 ? this.failWith({ kind: 'unplaced' }) : value;
  }
}
