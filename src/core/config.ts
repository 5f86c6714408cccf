export const MODELS = ['sms2', 'sms1', 'gg', 'md', 'sg1000'] as const;
export const REGIONS = ['ntsc', 'pal'] as const;
export const MAPPERS = ['sega', 'codemasters', 'korean', 'korean-msx', 'none'] as const;
export const CONTROLLERS = ['pad', 'phaser', 'paddle'] as const;
export const VRAM_TIMINGS = ['ideal', 'console'] as const;

/** Audio samples a second, for every model. */
export const SAMPLE_RATE = 44100;

export type Model = (typeof MODELS)[number];
export type Region = (typeof REGIONS)[number];
export type MapperKind = (typeof MAPPERS)[number];
export type Controller = (typeof CONTROLLERS)[number];
export type VramTiming = (typeof VRAM_TIMINGS)[number];

/** What memory holds at the start. For `random` alone, whoever switches the console on chooses the seed. */
export type PowerOn = 'bios' | 'random' | `random:${number}`;

export const MAX_SEED = 2 ** 32 - 1;
export const POWER_ON_FORMS = `bios, random, or random:SEED with a whole number from 0 to ${MAX_SEED}`;

/** Undefined for text that is none of `POWER_ON_FORMS`. */
export function readPowerOn(text: string): PowerOn | undefined {
  const word = text.trim().toLowerCase();
  if (word === 'bios' || word === 'random') return word;
  const seed = Number(/^random\s*:\s*(\d+)$/.exec(word)?.[1]);
  return seed <= MAX_SEED ? `random:${seed}` : undefined;
}

/** The console a cartridge was made for. A Game Gear runs an `sms` one in its compatibility mode. `sc` is an SC-3000. */
export type CartridgeKind = 'sms' | 'gg' | 'sg' | 'sc';

export const isSgOrSc = (cartridge: CartridgeKind): boolean => cartridge === 'sg' || cartridge === 'sc';

/** What a user may choose about the console. Whatever is left out is detected from the cartridge. */
export interface ConsoleOptions {
  model?: Model;
  region?: Region;
  japanese?: boolean;
  mapper?: MapperKind;
  /** What is plugged into the first port. */
  controller?: Controller;
  /** Whether a YM2413 is fitted. */
  fm?: boolean;
  powerOn?: PowerOn;
  /** With `console`, VRAM accesses that come too fast go wrong, and a write to CRAM leaves a dot. */
  vramTiming?: VramTiming;
}

export interface MachineConfig extends Required<ConsoleOptions> {
  powerOn: Exclude<PowerOn, 'random'>;
  rom: Uint8Array;
  cartridge: CartridgeKind;
  /** `mapper` is only a guess, and the running program decides: `Machine.mapper` is the one in use. */
  detectsMapper?: boolean;
  /** Without one, the console starts in the state that the BIOS leaves. */
  bios?: Uint8Array;
}
