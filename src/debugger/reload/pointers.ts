import { hex } from '../../base/format';
import { Machine } from '../../core/machine';
import { AnalysisReplica, Replica } from '../history/replica';
import { applyEdit, numberEdits, registerEdit, type Edit } from '../edits';
import type { Timeline } from '../history/timeline';
import { RAM_START, readNumber } from '../memory';
import { POINTER_PAIRS, readRegister, halvesOf } from '../registers';
import { AddressTracker, STACK_BYTES, StackUse } from './address-tracker';
import type { Layout, Roms } from './layout';
import { UnsafePatch, type Rebuild } from './relocation';
import { StaleAddresses, type StaleAddress } from './stale-addresses';

/** This many frames are replayed, which limits the time that a patch takes. What is older is judged by its value. */
const TRACKED_FRAMES = 1200;
const TRIAL_FRAMES = 8;
const COMPARED = [...POINTER_PAIRS, 'af', "af'", 'sp', 'pc', 'i'];

const mayHoldOldAddress = (holder: string, { name }: StaleAddress): UnsafePatch =>
  new UnsafePatch(`${holder} may point at ${name}, which has moved`);

const variableTest =
  ({ before: { variables } }: Rebuild) =>
  (offset: number): boolean =>
    variables.some((place) => place.space === 'ram' && offset >= place.offset && offset < place.offset + place.size);

function* track(
  timeline: Timeline,
  stale: StaleAddresses,
  layout: Layout,
  rebuild: Rebuild,
): Generator<number, AddressTracker> {
  const { machine, log } = timeline;
  const replica = new AnalysisReplica(timeline);
  replica.goToCheckpoint('frame', machine.frame - TRACKED_FRAMES);
  const tracker = replica.run.add(new AddressTracker(replica.run, stale, layout));
  replica.log.onEdit = (edit) => tracker.edited(edit, replica.run.machine);
  const began = replica.machine.cycles;
  if (began > 0) tracker.suspectByValue(variableTest(rebuild));
  while (replica.machine.cycles < machine.cycles) {
    replica.advance(machine.cycles);
    yield (replica.machine.cycles - began) / (machine.cycles - began);
  }
  // The replica stops short of the edits of this very moment.
  for (const { cycles, change } of log.events.slice(0, log.played))
    if (cycles === machine.cycles && change.kind !== 'input') tracker.edited(change, machine);
  return tracker;
}

function afterTrial(machine: Machine, edits: Edit[]): Machine {
  const { machine: copy, loop } = new Replica(machine.config, []);
  copy.restore(machine.snapshot());
  for (const edit of edits) applyEdit(copy, edit);
  for (let frame = 0; frame < TRIAL_FRAMES; frame++) loop.run([]);
  return copy;
}

/** Whether the old build plays on in the same way after these edits. A key of `moves` may live on as its value. */
function hasNoEffect(machine: Machine, edits: Edit[], moves: Map<number, number>, rebuild: Rebuild): boolean {
  if (edits.length === 0) return true;
  const [plain, edited] = [[], edits].map((each) => afterTrial(machine, each));
  const agree = (read: (each: Machine) => number): boolean =>
    read(edited) === read(plain) || read(edited) === moves.get(read(plain));
  const { sp } = plain.cpu.state;
  const mask = plain.memory('ram').length - 1;
  const isHarmless = (at: number): boolean => {
    if (variableTest(rebuild)(at)) return false;
    const above = (at - sp) & mask;
    const word = { space: 'cpu', offset: sp + (above & ~1) } as const;
    return above > mask - STACK_BYTES || (above < STACK_BYTES && agree((each) => readNumber(each, word, 2)));
  };
  return (
    COMPARED.every((name) => agree((each) => readRegister(each, name))) &&
    plain.cycles === edited.cycles &&
    (['ram', 'sram', 'vram', 'cram'] as const).every((space) => {
      const other = edited.memory(space);
      return plain.memory(space).every((byte, at) => byte === other[at] || (space === 'ram' && isHarmless(at)));
    })
  );
}

