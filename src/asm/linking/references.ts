// Fills in the fixups.
import { hex, plural } from '../../base/format';
import type { LabelEntry, Place } from '../assembling/block';
import type { Build } from '../assembling/build';
import type { MemoryMap } from '../assembling/memory-map';
import { describeOutOfRange, type Fixup, sizeOf, FixupKind } from '../assembling/output';
import { fits, toInteger } from '../expressions/arithmetic';
import { Evaluator, isLabel, type Resolved } from '../expressions/evaluator';
import { type Numeric, Operation, Reference, type Value } from '../expressions/value';
import { reportUnknownName } from '../reporting/unknown-names';
import type { Site } from '../syntax/cursor';
import type { Symbols } from './symbols';

/** Added to labels, to test whether a value depends on their addresses. Any odd distance works. */
const TEST_SHIFT = 0x1111;
const RESTART_OPCODE = 0xc7;

/** For a failure that is about a name, the cause follows that name. */
const FAILURES = {
  text: ['string-for-number', 'is a string that is defined further down.', 'Define it before this line.'],
  circular: [
    'circular-definition',
    'is defined in terms of itself, or through too many later definitions.',
    'Define each name before it is used.',
  ],
  arithmetic: ['arithmetic', 'This expression divides by zero or has no value.', 'Check the labels in it.'],
  mixed: ['string-for-number', 'A string cannot be compared with a number.', 'Compare values of one type.'],
  slot: ['unknown-slot', 'This needs a label and a slot of the memory map.', 'Check the arguments.'],
  unplaced: ['value-not-known', 'CADDR has no meaning here, since no bytes are written.', 'Use a label.'],
};

export class Resolver extends Evaluator {
  private place: Place | undefined = undefined;
  private shift = 0;

  constructor(
    build: Build,
    map: MemoryMap,
    private readonly symbols: Symbols,
  ) {
    super(build, map);
  }

  /** The value of an expression, or `NaN` if it has none. */
  valueAt(value: Numeric, width = 4, place?: Place): number {
    this.place = place;
    return this.evaluate(value, width);
  }

  /** Reports why the last expression had no value. */
  report(site: Site): void {
    const failure = this.failure!;
    if (failure.kind === 'failed') return;
    if (failure.kind === 'unknown') return reportUnknownName(this.build, this.symbols, failure.reference, site);
    const reference = 'reference' in failure ? failure.reference : undefined;
    const [code, cause, remedy] = FAILURES[failure.kind];
    const message = reference ? `'${reference.name}' ${cause}` : cause;
    this.build.reporter.error({ code, message, remedy, site: reference ?? site });
  }

  apply(fixup: Fixup): void {
    const { block, offset, kind, value } = fixup;
    const { bytes } = block.unit.output;
    const at = block.start + offset;
    // Most are the address of a label.
    const label = kind === FixupKind.Word && value instanceof Reference ? this.symbols.find(value, fixup) : undefined;
    const address = isLabel(label) && !label.block.root.placementFailed ? label.block.addressAt(label.offset) : -1;
    if (address >= 0 && address <= 0xffff) {
      bytes[at] = address;
      bytes[at + 1] = address >> 8;
      return;
    }
    const size = sizeOf(kind);
    this.place = fixup;
    let result = toInteger(this.evaluate(value, size));
    if (this.failure) return this.report(fixup);
    if (kind === FixupKind.Restart) result = this.restartOpcode(fixup, result);
    else if (kind > FixupKind.Double && this.isDistance(fixup, result)) result = this.distanceTo(fixup, result);
    else if (!fits(result, size)) this.fail(fixup, 'out-of-range', ...describeOutOfRange(textOf(fixup), result, size));
    for (let index = 0; index < size; index++) bytes[at + index] = result >> (8 * index);
  }

  protected lookUp(reference: Reference): Resolved {
    return this.symbols.find(reference, this.place);
  }

  protected addressOf({ block, offset }: LabelEntry): number {
    return block.root.placementFailed ? this.failWith({ kind: 'failed' }) : block.addressAt(offset) + this.shift;
  }

  protected operand(value: Value): number {
    return this.visit(value);
  }

  protected here(): number {
    if (!this.place) return this.failWith({ kind: 'unplaced' });
    const { block, offset } = this.place;
    this.herePlace = this.place;
    return this.wantsRomOffset ? block.romOffsetAt(offset) : block.addressAt(offset);
  }

  /** In a jump, any address is taken as its target. In another byte operand, only a bare label is. */
  private isDistance(fixup: Fixup, result: number): boolean {
    const { value, kind } = fixup;
    if (!this.label) return false;
    if (value instanceof Reference && (kind === FixupKind.Jump || isLabel(this.lookUp(value)))) return true;
    if (kind !== FixupKind.Jump) return false;
    // WLA-DX takes a label used through a definition as a displacement, if it is small enough to be one.
    if (value instanceof Operation && value.operator === 'definition') {
      if (!fits(result, 1)) return true;
      const message = `'${textOf(fixup)}' is a definition, so its value is taken as the distance, not as the target.`;
      this.build.reporter.warning({
        code: 'jump-to-definition',
        message,
        remedy: 'Name the label itself.',
        site: fixup,
      });
      return false;
    }
    this.shift = TEST_SHIFT;
    const moved = toInteger(this.evaluate(value, 1));
    this.shift = 0;
    return moved !== result;
  }

  private distanceTo(fixup: Fixup, target: number): number {
    const { block, offset, kind } = fixup;
    const distance = target - block.addressAt(offset) - 1;
    const excess = Math.max(distance - 127, -128 - distance);
    if (kind === FixupKind.Jump && excess <= 0) return distance;
    const text = textOf(fixup);
    if (kind === FixupKind.Jump) {
      const isLoop = fixup.source.lowerNames[fixup.source.values[fixup.at - 1]] === 'djnz';
      const message = `'${text}' is ${plural(excess, 'byte')} too far: it is at ${distance}, and the jump reaches -128 to 127.`;
      this.fail(
        fixup,
        'jr-out-of-range',
        message,
        `Use ${isLoop ? "'dec b' and 'jp nz'" : "'jp'"}, or move '${text}' closer.`,
      );
      return distance;
    }
    const remedy = `For the byte stored there, load it with 'ld a,(...)'; for part of the address or its bank, put '<', '>' or ':' in front.`;
    if (excess > 0)
      this.fail(
        fixup,
        'label-in-byte',
        `'${text}' is an address, ${hex(target, 4)}, but only a byte fits here.`,
        remedy,
      );
    else {
      const message = `'${text}' is assembled as its distance from here, ${distance}, not as its address.`;
      this.build.reporter.warning({ code: 'label-in-byte', message, remedy, site: fixup });
    }
    return distance;
  }

  private restartOpcode(fixup: Fixup, target: number): number {
    const message = `'rst' cannot reach '${textOf(fixup)}' at ${hex(target, 4)}.`;
    if ((target & ~0x38) !== 0)
      this.fail(fixup, 'out-of-range', message, "Put it at a multiple of 8 up to $38, or use 'call'.");
    return RESTART_OPCODE | target;
  }

  /** Reports an error, unless the address is wrong because of an earlier one. */
  private fail(fixup: Fixup, code: string, message: string, remedy: string): void {
    if (fixup.block.root.placementFailed || (this.label && fixup.block.unit.map.isGuessed)) return;
    this.build.countSteps(50);
    this.build.reporter.error({ code, message, remedy, site: fixup });
  }
}

function textOf({ source, at, to, value }: Fixup): string {
  return value instanceof Reference ? value.written : source.textOf(at, to);
}
