export const MODELS = ['sms2', 'sms1', 'gg', 'md', 'sg1000'] as const;
export const REGIONS = ['ntsc', 'pal'] as const;
export const MAPPERS = ['sega', 'codemasters', 'korean', 'korean-msx', 'none'] as const;
export const CONTROLLERS = ['pad', 'phaser', 'paddle'] as const;

/** Audio samples a second, for every model. */
export const SAMPLE_RATE = 44100;

export type Model = (typeof MODELS)[number];
export type Region = (typeof REGIONS)[number];
export type MapperKind = (typeof MAPPERS)[number];
export type Controller = (typeof CONTROLLERS)[number];

/** The console a cartridge was made for. A Game Gear runs an `sms` one in its compatibility mode. */
export type CartridgeKind = 'sms' | 'gg' | 'sg';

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
}

export interface MachineConfig extends Required<ConsoleOptions> {
  rom: Uint8Array;
  cartridge: CartridgeKind;
  /** `mapper` is only a guess, and the running program decides: `Machine.mapper` is the one in use. */
  detectsMapper?: boolean;
  /** Without one, the console starts in the state that the BIOS leaves. */
  bios?: Uint8Array;
}
