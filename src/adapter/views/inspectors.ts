import type { Machine } from '../../core/machine';
import type { PlayerApi } from '../player-api';
import type { Inspections, InspectorName } from './inspector-messages';

function coloursOf({ vdp }: Machine): Uint32Array {
  return Uint32Array.from({ length: vdp.mode === 'mode4' ? 32 : 16 }, (_, index) => vdp.colour(index));
}

/** How to sample each inspector. A sample shares no memory with the machine. */
export const INSPECTORS: { [Name in InspectorName]: (player: PlayerApi) => Required<Inspections>[Name] } = {
  history: ({ history: { first, last }, machine: { frame, framesPerSecond } }) => ({
    first,
    last,
    frame,
    framesPerSecond,
  }),
  palettes: ({ machine }) => ({
    colours: coloursOf(machine),
    cram: machine.vdp.mode === 'mode4' ? machine.memory('cram').slice() : new Uint8Array(),
  }),
  tiles: ({ machine }) => ({
    mode: machine.vdp.mode,
    vram: machine.memory('vram').slice(),
    registers: machine.vdp.state.regs.slice(0, 8),
    colours: coloursOf(machine),
  }),
};
