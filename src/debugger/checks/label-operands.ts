import { wordAt } from '../../core/cartridge/header';
import { lengthOf, opcodeAt } from '../../core/z80/opcode-table';
import { RAM_START, type Place } from '../../symbols/debug-info';
import { expansionsOf, type SourceLine } from '../../symbols/line-map';
import type { CheckContext } from './findings';

/** A label in ROM that an instruction's operand was written with. `value` is the address that it stands for. */
export interface LabelOperand {
  label: Place;
  value: number;
}

/** Leaves out `:Label`, which is a bank's number, and the digits of `$ABCD`. */
const NAME = /(?<![\w@.:$])[A-Za-z_@][\w@.]*/g;
/** `>Label` and `hibyte(Label)`. */
const HIGH_BYTE = /(?<=,\s*>\s*|\bhibyte\(\s*)[A-Za-z_@][\w@.]*/gi;
/** A table that is indexed from 1, or from a character's code, is named with an offset before its start. */
const MAX_BIAS = 256;

export const isWithin = ({ address, size }: Place, at: number): boolean =>
  at >= address && at < address + Math.max(size, 1);

/** Finds labels by the text of an instruction's line, so that it works for C and for other assemblers' symbols too. */
export class LabelOperands {
  private readonly byOffset = new Map<number, LabelOperand | null>();

  constructor(private readonly context: CheckContext) {}

  /** For the step just taken, which must have such an operand. */
  get current(): LabelOperand | null {
    const { offset } = this.context.run;
    let operand = this.byOffset.get(offset);
    if (operand === undefined) this.byOffset.set(offset, (operand = this.find()));
    return operand;
  }

  private find(): LabelOperand | null {
    const { run, info, machine } = this.context;
    const emission = run.offset >= 0 ? info.lines.at(run.offset) : undefined;
    if (emission?.kind !== 'code') return null;
    const opcode = opcodeAt(run.opcode);
    const value = wordAt(machine.memory('rom'), run.offset + lengthOf(opcode) - 2);
    if (!opcode.encoding.includes('nn')) return this.findHighByte(emission, value >> 8);
    if (value >= RAM_START) return null;
    for (const line of [emission, ...expansionsOf(emission).toReversed()]) {
      const named = this.labelsOn(line, NAME);
      const exact = named.filter(({ address }) => address === value);
      const isBiased = ({ address }: Place): boolean =>
        line === emission && named.length === 1 && address > value && address - value <= MAX_BIAS;
      const matches = exact.length > 0 ? exact : named.filter((each) => isWithin(each, value) || isBiased(each));
      // Local labels, and C's static names, can be at one address in several banks.
      if (matches.some(({ offset }) => offset !== matches[0].offset)) return null;
      if (matches.length > 0) return { label: matches[0], value };
    }
    return null;
  }

  private findHighByte(line: SourceLine, byte: number): LabelOperand | null {
    const [label, another] = this.labelsOn(line, HIGH_BYTE).filter(({ address }) => address >> 8 === byte);
    return label && !another ? { label, value: label.address } : null;
  }

  private labelsOn(line: SourceLine, pattern: RegExp): Place[] {
    const { info, findings } = this.context;
    const comment = /\.[ch]$/i.test(line.file) ? /\/\/.*|\/\*.*?(\*\/|$)/g : /;.*|\/\/.*/;
    const text = findings
      .lineText(line)
      .replace(comment, '')
      .replace(/^\s*[\w@.]+:/, '');
    const placesOf = (name: string): readonly Place[] => {
      const places = info.placesNamed(name);
      return places.length > 0 ? places : info.placesNamed(name.split('.')[0]);
    };
    return (text.match(pattern) ?? []).flatMap(placesOf).filter(({ space }) => space === 'rom');
  }
}
