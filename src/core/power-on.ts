import type { MachineConfig } from './config';
import type { MemoryMap } from './memory-map';
import type { Vdp } from './vdp/vdp';
import type { Z80State } from './z80/state';

const BIOS_VDP_REGISTERS = [0x36, 0xa0, 0xff, 0xff, 0xff, 0xff, 0xfb, 0x00, 0x00, 0x00, 0xff];

/** Values of port $3E. */
const BIOS_RUNNING = 0xe3;
const CARTRIDGE_RUNNING = 0xab;
const GAME_GEAR_CARTRIDGE_RUNNING = 0xa8;

export const NO_SEED = -1;

export const seedOf = ({ powerOn }: MachineConfig): number =>
  powerOn === 'bios' ? NO_SEED : Number(powerOn.slice('random:'.length));

/** Stored tests name their seeds, so a seed must give the same bytes in every release. */
function fillWithNoise(seed: number, memory: MemoryMap, vdp: Vdp): void {
  let counter = seed | 0;
  // A counter, hashed with the finaliser of MurmurHash3.
  const nextByte = (): number => {
    let bits = (counter = (counter + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    return Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35) >>> 24;
  };
  memory.state.ram.set(memory.state.ram.map(nextByte));
  vdp.fillMemory(nextByte);
}

/** Sets up what a program finds at its first instruction. Without a BIOS to run, that is what the BIOS would leave. */
export function powerOn(config: MachineConfig, cpu: Z80State, memory: MemoryMap, vdp: Vdp): void {
  const { model } = config;
  if (config.powerOn !== 'bios') fillWithNoise(seedOf(config), memory, vdp);
  if (model === 'sg1000') return;
  vdp.writeRegister(0, 10, 0xff);
  if (memory.hasBios) {
    memory.setControl(BIOS_RUNNING);
  } else if (model === 'md') {
    // The Power Base Converter has no BIOS, only a few bytes that set the stack pointer and restart.
    Object.assign(cpu, { h: 0xe0, l: 0x01, sp: 0xdfff, r: 4 });
  } else {
    BIOS_VDP_REGISTERS.forEach((value, index) => vdp.writeRegister(0, index, value));
    memory.setControl(model === 'gg' ? GAME_GEAR_CARTRIDGE_RUNNING : CARTRIDGE_RUNNING);
    // Port $3E cannot be read, so the BIOS leaves a copy for the game.
    memory.state.ram[0] = memory.state.control;
    cpu.sp = 0xdff0;
    cpu.im = 1;
  }
}
