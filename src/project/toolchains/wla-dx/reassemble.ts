import { hasErrors } from '../../../base/diagnostic';
import { equalBytes } from '../../../base/equal';
import type { Assembly } from '../../../asm/result';
import { assembleProgram } from './assemble-program';
import { findPrograms, isWlaProgram } from '../../search/entries';
import type { ProgramRequest } from '../../program';
import type { ProjectContext } from '../../project-context';
import { isRomName } from '../../rom/rom-file';

const MAX_PROGRAMS = 4;
/** Where the SDSC tag may be, 16 bytes before the Sega header, and the date within it. */
const [TAG_PLACES, TAG_DATE] = [[0x7fe0, 0x3fe0, 0x1fe0], 6];

/** The day on which a ROM was built, so that the tag and the checksum come out the same. */
function tagDate(rom: Uint8Array): Date {
  const tag = TAG_PLACES.find((at) => String.fromCharCode(...rom.subarray(at, at + 4)) === 'SDSC');
  const digits = tag === undefined ? [] : [...rom.subarray(tag + TAG_DATE, tag + TAG_DATE + 4)];
  const [day, month, year, century] = digits.map((byte) => (byte >> 4) * 10 + (byte & 15));
  return new Date(Date.UTC(century * 100 + year, month - 1, day, 12) || 0);
}

/** How the ROM was built may be written nowhere: with wlalink's -d, or by a release with other precedence. */
const VARIANTS = [{}, { discardUnused: true }, { oldPrecedence: true }, { discardUnused: true, oldPrecedence: true }];

/** The program to which one of `starts` leads, if it builds to the ROM. */
export async function reassemble(
  context: ProjectContext,
  request: ProgramRequest,
  rom: Uint8Array,
  starts: readonly string[],
): Promise<Assembly | undefined> {
  const found = new Set<string>();
  for (const start of starts) for (const entry of (await findPrograms(context, start))?.entries ?? []) found.add(entry);
  const entries = [...found].filter((entry) => !isRomName(entry) && isWlaProgram(entry, context));
  for (const variant of VARIANTS) {
    for (const entry of entries.slice(0, MAX_PROGRAMS)) {
      // Opening a ROM runs none of the user's tools.
      const options = { ...request, ...variant, date: tagDate(rom), control: undefined };
      const { assembly } = await assembleProgram(context, entry, options);
      if (!hasErrors(assembly.diagnostics) && equalBytes(assembly.rom, rom)) return assembly;
    }
  }
  return undefined;
}
