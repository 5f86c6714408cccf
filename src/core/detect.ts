import { hasCodemastersHeader, readHeader, RegionCode, wordAt } from './cartridge/header';
import { UNPAGED_SIZE } from './cartridge/mapper-detection';
import {
  isSgOrSc,
  type CartridgeKind,
  type ConsoleOptions,
  type MachineConfig,
  type MapperKind,
  type Model,
} from './config';

const MODEL_FOR: Record<CartridgeKind, Model> = { sms: 'sms2', gg: 'gg', sg: 'sg1000', sc: 'sg1000' };

/** The code that switches banks must stay mapped, so it is in the first two banks. */
const SEARCHED_SIZE = 0x8000;

/** How often the code seems to store to one of these addresses. */
function countStores(rom: Uint8Array, ...addresses: number[]): number {
  let count = 0;
  for (let at = 0; at < SEARCHED_SIZE; at++) {
    const next = rom[at + 3];
    // Either `ld (nn),a`, or `ld hl,nn` and then `ld (hl),n` or `ld (hl),r`.
    const stores = rom[at] === 0x32 || (rom[at] === 0x21 && (next === 0x36 || (next & 0xf8) === 0x70));
    if (stores && addresses.includes(wordAt(rom, at + 1))) count++;
  }
  return count;
}

/** Looks for `ld a,n` with bit 3 set and then `ld ($FFFC),a`. Such a program has its own reason to write $A000. */
function mapsSegaRam(rom: Uint8Array): boolean {
  for (let at = 0; at < SEARCHED_SIZE; at++) {
    if (rom[at] === 0x3e && rom[at + 1] & 8 && rom[at + 2] === 0x32 && wordAt(rom, at + 3) === 0xfffc) return true;
  }
  return false;
}

/** The mapper, if the ROM's header or size decides it. */
function knownMapper(rom: Uint8Array, cartridge: CartridgeKind): MapperKind | undefined {
  if (!isSgOrSc(cartridge) && hasCodemastersHeader(rom)) return 'codemasters';
  if (rom.length <= UNPAGED_SIZE) return isSgOrSc(cartridge) ? 'none' : 'sega';
  return undefined;
}

/** Data can look like stores, so this only breaks ties for `MapperDetector`. */
function guessMapper(rom: Uint8Array): MapperKind {
  const sega = countStores(rom, 0xfffc, 0xfffd, 0xfffe, 0xffff);
  if (countStores(rom, 0xa000) > sega && !mapsSegaRam(rom)) return 'korean';
  const msx = Math.min(countStores(rom, 0, 1), countStores(rom, 2, 3)) > 0 ? countStores(rom, 0, 1, 2, 3) : 0;
  return msx > 2 * sega + 2 ? 'korean-msx' : 'sega';
}

/** For a ROM whose file extension does not give the kind. */
export function cartridgeKindOf(rom: Uint8Array, model: Model | undefined): CartridgeKind {
  if (model === 'sg1000') return 'sg';
  const region = readHeader(rom)?.region;
  if (region === undefined) return model === 'gg' ? 'gg' : 'sms';
  return region >= RegionCode.GameGearJapan && region <= RegionCode.GameGearInternational ? 'gg' : 'sms';
}

/**
 * Fills in whatever `options` leaves open. `extras.cartridge` is what the file's extension says, if anything, and
 * `extras.seed` is for a random power-on that names none.
 */
export function configure(
  rom: Uint8Array,
  options: ConsoleOptions,
  extras: { cartridge?: CartridgeKind; bios?: Uint8Array; seed?: number } = {},
): MachineConfig {
  const cartridge = extras.cartridge ?? cartridgeKindOf(rom, options.model);
  const model = options.model ?? MODEL_FOR[cartridge];
  const region = readHeader(rom)?.region;
  const mapper = options.mapper ?? knownMapper(rom, cartridge);
  return {
    rom,
    cartridge,
    model,
    // Every Game Gear has NTSC timing.
    region: model === 'gg' ? 'ntsc' : (options.region ?? 'ntsc'),
    japanese: options.japanese ?? (region === RegionCode.SmsJapan || region === RegionCode.GameGearJapan),
    mapper: mapper ?? guessMapper(rom),
    ...(!mapper && { detectsMapper: true }),
    controller: options.controller ?? 'pad',
    fm: (model === 'sms1' || model === 'sms2' || model === 'md') && (options.fm ?? model !== 'md'),
    powerOn: options.powerOn === 'random' ? `random:${extras.seed ?? 0}` : (options.powerOn ?? 'bios'),
    vramTiming: options.vramTiming ?? 'ideal',
    ...(extras.bios && { bios: extras.bios }),
  };
}
