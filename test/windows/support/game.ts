import { program, TICKING } from '../../adapter/support/program';
import { Tree } from '../../project/support';

/** With an accent, a space and capitals, so that there are other ways to spell it. */
export const FOLDER = 'Zoë Game';
export const MAIN = program('  jp Begin\n.include "code\\loop.inc"');
export const LOOP = `Begin:${TICKING}\n`.replaceAll('\n', '\r\n');

export const gameTree = () => new Tree({ [`${FOLDER}/Main.asm`]: MAIN, [`${FOLDER}/Code/Loop.inc`]: LOOP });
