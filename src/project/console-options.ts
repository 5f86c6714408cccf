import * as v from 'valibot';
import { explain } from '../base/schema';
import {
  CONTROLLERS,
  MAPPERS,
  MODELS,
  POWER_ON_FORMS,
  readPowerOn,
  REGIONS,
  VRAM_TIMINGS,
  type ConsoleOptions,
  type PowerOn,
} from '../core/config';
import { setting, useOneOf, wordSchema, type Schema, type Setting } from './settings-schema';

const OPTION_NAMES = ['model', 'region', 'mapper', 'controller', 'japanese', 'fm', 'powerOn', 'vramTiming'] as const;
const MODEL_NAMES = ['Master System 2', 'Master System 1', 'Game Gear', 'Mega Drive in Master System mode', 'SG-1000'];

function powerOnSchema(): Schema<PowerOn> {
  const message = explain('"{key}" cannot be {value}.', `Use ${POWER_ON_FORMS}.`);
  const isValid = (text: string): boolean => readPowerOn(text) !== undefined;
  const read = v.transform((text: string): string => readPowerOn(text)!);
  return v.pipe(v.string(message), v.check(isValid, message), read, v.string()) as Schema<PowerOn>;
}

/** The keys that mode4.json, gameplay tests and launch arguments share. */
export function consoleSettings(): { [Key in keyof ConsoleOptions & string]: Setting<Required<ConsoleOptions>[Key]> } {
  const flag = v.boolean(useOneOf([true, false]));
  return {
    model: setting(wordSchema(MODELS), "The console. Default: from the ROM's extension and header, else sms2.", {
      enumDescriptions: MODEL_NAMES,
    }),
    region: setting(wordSchema(REGIONS), 'The television standard.', { default: 'ntsc' }),
    mapper: setting(wordSchema(MAPPERS), "The cartridge's mapper. Default: detected from the ROM."),
    controller: setting(
      wordSchema(CONTROLLERS),
      'What is in the first controller port. The mouse drives the Light Phaser and the paddle.',
      { default: 'pad' },
    ),
    japanese: setting(flag, "A Japanese console rather than an export one. Default: from the ROM's header."),
    fm: setting(flag, 'Whether a Master System has the YM2413 FM chip.'),
    powerOn: setting(
      powerOnSchema(),
      'What RAM, VRAM and CRAM hold at the start: zeros with "bios", or noise with "random". The seed is reported, and "random:SEED" repeats it.',
      { default: 'bios', pattern: '^(bios|random(:[0-9]{1,10})?)$', examples: ['bios', 'random', 'random:1'] },
    ),
    vramTiming: setting(
      wordSchema(VRAM_TIMINGS),
      'With "console", VRAM accesses that come too fast in the active display go wrong, and a write to CRAM there leaves a dot.',
      { default: 'ideal' },
    ),
  };
}

/** Leaves out all other keys, and the options that are not set. */
export const pickConsoleOptions = (settings: ConsoleOptions): ConsoleOptions =>
  mergeConsoleOptions(Object.fromEntries(OPTION_NAMES.map((name) => [name, settings[name]])));

/** Later layers win, except with a value of undefined. */
export function mergeConsoleOptions(...layers: (ConsoleOptions | undefined)[]): ConsoleOptions {
  const entries = layers.flatMap((layer) => Object.entries(layer ?? {}));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
