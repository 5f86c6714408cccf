import type { MachineConfig } from '../config';

/** The differences between the family's video chips. */
export interface Chip {
  /** The SG-1000's TMS9918A has no Mode 4, colour RAM, counters or line interrupt. */
  tms9918: boolean;
  /** The 315-5124 and the TMS9918A AND the unused bits of their table registers into addresses. */
  masksAddresses: boolean;
  /** 224 and 240 lines. */
  tallModes: boolean;
  /** The Mega Drive's VDP has no TMS modes and no zoom, and its ports behave a little differently. */
  megaDrive: boolean;
  /** A Game Gear takes the colours of the TMS modes from its second palette. */
  tmsColoursInCram: boolean;
  /** Game Gear mode: 12-bit colours, and only the middle 160x144 pixels are seen. */
  handheld: boolean;
}

export function chipOf({ model, cartridge }: Pick<MachineConfig, 'model' | 'cartridge'>): Chip {
  return {
    tms9918: model === 'sg1000',
    masksAddresses: model === 'sms1' || model === 'sg1000',
    tallModes: model === 'sms2' || model === 'gg',
    megaDrive: model === 'md',
    tmsColoursInCram: model === 'gg',
    handheld: model === 'gg' && cartridge === 'gg',
  };
}