/** Gives the words on the stack that hold a stale address, and refuses one anywhere else in memory. */
function staleOnStack({ machine, stack }: Timeline, tracker: AddressTracker, { before }: Rebuild): Set<number> {
  const { sp } = machine.cpu.state;
  const ramSize = machine.memory('ram').length;
  // These are moved with their calls.
  const returnCells = new Set(stack.calls.flatMap(({ slot }) => [tracker.cellAt(slot), tracker.cellAt(slot + 1)]));
  const words = new Set<number>();
  tracker.memory.forEach((stale, cell) => {
    if (!stale || returnCells.has(cell)) return;
    const above = cell < ramSize ? (cell - sp) & (ramSize - 1) : Infinity;
    const use = tracker.stackUse[cell];
    if (use === StackUse.Popped && above >= STACK_BYTES) return;
    if (use === StackUse.Pushed && above < STACK_BYTES) return void words.add(sp + (above & ~1));
    const name =
      cell < ramSize
        ? (before.describe('ram', cell) ?? `RAM at ${hex(RAM_START + cell, 4)}`)
        : (before.describe('sram', cell - ramSize) ?? 'cartridge RAM');
    throw mayHoldOldAddress(name, stale);
  });
  return words;
}

/**
 * Shows that the game holds no address that the new ROM has changed, or throws `UnsafePatch`. Only a register or a
 * word on the stack that is no longer used, such as HL after a copy, is allowed. Gives the edits that move those.
 */
export function* pointerEdits(
  timeline: Timeline,
  layout: Layout,
  roms: Roms,
  rebuild: Rebuild,
): Generator<number, Edit[]> {
  const { machine } = timeline;
  const addresses = new StaleAddresses(layout, roms, rebuild);
  if (addresses.isEmpty) return [];
  const tracker = yield* track(timeline, addresses, layout, rebuild);
  const onStack = staleOnStack(timeline, tracker, rebuild);
  if (tracker.inVideo) throw mayHoldOldAddress('video memory', tracker.inVideo);
  const inSp = tracker.inRegister('spl') ?? tracker.inRegister('sph');
  if (inSp) throw mayHoldOldAddress('SP', inSp);

  const moves = new Map<number, number>();
  const edits: Edit[] = [];
  let unsafe: UnsafePatch | undefined;
  const move = (
    holder: string,
    value: number,
    [low, high]: (StaleAddress | undefined)[],
    assign: (value: number) => Edit[],
  ): boolean => {
    const moved = low?.label && low.label === high?.label ? layout.relocated(value, low.label) : undefined;
    if (!low || moved === undefined) return false;
    moves.set(value, moved);
    edits.push(...assign(moved));
    unsafe ??= mayHoldOldAddress(holder, low);
    return true;
  };
  const mustBeDead = (name: string, holder: string): void => {
    const stale = tracker.inRegister(name);
    const isDead = (flip: number): boolean =>
      hasNoEffect(machine, [registerEdit(name, readRegister(machine, name) ^ flip)], new Map(), rebuild);
    if (stale && ![0x01, 0xff].every(isDead)) throw mayHoldOldAddress(holder.toUpperCase(), stale);
  };
  for (const offset of onStack) {
    const word = { space: 'cpu', offset } as const;
    const halves = [offset, offset + 1].map((address) => tracker.memory[tracker.cellAt(address)]);
    if (!move('the stack', readNumber(machine, word, 2), halves, (value) => numberEdits(machine, word, 2, value)))
      throw mayHoldOldAddress('the stack', (halves[0] ?? halves[1])!);
  }
  for (const pair of POINTER_PAIRS) {
    const halves = halvesOf(pair).map((half) => tracker.inRegister(half));
    if (move(pair.toUpperCase(), readRegister(machine, pair), halves, (value) => [registerEdit(pair, value)])) continue;
    for (const half of halvesOf(pair)) mustBeDead(half, pair);
  }
  for (const name of ['a', "a'", 'i']) mustBeDead(name, name);
  if (unsafe && !hasNoEffect(machine, edits, moves, rebuild)) throw unsafe;
  return edits;
}
