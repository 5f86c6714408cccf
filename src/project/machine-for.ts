import type { ConsoleOptions } from '../core/config';
import { configure } from '../core/detect';
import { Machine } from '../core/machine';
import { mergeConsoleOptions } from './console-options';
import type { Program } from './program';

/** Short enough to type again. */
export const newSeed = (): number => 1 + Math.floor(Math.random() * 999_999);

/** How to repeat a random power-on. Undefined for any other. */
export const seedNote = ({ powerOn }: Machine): string | undefined =>
  powerOn === 'bios'
    ? undefined
    : `Memory started with random bytes. To get the same again, use --power-on ${powerOn} or "powerOn": "${powerOn}".`;

/** A console, switched on, with the program in its slot. `seed` is for a random power-on that names none. */
export function machineFor(program: Program, overrides?: ConsoleOptions, seed = newSeed()): Machine {
  const { rom, cartridge, bios, batteryRam } = program;
  const machine = new Machine(
    configure(rom, mergeConsoleOptions(program.console, overrides), { cartridge, bios, seed }),
  );
  if (batteryRam) machine.loadBatteryRam(batteryRam);
  return machine;
}
