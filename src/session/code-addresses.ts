// From a line or a ROM offset to the address at which the CPU sees that code.
import { UserError } from '../base/errors';
import { triggerFor, type Target } from '../debugger/breakpoints/triggers';
import type { CodePoint } from '../debugger/code/locator';
import type { Engine } from '../debugger/engine';
import { BANK_SIZE, type MemoryPlace } from '../debugger/memory';
import type { SourceLine } from '../symbols/line-map';

const addressesInSlots = (offset: number): number[] => [0, 1, 2].map((slot) => slot * BANK_SIZE + (offset % BANK_SIZE));

/** Where the CPU can reach a line's code with the banks as they are, nearest to PC first. */
export function addressesOfLine(
  engine: Engine,
  target: Target,
): { addresses: number[]; source: SourceLine } | undefined {
  const { machine, info } = engine;
  const trigger = triggerFor(target, engine.contextAt());
  if (trigger.kind !== 'code' || !trigger.source) return undefined;
  const addresses = trigger.sites.flatMap(({ offset }) => {
    const candidates = [info.lines.at(offset)?.address ?? 0, ...addressesInSlots(offset)];
    return candidates.find((address) => machine.romOffsetAt(address) === offset) ?? [];
  });
  const distance = (address: number): number => Math.abs(address - machine.cpu.state.pc);
  return { addresses: addresses.sort((a, b) => distance(a) - distance(b)), source: trigger.source };
}

/** Code in ROM is at the address that it was assembled for, or else where it is paged in, or else in slot 2. */
export function codePointAt({ machine, info }: Engine, { space, offset }: MemoryPlace): CodePoint {
  if (space === 'cpu') return { address: offset, offset: machine.romOffsetAt(offset & 0xffff) };
  if (space !== 'rom')
    throw new UserError('Only memory and ROM hold code. Give a reference like 0x0000 or rom:0x4000.');
  const inSlots = addressesInSlots(offset);
  const emission = info.lines.at(offset);
  const assembled = emission && emission.address + offset - emission.romOffset;
  const paged = inSlots.find((address) => machine.romOffsetAt(address) === offset);
  return { address: inSlots.find((address) => address === assembled) ?? paged ?? inSlots[2], offset };
}
