import { compileTemplate } from '../expression/template';
import type { Context } from '../expression/term';
import { readRegister } from '../registers';
import { printf, textAt } from './printf';
import { orUndefined } from '../../base/errors';
import { peekWord } from '../memory';

/** A message is `ld d,d`, two bytes that skip the rest, a marker word and a selector word. */
export const LD_D_D = 0x52;
const MARKER = 0x6464;
const [SELECT_TEXT, SELECT_PRINTF] = [0x0000, 0x0200];
const [MARKER_AT, SELECTOR_AT, TEXT_AT] = [3, 5, 7];

export function romHasMessages(rom: Uint8Array): boolean {
  for (let at = rom.indexOf(LD_D_D); at >= 0; at = rom.indexOf(LD_D_D, at + 1)) {
    if ((rom[at + MARKER_AT] | (rom[at + MARKER_AT + 1] << 8)) === MARKER) return true;
  }
  return false;
}

/** The message that the `ld d,d` at PC begins, if it begins one. */
export function inlineMessage(context: Context): string | undefined {
  const { machine } = context;
  const { pc } = machine.cpu.state;
  const read = (address: number): number => machine.peek(address & 0xffff);
  if (peekWord(machine, pc + MARKER_AT) !== MARKER) return undefined;
  const selector = peekWord(machine, pc + SELECTOR_AT);
  if (selector === SELECT_PRINTF) return printf(read, readRegister(machine, 'hl'), readRegister(machine, 'de'));
  if (selector !== SELECT_TEXT) return undefined;
  // The jr's displacement counts from the marker.
  const text = textAt(read, pc + TEXT_AT, read(pc + 2) - (TEXT_AT - MARKER_AT));
  const expand = (placeholder: string): string =>
    placeholder === '%%' ? '%' : (orUndefined(() => compileTemplate(placeholder, /%(.*)%/, context)()) ?? placeholder);
  const message = text.replace(/%[^%]*%/g, expand);
  return message.endsWith('\n') ? message : `${message}\n`;
}
