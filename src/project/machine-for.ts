import type { ConsoleOptions } from '../core/config';
import { configure } from '../core/detect';
import { Machine } from '../core/machine';
import { mergeConsoleOptions } from './console-options';
import type { Program } from './program';

/** A console, switched on, with the program in its slot. */
export function machineFor(program: Program, overrides?: ConsoleOptions): Machine {
  const { rom, cartridge, bios, batteryRam } = program;
  const machine = new Machine(configure(rom, mergeConsoleOptions(program.console, overrides), { cartridge, bios }));
  if (batteryRam) machine.loadBatteryRam(batteryRam);
  return machine;
}
