import { UserError } from '../../src/base/errors';
import type { ConsoleOptions } from '../../src/core/config';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { SessionEvents } from '../../src/session/events';
import type { Session } from '../../src/session/session';
import { host } from '../support/host';

const LABELS = {
  ram: [
    { name: 'Counter', offset: 0, size: 1 },
    { name: 'Buffer', offset: 0x300, size: 0x200 },
  ],
  rom: [
    { name: 'InBank2', offset: 0x8010, size: 4 },
    { name: 'InBank3', offset: 0xc020, size: 4 },
  ],
  sram: [],
};

/** A real console in a session that only records what it is asked. The program counts at $C000 for ever. */
export function fakeSession(options: ConsoleOptions = {}) {
  const rom = new Uint8Array(0x10000);
  rom.set([0xf3, 0x21, 0x00, 0xc0, 0x34, 0x18, 0xfd]); // di; ld hl,$c000; -: inc (hl); jr -
  rom.fill(0x33, 0xc000);
  const machine = new Machine(configure(rom, options, { cartridge: options.model === 'gg' ? 'gg' : 'sms' }));
  const events = new SessionEvents();
  const calls: unknown[][] = [];
  const recording = (names: string) =>
    Object.fromEntries(names.split(' ').map((name) => [name, (...args) => void calls.push([name, ...args])]));
  const emulator = {
    ...recording('setButtons setPointer'),
    machine,
    program: { romPath: '/games/test.sms' },
    history: { first: 0, last: 100 },
    isSearching: false,
    debugInfo: {
      labelsIn: (space, from, to) => LABELS[space].filter(({ offset }) => offset >= from && offset < to),
    },
    writeMemory({ space, offset }, [value]) {
      const place = space === 'cpu' ? machine.locate(offset) : { space, offset };
      machine.patch(place.space, place.offset, value);
    },
    locate(name) {
      if (name === 'de') return { space: 'cpu', offset: 0x1234 };
      throw new UserError(`'${name}' is unknown.`);
    },
  };
  const player = {
    ...recording('setRewinding scrub pause move setSpeed setBorder'),
    status: { name: 'test', running: true, speed: 1, border: false },
  };
  const game: any = { ...recording('reset saveState loadState'), context: { host, events }, emulator, player };
  return { session: { host, events, game } as Session, game, player, machine, calls };
}
