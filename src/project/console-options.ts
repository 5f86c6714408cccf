import * as v from 'valibot';
import { listOf } from '../base/format';
import { explain } from '../base/schema';
import { CONTROLLERS, MAPPERS, MODELS, REGIONS, type ConsoleOptions } from '../core/config';
import { setting, type Schema, type Setting } from './settings-schema';

const OPTION_NAMES = ['model', 'region', 'mapper', 'controller', 'japanese', 'fm'] as const;
const MODEL_NAMES = ['Master System 2', 'Master System 1', 'Game Gear', 'Mega Drive in Master System mode', 'SG-1000'];

const useOneOf = (choices: string[]): string => explain('"{key}" cannot be {value}.', `Use ${listOf(choices, 'or')}.`);

/** In any letter case. */
function choice<T extends string>(choices: readonly T[]): Schema<T> {
  const message = useOneOf(choices.map((name) => `"${name}"`));
  return v.pipe(v.string(message), v.trim(), v.toLowerCase(), v.picklist(choices, message));
}

/** The keys that mode4.json, gameplay tests and launch arguments share. */
export function consoleSettings(): { [Key in keyof ConsoleOptions & string]: Setting<Required<ConsoleOptions>[Key]> } {
  const flag = v.boolean(useOneOf(['true', 'false']));
  return {
    model: setting(choice(MODELS), "The console. Default: from the ROM's extension and header, else sms2.", {
      enumDescriptions: MODEL_NAMES,
    }),
    region: setting(choice(REGIONS), 'The television standard.', { default: 'ntsc' }),
    mapper: setting(choice(MAPPERS), "The cartridge's mapper. Default: detected from the ROM."),
    controller: setting(
      choice(CONTROLLERS),
      'What is in the first controller port. The mouse drives the Light Phaser and the paddle.',
      { default: 'pad' },
    ),
    japanese: setting(flag, "A Japanese console rather than an export one. Default: from the ROM's header."),
    fm: setting(flag, 'Whether a Master System has the YM2413 FM chip.'),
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
