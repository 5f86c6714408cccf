import type { CartridgeKind, ConsoleOptions } from '../../src/core/config';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';

/** What the screen shows, as $RRGGBB. */
export function shown({ picture }: Machine, border = false) {
  const { x, y, width, height } = picture.area(border);
  const rgb: number[] = [];
  for (let line = y; line < y + height; line++) {
    for (let column = x; column < x + width; column++) {
      const pixel = picture.pixels[line * picture.stride + column];
      rgb.push(((pixel & 0xff) << 16) | (pixel & 0xff00) | ((pixel >> 16) & 0xff));
    }
  }
  return { width, height, rgb, row: (line: number) => rgb.slice(line * width, (line + 1) * width) };
}

/** A ROM of so many 16 KB banks, each filled with its own number, with `code` at its start. */
export function romWith(code: number[], banks = 2) {
  const rom = new Uint8Array(banks * 0x4000);
  for (let bank = 1; bank < banks; bank++) rom.fill(bank, bank * 0x4000, (bank + 1) * 0x4000);
  rom.set(code);
  return rom;
}

const DI_HALT = [0xf3, 0x76];

/** A console whose CPU sleeps, while the test works its bus as a program would. */
export class Bench {
  readonly machine: Machine;

  constructor(options: ConsoleOptions = {}, { rom = romWith(DI_HALT), ...extras }: BenchExtras = {}) {
    this.machine = new Machine(configure(rom, options, extras));
  }

  in = (port: number) => this.machine.cpu.bus.input(port);
  out = (port: number, ...values: number[]) => values.forEach((value) => this.machine.cpu.bus.output(port, value));
  poke = (address: number, value: number) => this.machine.cpu.bus.write(address, value);
  peek = (...addresses: number[]) => addresses.map((address) => this.machine.peek(address));
  register = (index: number, value: number) => this.out(0xbf, value, 0x80 | index);

  vram(address: number, ...bytes: number[]) {
    this.out(0xbf, address & 0xff, 0x40 | (address >> 8));
    this.out(0xbe, ...bytes);
  }

  cram(address: number, ...bytes: number[]) {
    this.out(0xbf, address, 0xc0);
    this.out(0xbe, ...bytes);
  }

  /** Goes on to where a port access lands on that cycle of that line. */
  at(line: number, cycle: number) {
    const { machine } = this;
    const before = (line + machine.linesPerFrame - 1) % machine.linesPerFrame;
    while (machine.scanline !== before) machine.step();
    machine.cpu.state.clock += 228 - machine.beam.cycle + cycle - 2;
    return this;
  }

  /** The next whole picture. */
  frame(border = false) {
    this.machine.runFrame();
    return shown(this.machine, border);
  }
}

interface BenchExtras {
  rom?: Uint8Array;
  cartridge?: CartridgeKind;
  bios?: Uint8Array;
}
