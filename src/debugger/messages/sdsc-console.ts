import type { Machine } from '../../core/machine';
import { readByte, readNumber } from '../memory';
import { readRegister } from '../registers';
import { RADIXES, signed, textAt } from './printf';
import { hasTextAt } from '../../base/text';

const [CONTROL_PORT, DATA_PORT] = [0xfc, 0xfd];
const [SUSPEND, CLEAR, COLOUR, CURSOR] = [1, 2, 3, 4];
/** Bit 2 of port $3E switches off the pads' chip, which frees these ports. */
const IO_DISABLED = 0x04;
const REGISTER_NUMBERS = "b c d e h l f a pc sp ix iy bc de hl af r i bc' de' hl' af'".split(' ');
const SDSC_TAG_OFFSETS = [0x7fe0, 0x3fe0, 0x1fe0];
const VDP_REGISTERS = 16;

const SPECIFIER = /^%(\d{0,3})([duxXbas])(?:([mv])([bw])(..)|([vp])r(.))$/s;
const SPECIFIER_START = /^%\d{0,3}(?:[duxXbas](?:[mvp]|[mv][bw].?|[vp]r)?)?$/s;

/** The SDSC debug console, as a stream of text: it has no grid, so clearing and moving the cursor begin a new line. */
export class SdscConsole {
  private readonly tagged: boolean;
  private specifier = '';
  private parametersLeft = 0;
  private midLine = false;

  constructor(
    private readonly machine: Machine,
    private readonly print: (text: string) => void,
    private readonly suspend: () => void,
  ) {
    this.tagged = SDSC_TAG_OFFSETS.some((offset) => hasTextAt(machine.memory('rom'), offset, 'SDSC'));
  }

  write(port: number, value: number): void {
    if (!this.tagged && (this.machine.memoryControl & IO_DISABLED) === 0) return;
    if ((port & 0xff) === DATA_PORT) this.character(String.fromCharCode(value));
    else if ((port & 0xff) === CONTROL_PORT) this.command(value);
  }

  private command(value: number): void {
    if (this.parametersLeft > 0) this.parametersLeft--;
    else if (value === SUSPEND) this.suspend();
    else if (value === COLOUR) this.parametersLeft = 1;
    else if (value === CLEAR || value === CURSOR) {
      if (value === CURSOR) this.parametersLeft = 2;
      if (this.midLine) this.emit('\n');
    }
  }

  private character(character: string): void {
    const text = this.specifier + character;
    const complete = SPECIFIER.exec(text);
    this.specifier = SPECIFIER_START.test(text) ? text : '';
    if (complete) this.emit(this.formatted(complete));
    else if (text === '%%') this.emit('%');
    else if (this.specifier === '' && (text >= ' ' || text === '\n' || text === '\t')) this.emit(text);
  }

  private emit(text: string): void {
    this.midLine = !text.endsWith('\n');
    this.print(text);
  }

  private formatted([, digits, format, memory, unit, address, chip, register]: RegExpExecArray): string {
    const { machine } = this;
    const width = Number(digits);
    const space = memory === 'v' ? 'vram' : 'cpu';
    const offset = memory
      ? (address.charCodeAt(0) | (address.charCodeAt(1) << 8)) & (memory === 'v' ? 0x3fff : 0xffff)
      : 0;
    const read = (at: number): number => readByte(machine, space, at);
    if (memory && format === 's') return textAt(read, offset, width || undefined).padStart(width);
    if (memory && format === 'a') {
      return String.fromCharCode(...Array.from({ length: width || 1 }, (_, index) => read(offset + index)));
    }
    const size = unit === 'w' ? 2 : 1;
    const [value, bytes] = memory
      ? [readNumber(machine, { space, offset }, size), size]
      : this.register(chip, register.charCodeAt(0));
    if (format === 'a' || format === 's') return String.fromCharCode(value & 0xff).padStart(width);
    const text = (format === 'd' ? signed(value, bytes) : value).toString(RADIXES[format]);
    const padded = text.padStart(width, RADIXES[format] === 10 ? ' ' : '0').slice(-width);
    return format === 'X' ? padded.toUpperCase() : padded;
  }

  private register(chip: string, number: number): [value: number, bytes: number] {
    const { machine } = this;
    if (chip === 'p') {
      // A register can also be given by its letter.
      const name =
        REGISTER_NUMBERS[number] ?? REGISTER_LETTERS[String.fromCharCode(number)] ?? String.fromCharCode(number);
      return [readRegister(machine, name), name.length > 1 ? 2 : 1];
    }
    if (number < VDP_REGISTERS) return [machine.vdp.state.regs[number] ?? 0, 1];
    const size = machine.memory('cram').length > 32 ? 2 : 1;
    return [readNumber(machine, { space: 'cram', offset: (number - VDP_REGISTERS) * size }, size), size];
  }
}

const REGISTER_LETTERS: Record<string, string> = {
  p: 'pc',
  s: 'sp',
  x: 'ix',
  y: 'iy',
  B: 'bc',
  D: 'de',
  H: 'hl',
  A: 'af',
};
