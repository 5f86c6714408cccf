import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { UserError } from '../../base/errors';
import { hexDigits } from '../../base/format';
import { Listing, type Row } from '../../debugger/code/listing';
import { BANK_SIZE, readMemory, spaceSize } from '../../debugger/memory';
import { codePointAt } from '../../session/code-addresses';
import { bankedAddress, fromCodeReference, fromReference, toReference } from '../memory-reference';
import type { Handlers, RequestContext } from './handlers';
import type { ArgumentsOf } from '../request-schemas';

/** No row of a listing is longer. */
const MAX_ROW_BYTES = 8;
const NO_INSTRUCTION: Dap.DisassembledInstruction = { address: '-1', instruction: '', presentationHint: 'invalid' };

export function memoryHandlers({ session, sources, shownMemory, forwarder }: RequestContext): Handlers {
  function disassemble(args: ArgumentsOf<'disassemble'>): Dap.DisassembledInstruction[] {
    const { engine } = session.game.emulator;
    const { instructionOffset: first, instructionCount: count } = args;
    const place = fromCodeReference(args.memoryReference, args.offset);
    const point = codePointAt(engine, place);
    const banked = place.space === 'rom';
    const lowest = banked ? point.address - (point.address % BANK_SIZE) : 0;
    const clamp = (address: number): number =>
      Math.min(Math.max(address, lowest), banked ? lowest + BANK_SIZE : 0x10000);
    const exists = place.offset >= 0 && place.offset < spaceSize(engine.machine, place.space);
    const listing = new Listing(engine.machine, engine.info, point);
    const before = exists
      ? listing.rows(clamp(point.address + (Math.min(first, 0) - 4) * MAX_ROW_BYTES), point.address)
      : [];
    const after = exists ? listing.rows(point.address, clamp(point.address + (first + count) * MAX_ROW_BYTES)) : [];

    const placeLine = sources.placer();
    const toInstruction = (row: Row): Dap.DisassembledInstruction => {
      const emission =
        row.emission ?? (row.offset < 0 && row.address === point.address ? engine.locator.emissionAt(row) : undefined);
      const location = emission && placeLine(emission);
      return {
        address: `0x${hexDigits(banked ? bankedAddress(row.address, row.offset) : row.address, 4)}`,
        instructionBytes: row.bytes.map((byte) => hexDigits(byte, 2)).join(' '),
        instruction: row.text,
        symbol: row.label,
        location: location?.source,
        line: location?.line,
      };
    };
    return Array.from({ length: count }, (_, index) => {
      const row = first + index < 0 ? before[before.length + first + index] : after[first + index];
      return row ? toInstruction(row) : NO_INSTRUCTION;
    });
  }

  return {
    readMemory({ memoryReference, offset, count }) {
      const place = fromReference(memoryReference, offset);
      const bytes = readMemory(session.game.emulator.machine, place.space, place.offset, count);
      shownMemory.add(memoryReference, offset, count);
      const unreadableBytes = place.offset < 0 ? Math.min(count, -place.offset) : count - bytes.length;
      const address = `0x${hexDigits(Math.max(place.offset, 0), 4)}`;
      return { address, data: Buffer.from(bytes).toString('base64'), unreadableBytes };
    },
    writeMemory({ memoryReference, offset, data, allowPartial }) {
      const { emulator } = session.game;
      const place = fromReference(memoryReference, offset);
      if (!/^[\w+/-]*={0,2}$/.test(data)) throw new UserError('"data" is not base64. Encode the bytes that way.');
      const room = Math.max(0, spaceSize(emulator.machine, place.space) - place.offset);
      const bytes = Buffer.from(data, 'base64').subarray(0, allowPartial ? room : undefined);
      forwarder.edit(() => emulator.writeMemory(place, bytes));
      return { bytesWritten: bytes.length };
    },
    disassemble: (args) => ({ instructions: disassemble(args) }),
    'sms/searchMemory'({ space, query, narrow }) {
      const { count, offsets } = session.game.emulator.searchMemory(space, query, narrow);
      return { count, matches: offsets.map((offset) => toReference({ space, offset })) };
    },
  };
}
