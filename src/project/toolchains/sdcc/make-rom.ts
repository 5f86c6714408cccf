// From the linker's Intel hex to a ROM, by the conventions of devkitSMS's makesms and ihx2sms.
import { UserError } from '../../../base/errors';
import { hex } from '../../../base/format';
import { encodeUtf8, hasTextAt } from '../../../base/text';
import { bcd, RegionCode } from '../../../core/cartridge/header';
import { BANK_SIZE } from '../../../symbols/debug-info';
import type { HexRecord } from '../../../symbols/sdcc/linker-files';
import type { RomStep } from './plan';

const SLOT_2 = 2 * BANK_SIZE;
const HEADER = 0x7ff0;
const SIZE_CODE_32K = 0xc;
const SIGNATURE = 'TMR SEGA';

export interface MadeRom {
  rom: Uint8Array;
  /** 1 for each byte of the ROM that the program gave. */
  used: Uint8Array;
}

/** With makesms, the bank is above the sixteenth bit. With ihx2sms, each record at $8000 begins the next bank. */
function romOffsets(records: HexRecord[], tool: RomStep['tool']): number[] {
  let slot2Bank = 1;
  return records.map(({ address }) => {
    const [bank, seenAt] = [Math.floor(address / 0x10000), address % 0x10000];
    if (tool === 'makesms') return bank > 0 && seenAt >= BANK_SIZE ? bank * BANK_SIZE + (seenAt % BANK_SIZE) : seenAt;
    if (seenAt === SLOT_2) slot2Bank++;
    return seenAt < SLOT_2 ? seenAt : Math.max(slot2Bank, 2) * BANK_SIZE + seenAt - SLOT_2;
  });
}

/** An SDSC tag whose date is zero gets that of the build. */
function fillHeaders(rom: Uint8Array, header: number, date: Date): void {
  const tagDate = header - 10;
  if (hasTextAt(rom, header - 16, 'SDSC') && rom.subarray(tagDate, tagDate + 4).every((byte) => byte === 0)) {
    const year = date.getUTCFullYear();
    rom.set([date.getUTCDate(), date.getUTCMonth() + 1, year % 100, Math.floor(year / 100)].map(bcd), tagDate);
  }
  if (!hasTextAt(rom, header, SIGNATURE)) return;
  const sum = rom.subarray(0, header).reduce((total, byte) => total + byte, 0);
  rom.set([sum & 0xff, (sum >> 8) & 0xff], header + 10);
}

function paddedSize(end: number, padding: RomStep['padding']): number {
  const unit = padding === '64 KB' ? 4 * BANK_SIZE : BANK_SIZE;
  const size = Math.ceil(end / unit) * unit;
  return padding === 'power of two' ? 2 ** Math.ceil(Math.log2(size)) : size;
}

/** Throws a `UserError`. */
export function makeRom(records: HexRecord[], step: RomStep, date: Date): MadeRom {
  const { tool, addHeader, padding, fill = 0, overlays = [] } = step;
  const offsets = romOffsets(records, tool);
  const end = records.reduce((most, { bytes }, index) => Math.max(most, offsets[index] + bytes.length), 1);
  const ends = overlays.map(({ offset, bytes }) => offset + bytes.length);
  const size = paddedSize(Math.max(end, addHeader ? SLOT_2 : 0, ...ends), padding);
  const [rom, used] = [new Uint8Array(size).fill(fill), new Uint8Array(size)];
  records.forEach(({ bytes }, index) => {
    rom.set(bytes, offsets[index]);
    used.fill(1, offsets[index], offsets[index] + bytes.length);
  });
  for (const { name, offset, bytes } of overlays) {
    const taken = used
      .subarray(offset, offset + bytes.length)
      .findIndex((isUsed, at) => isUsed > 0 && rom[offset + at] !== fill);
    if (taken >= 0)
      throw new UserError(`${name} would be laid over the program, at offset ${hex(offset + taken, 4)} of the ROM.`, {
        remedy: 'Merge it at a place that is free.',
      });
    rom.set(bytes, offset);
    used.fill(1, offset, offset + bytes.length);
  }
  if (addHeader && !used.subarray(HEADER, SLOT_2).includes(1)) {
    rom.set(encodeUtf8(SIGNATURE), HEADER);
    rom[HEADER + 15] =
      ((addHeader === 'gg' ? RegionCode.GameGearInternational : RegionCode.SmsExport) << 4) | SIZE_CODE_32K;
    used.fill(1, HEADER, SLOT_2);
  }
  const hasHeader = hasTextAt(rom, HEADER, SIGNATURE) || hasTextAt(rom, HEADER - 16, 'SDSC');
  fillHeaders(rom, tool === 'makesms' && !hasHeader ? HEADER - BANK_SIZE : HEADER, date);
  return { rom, used };
}
