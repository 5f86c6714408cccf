import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { UserError } from '../../base/errors';
import { hexDigits } from '../../base/format';
import { Listing, type Row } from '../../debugger/code/listing';
import type { CodePoint } from '../../debugger/code/locator';
import { BANK_SIZE, MEMORY_SPACES, readMemory, spaceSize, type MemoryPlace } from '../../debugger/memory';
import { codePointAt } from '../../session/code-addresses';
import type { Arguments } from '../arguments';
import { bankedAddress, fromCodeReference, fromReference, toReference } from '../memory-reference';
import type { Handlers, RequestContext } from './handlers';

const MAX_INSTRUCTIONS = 0x10000;
/** No row of a listing is longer. */
const MAX_ROW_BYTES = 8;
const NO_INSTRUCTION: Dap.DisassembledInstruction = { address: '-1', instruction: '', presentationHint: 'invalid' };

/** Clients cache a disassembly by reference, so the same address in another bank needs another. */
export function codeReference({ address, offset }: CodePoint): string {
  return toReference(offset < 0 || offset === address ? { space: 'cpu', offset: address } : { space: 'rom', offset });
}

export function memoryHandlers({ session, sources, shownMemory, forwarder }: RequestContext): Handlers {
  const placeOf = (args: Arguments, parse = fromReference): MemoryPlace =>
    parse(args.text('memoryReference'), args.optionalInteger('offset', -Infinity));

  function disassemble(args: Arguments): Dap.DisassembledInstruction[] {
    const { engine } = session.game.emulator;
    const place = placeOf(args, fromCodeReference);
    const first = args.optionalInteger('instructionOffset', -Infinity) ?? 0;
    const count = args.integer('instructionCount', 0, MAX_INSTRUCTIONS);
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
    readMemory(args) {
      const [place, count] = [placeOf(args), args.integer('count')];
      const bytes = readMemory(session.game.emulator.machine, place.space, place.offset, count);
      shownMemory.add(args.text('memoryReference'), args.optionalInteger('offset', -Infinity) ?? 0, count);
      const unreadableBytes = place.offset < 0 ? Math.min(count, -place.offset) : count - bytes.length;
      const address = `0x${hexDigits(Math.max(place.offset, 0), 4)}`;
      return { address, data: Buffer.from(bytes).toString('base64'), unreadableBytes };
    },
    writeMemory(args) {
      const { emulator } = session.game;
      const [place, data] = [placeOf(args), args.text('data')];
      if (!/^[\w+/-]*={0,2}$/.test(data)) throw new UserError('"data" is not base64. Encode the bytes that way.');
      const room = Math.max(0, spaceSize(emulator.machine, place.space) - place.offset);
      const bytes = Buffer.from(data, 'base64').subarray(0, args.flag('allowPartial') ? room : undefined);
      forwarder.edit(() => emulator.writeMemory(place, bytes));
      return { bytesWritten: bytes.length };
    },
    disassemble: (args) => ({ instructions: disassemble(args) }),
    'sms/searchMemory'(args) {
      const space = args.choice('space', MEMORY_SPACES) ?? 'cpu';
      const { count, offsets } = session.game.emulator.searchMemory(
        space,
        args.text('query'),
        args.flag('narrow') ?? false,
      );
      return { count, matches: offsets.map((offset) => toReference({ space, offset })) };
    },
  };
}
