// The options of makesms and ihx2sms.
import { readInteger } from '../../../assets/banks/bank-settings';
import { attempt, UserError } from '../../../base/errors';
import { plural, quoted } from '../../../base/format';
import { BANK_SIZE } from '../../../symbols/debug-info';
import type { RomStep } from './plan';

const MAX_ROM_SIZE = 256 * BANK_SIZE;

export type RomOptions = Pick<RomStep, 'padding' | 'fill' | 'overlays'> & { followsMap?: boolean };

/** `read` takes a file's name as it is written. Throws a `UserError` at `script`. */
export function readRomOptions(args: string[], read: (name: string) => Uint8Array, script: string): RomOptions {
  const bad = (message: string, remedy: string): UserError =>
    new UserError(message, { code: 'bad-tool-call', remedy, file: script });
  const options: RomOptions = {};
  for (let at = 0; at < args.length; at++) {
    const option = args[at];
    if (option === '-pm') options.padding = '64 KB';
    else if (option === '-pp') options.padding = 'power of two';
    else if (option === '-m') options.followsMap = ++at > 0;
    else if (option === '-emptyfill') {
      options.fill = readInteger(args[++at] ?? '');
      if (options.fill === undefined) throw bad('-emptyfill needs a byte.', 'Write it like -emptyfill 0xFF.');
    } else if (option === '-mbin' || option === '-mbank') {
      const parts = (args[++at] ?? '').split(':');
      const [from, length, to] = parts
        .splice(-3)
        .map((text) => (readInteger(text) ?? NaN) * (option === '-mbank' ? BANK_SIZE : 1));
      const name = parts.join(':');
      if (!name || !(from >= 0 && length >= 0 && to >= 0 && to + length <= MAX_ROM_SIZE))
        throw bad(
          `${option} needs a file and three numbers, within a ROM of 4 MB.`,
          `Write ${option} FILE:FROM:LENGTH:TO.`,
        );
      const bytes = attempt(() => read(name));
      if (bytes instanceof UserError) throw bad(`${option} cannot read ${name}: ${bytes.reason}.`, 'Check its path.');
      if (from + length > bytes.length)
        throw bad(
          `${option} reads past the end of ${name}, which has ${plural(bytes.length, 'byte')}.`,
          'Correct the length.',
        );
      (options.overlays ??= []).push({ name, offset: to, bytes: [...bytes.subarray(from, from + length)] });
    } else
      throw bad(
        `${quoted(option)} is not an option of makesms or ihx2sms.`,
        'Use -pm, -pp, -m, -emptyfill, -mbin or -mbank.',
      );
  }
  return options;
}
