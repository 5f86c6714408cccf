import { hex } from '../../base/format';
import { Block } from '../assembling/block';
import type { Allocation } from './bank-space';

/**
 * A remedy for a block whose address depends on a free section before it, with no `.org` between them. WLA-DX 9.7
 * counted that section from the start of the bank, and later releases count it from the last `.org`.
 */
export function legacyPlacementHint(block: Allocation['owner']): string | undefined {
  if (!(block instanceof Block) || !block.hasFixedAddress || block.isRam) return undefined;
  const { blocks } = block.unit.output;
  block.unit.build.countSteps(blocks.length >> 2);
  for (let at = blocks.indexOf(block); at > 0; at--) {
    const [before, after] = [blocks[at - 1], blocks[at]];
    if (before.bank !== after.bank || before.org + before.length !== after.org) return undefined;
    if (before.isRam || (before.type !== 'free' && before.type !== 'superfree')) continue;
    if (before.org === 0) return undefined;
    const older = hex(block.org - before.org, 4);
    return `With no '.org' after the free ${before.title}, ${block.title} starts at ${hex(block.org, 4)}. Older releases of WLA-DX, such as 9.7, placed it at ${older}: to get their ROM, put '.org ${older}' before it.`;
  }
  return undefined;
}
