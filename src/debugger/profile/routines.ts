import { bankOf, type DebugInfo, type Place } from '../../symbols/debug-info';
import { expansionsOf, type SourceLine } from '../../symbols/line-map';
import { generatedLabel } from '../code/listing';
import { getOrCreate } from '../../base/lists';

export interface Routine extends Partial<SourceLine> {
  name: string;
  /** Where it begins in ROM, or -1. */
  offset: number;
}

/** Gives one object for each routine, and names it as the call stack does. */
export class Routines {
  private readonly byStart = new Map<number, Routine>();
  /** By ROM offset. Null where no label comes before. */
  private readonly enclosing: (Routine | null | undefined)[];

  constructor(
    private readonly info: DebugInfo,
    romSize: number,
  ) {
    this.enclosing = new Array<Routine | null | undefined>(romSize).fill(undefined);
  }

  /** The labelled routine that a ROM offset is in. */
  at(offset: number): Routine | null {
    if (offset < 0) return null;
    const known = this.enclosing[offset];
    if (known !== undefined) return known;
    const place = this.info.routineAt(offset);
    return (this.enclosing[offset] = place ? this.startingAt(place.offset, place.address, place) : null);
  }

  /** What a call to `address` enters, labelled or not. `offset` is -1 for code that is nowhere in ROM. */
  entered(offset: number, address: number): Routine {
    const enclosing = this.at(offset);
    return enclosing?.offset === offset ? enclosing : this.startingAt(offset, address);
  }

  private startingAt(offset: number, address: number, given?: Place): Routine {
    return getOrCreate(this.byStart, offset >= 0 ? offset : -1 - address, () => this.describe(offset, address, given));
  }

  private describe(offset: number, address: number, given?: Place): Routine {
    if (offset < 0) return { name: generatedLabel(address, 'call'), offset };
    const { info } = this;
    const place = given ?? info.labelsIn('rom', offset, offset + 1)[0];
    const emission = info.lines.at(offset);
    const { file, line } = place?.span ?? (emission && (expansionsOf(emission)[0] ?? emission)) ?? {};
    return { name: place?.name ?? this.nameWithoutLabel(offset, address), offset, file, line };
  }

  private nameWithoutLabel(offset: number, address: number): string {
    const isVector = address === 0x66 || (address & ~0x38) === 0;
    if (isVector) return generatedLabel(address, 'call');
    const bank = offset === address ? '' : ` in bank ${bankOf(offset)}`;
    return this.info.describe('rom', offset) ?? generatedLabel(address, 'call') + bank;
  }
}
