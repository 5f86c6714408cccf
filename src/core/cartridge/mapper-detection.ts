// Korean cartridges have no mark in the ROM, so they are distinguished from Sega's by the registers that the program
// writes. All three mappers show the first 48 KB at power-on, so a program runs the same on each until it first pages.
import { MAPPERS, type MapperKind } from '../config';

/** The mappers among which a running program chooses. */
export const DETECTED_MAPPERS: readonly MapperKind[] = ['sega', 'korean', 'korean-msx'];

/** What the program has done with the registers of Sega's mapper. */
export const enum SegaUse {
  None,
  /** Start-up code sets them to what they hold anyway, and clearing RAM runs over them. */
  Written,
  /** It has switched a bank, or switched cartridge RAM on. This ends the detection. */
  Paged,
}

/** A part of the console's state, so that a rewind or a save state brings the mapper back with it. */
export interface DetectionState {
  /** The mapper in use, as an index of `MAPPERS`. */
  mapper: number;
  segaUse: SegaUse;
}

/** A change of mapper. `keepsBanks` is false if the banks so far were a side effect of stray writes. */
export interface MapperChange {
  kind: MapperKind;
  keepsBanks: boolean;
}

const SEGA_CONTROL = 0xfffc;
const SEGA_SLOT_0 = 0xfffd;
const SEGA_SLOT_1 = 0xfffe;
const KOREAN_REGISTER = 0xa000;
const LAST_MSX_REGISTER = 3;

/** Up to this size a ROM fits the address space without paging. */
export const UNPAGED_SIZE = 0xc000;

export class MapperDetector {
  /** `guess` comes from the ROM's bytes. It decides only writes that could be either paging or a bug. */
  constructor(
    private readonly state: DetectionState,
    private readonly romSize: number,
    private readonly guess: MapperKind,
  ) {}

  /** Call for each write, before the mapper gets it. */
  write(address: number, value: number): MapperChange | undefined {
    if (address >= SEGA_CONTROL) return this.segaWrite(address, value);
    if (this.inUse !== 'sega') return undefined;
    if (address === KOREAN_REGISTER && (this.guess === 'korean' || this.needsPaging(value * 0x4000))) {
      return { kind: 'korean', keepsBanks: true };
    }
    if (address > LAST_MSX_REGISTER) return undefined;
    // A null pointer writes here too, in a program that has set up Sega's mapper and not yet used it.
    const pages = this.state.segaUse === SegaUse.None && this.needsPaging(value * 0x2000);
    return pages || this.guess === 'korean-msx' ? { kind: 'korean-msx', keepsBanks: true } : undefined;
  }

  private get inUse(): MapperKind {
    return MAPPERS[this.state.mapper];
  }

  /** Whether the ROM has this offset, and shows it only by paging. */
  private needsPaging(offset: number): boolean {
    return offset >= UNPAGED_SIZE && offset < this.romSize;
  }

  private segaWrite(address: number, value: number): MapperChange | undefined {
    const { state, guess, inUse } = this;
    // On an MSX, $FFFF is a register of another kind, and conversions may still write it.
    if (inUse === 'korean-msx' && guess === inUse) return undefined;
    // Sega's own games set bit 7 of a bank, and of the control byte.
    const low = value & 0x7f;
    const isBank = address !== SEGA_CONTROL && low > 0 && low * 0x4000 < this.romSize;
    const pages = address === SEGA_CONTROL ? low === 0x08 || low === 0x0c : isBank && low !== address - SEGA_SLOT_0;
    state.segaUse = pages ? SegaUse.Paged : SegaUse.Written;
    if (pages || isBank) return inUse === 'sega' ? undefined : { kind: 'sega', keepsBanks: false };
    // Without Sega's mapper these bytes are plain RAM, which a program may fill before it first pages.
    const isFill = value === 0xff || (value === 0 && address === SEGA_SLOT_1);
    return isFill && inUse === 'sega' && guess !== 'sega' ? { kind: guess, keepsBanks: false } : undefined;
  }
}
