import { fileWarning, type Diagnostic } from '../base/diagnostic';
import { bootProblem, readHeader } from '../core/cartridge/header';
import type { Program } from './program';
import { cartridgeFromHeader } from './rom-path';

const ROM_REMEDY = 'It runs here, but a real console needs the header fixed, by a header tool or in the source.';
const TOO_SMALL = 'Make the ROM 8 KB or more (32 KB suits every BIOS), and add .smstag to the source.';

/** Only the BIOS of an export Master System checks a cartridge, so no other console gets the warning. */
export function bootWarning(program: Program, fromSource: boolean): Diagnostic[] {
  const { rom, console } = program;
  const cartridge = program.cartridge ?? cartridgeFromHeader(rom) ?? 'sms';
  const checks = ['sms1', 'sms2'].includes(console.model ?? 'sms2') && !console.japanese && cartridge === 'sms';
  const problem = checks ? bootProblem(rom) : undefined;
  if (!problem) return [];
  const remedy = !fromSource ? ROM_REMEDY : rom.length < 0x2000 && !readHeader(rom) ? TOO_SMALL : problem.remedy;
  return [fileWarning(program.entry, 'boot-header', { message: problem.message, remedy })];
}
