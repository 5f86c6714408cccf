import { hasErrors } from '../../../base/diagnostic';
import { equalBytes } from '../../../base/equal';
import type { DebugData } from '../../../symbols/debug-data';
import type { Assembler } from './assembler';
import { findPrograms, isWlaProgram } from '../../entries';
import type { ProgramRequest } from '../../program';
import type { ProjectContext } from '../../project-context';
import { isRomName } from '../../rom/rom-file';

/** Gives the debug information of a program to which one of these files or folders leads, if it builds to the ROM. */
export type Reassemble = (starts: readonly string[]) => DebugData | undefined;

const MOST_PROGRAMS = 4;
/** Where the SDSC tag may be, 16 bytes before the Sega header, and the date within it. */
const [TAG_PLACES, TAG_DATE] = [[0x7fe0, 0x3fe0, 0x1fe0], 6];

/** The day on which a ROM was built, so that the tag and the checksum come out the same. */
function tagDate(rom: Uint8Array): Date {
  const tag = TAG_PLACES.find((at) => String.fromCharCode(...rom.subarray(at, at + 4)) === 'SDSC');
  const digits = tag === undefined ? [] : [...rom.subarray(tag + TAG_DATE, tag + TAG_DATE + 4)];
  const [day, month, year, century] = digits.map((byte) => (byte >> 4) * 10 + (byte & 15));
  return new Date(Date.UTC(century * 100 + year, month - 1, day, 12) || 0);
}

export function reassembler(
  context: ProjectContext,
  assembler: Assembler,
  request: ProgramRequest,
  rom: Uint8Array,
): Reassemble {
  return (starts) => {
    const found = new Set(starts.flatMap((start) => findPrograms(context, assembler, start)?.entries ?? []));
    const entries = [...found].filter((entry) => !isRomName(entry) && isWlaProgram(entry, context));
    // How the ROM was built may be written nowhere: with wlalink's -d, or by a release with other precedence.
    const variants = [
      {},
      { discardUnused: true },
      { oldPrecedence: true },
      { discardUnused: true, oldPrecedence: true },
    ];
    for (const [index, variant] of variants.entries()) {
      for (const entry of entries.slice(0, MOST_PROGRAMS)) {
        const assembly = assembler.assemble(
          context,
          entry,
          { ...request, ...variant },
          tagDate(rom),
          `${entry} ${index}`,
        );
        if (hasErrors(assembly.diagnostics) || !equalBytes(assembly.rom, rom)) continue;
        const { emissions, labels, symbols, definitions, breakpoints } = assembly;
        return { emissions, labels: [...labels, ...symbols], definitions, breakpoints };
      }
    }
    return undefined;
  };
}
