// Which files are devkitSMS's.
import { basename, foldName } from '../../../base/paths';

const KIT_BINARY = /^(crt0b?_(sms|gg|sg)\.rel|(smslib|psglib|sglib|mbmlib)(_[a-z]+)?\.(lib|rel))$/i;
export const KIT_HEADER = /^(smslib|psglib|sglib|mbmlib)\.h$/i;

export const isKitFile = (path: string): boolean => KIT_BINARY.test(basename(path));

/** `smslib` for SMSlib.h and for SMSlib_GG.lib. */
export const familyOf = (path: string): string => foldName(/^[^_.]*/.exec(basename(path))![0]);

/** Older kits had a start-up file for each console and one for banked code, and PSGlib as an object. */
export function currentName(path: string): string {
  const name = basename(path);
  if (/^crt0/i.test(name)) return /_sg/i.test(name) ? 'crt0_sg.rel' : 'crt0_sms.rel';
  return /^(sms|psg|sg)lib/i.test(name) ? name.replace(/\.rel$/i, '.lib') : name;
}

/** The assemblers of before SDCC 4.2 wrote addresses of two bytes. */
export const isOldObject = (text: string): boolean => text.startsWith('XL2');
