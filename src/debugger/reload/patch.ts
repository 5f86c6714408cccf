import { hex } from '../../base/format';
import type { Machine } from '../../core/machine';
import type { Emission } from '../../symbols/debug-data';
import { bankOf, type DebugInfo, type Place } from '../../symbols/debug-info';
import type { Call } from '../call-stack';
import { CodeLocator, type CodePoint } from '../code/locator';
import { applyEdit, numberEdits } from '../edits';
import { Timeline } from '../history/timeline';
import { readNumber } from '../memory';
import { Layout } from './layout';
import { pointerEdits } from './pointers';
import { counterpartOf, describeLine, UnsafePatch, type Rebuild } from './relocation';
import { withLaterInput } from './replay';
import { opcodeIn } from './stale-addresses';

/** Code with no source stays where it is if this many bytes on each side of it are unchanged. */
const UNCHANGED_REACH = 16;

function checkConsole({ config: before }: Machine, { config: after }: Machine): void {
  const keys = ['model', 'region', 'japanese', 'mapper', 'controller', 'fm'] as const;
  const changed = keys.find((key) => before[key] !== after[key]);
  if (changed) throw new UnsafePatch(`the console's ${changed} has changed`);
}

/** Members are included, so that a change inside a structure counts too. */
function ramPlaces(info: DebugInfo): Place[] {
  return [...info.labelsIn('ram', 0, Infinity), ...info.labelsIn('sram', 0, Infinity)];
}

function checkRamLayout({ before, after }: Rebuild): void {
  for (const place of ramPlaces(before)) {
    const now = after.placesNamed(place.name);
    if (
      now.length > 0 &&
      !now.some(({ space, offset, size }) => space === place.space && offset === place.offset && size === place.size)
    ) {
      throw new UnsafePatch(`the RAM layout has changed: ${place.name} has moved or changed its size`);
    }
  }
  // The code that would have given it a value has run already.
  const isVariable = (place: Place): boolean => !!place.type || !('value' in place);
  const added = ramPlaces(after).find((place) => isVariable(place) && before.placesNamed(place.name).length === 0);
  if (added) throw new UnsafePatch(`the RAM layout has changed: ${added.name} is new`);
  // A structure may be laid over plain bytes, and then only its members' offsets tell.
  for (const { name, value, member } of before.constants.values()) {
    if (member && (after.constants.get(name)?.value ?? value) !== value)
      throw new UnsafePatch(`a structure has changed: ${name} has moved`);
  }
}

/** The mapper would go on showing the old bank. */
function checkBanks({ banks }: Machine, { movedLabels }: Layout, { after }: Rebuild): void {
  for (const { name, offset } of movedLabels) {
    const now = after.placesNamed(name);
    if (banks.includes(bankOf(offset)) && now.length > 0 && !now.some((each) => bankOf(each.offset) === bankOf(offset)))
      throw new UnsafePatch(`${name} is paged in, and has moved to another bank`);
  }
}

/** What the routine has pushed and exchanged before an instruction, reading it from the top. */
function savedBefore(emission: Emission, start: number, { lines }: DebugInfo, rom: Uint8Array): string {
  const saved: string[] = [];
  for (const { romOffset } of lines.code) {
    const syntax = romOffset >= start && romOffset < emission.romOffset ? opcodeIn(rom, romOffset).syntax : '';
    const last = saved.at(-1);
    if (syntax.startsWith('pop') ? last?.startsWith('push') : /^(exx|ex af)/.test(syntax) && last === syntax)
      saved.pop();
    else if (/^(push|pop|exx|ex af|(inc|dec) sp)/.test(syntax)) saved.push(syntax);
  }
  return saved.join();
}

/** If the new code has an extra `push` before this point, its `pop` would unbalance the stack. */
function savesTheSame(old: Emission, now: Emission, machines: Machine[], { before, after }: Rebuild): boolean {
  const routine = before.routineAt(old.romOffset);
  const sameName = routine && after.placesNamed(routine.name).findLast(({ offset }) => offset <= now.romOffset);
  const start = (sameName ?? after.routineAt(now.romOffset))?.offset ?? 0;
  const [oldRom, newRom] = machines.map(({ config }) => config.rom);
  return savedBefore(old, routine?.offset ?? 0, before, oldRom) === savedBefore(now, start, after, newRom);
}

/** How far the instruction at a point has moved, and its length now if that is known. */
function movement(point: CodePoint, old: Machine, now: Machine, rebuild: Rebuild): { by: number; size?: number } {
  const { address, offset } = point;
  if (offset < 0) return { by: 0 };
  const isUnchanged = (from: number, to: number): boolean =>
    old.config.rom.subarray(from, to).every((byte, at) => byte === now.config.rom[from + at]);
  // A compiler may give a changed function other registers and another frame, so no line of it is the same place.
  const inC = rebuild.before.c?.functionAt(offset);
  if (inC) {
    if (isUnchanged(inC.romOffset, inC.romOffset + inC.size)) return { by: 0 };
    throw new UnsafePatch(`the C function ${inC.name} is in use, and its code has changed or moved`);
  }
  const emission = rebuild.before.lines.at(offset);
  if (!emission) {
    if (isUnchanged(Math.max(0, offset - UNCHANGED_REACH), offset + UNCHANGED_REACH)) return { by: 0 };
    throw new UnsafePatch(`the code at ${hex(address, 4)} is in use, has changed, and has no source lines to follow`);
  }
  const where = describeLine(emission);
  const counterpart = counterpartOf(emission, rebuild);
  if (!counterpart) throw new UnsafePatch(`the line ${where} is in use, and is no longer there`);
  if (bankOf(counterpart.romOffset) !== bankOf(offset)) {
    throw new UnsafePatch(`the line ${where} is in use, and has moved to another bank`);
  }
  if (counterpart.address - emission.address !== counterpart.romOffset - emission.romOffset)
    throw new UnsafePatch(`the line ${where} is in use, and has moved to another slot`);
  if (!savesTheSame(emission, counterpart, [old, now], rebuild))
    throw new UnsafePatch(
      `the line ${where} is in use, and what its routine pushes or exchanges before it has changed`,
    );
  return { by: counterpart.romOffset - emission.romOffset, size: counterpart.size };
}

/**
 * Carries the running game over to `machine`, which holds the new ROM: RAM and VRAM stay, and PC and the return
 * addresses go to the same source lines. History begins again there. Throws `UnsafePatch` unless that is shown to be safe.
 */
export function* patched(timeline: Timeline, machine: Machine, rebuild: Rebuild): Generator<number, Timeline> {
  const old = timeline.machine;
  checkConsole(old, machine);
  checkRamLayout(rebuild);
  const roms = { before: old.config.rom, after: machine.config.rom };
  const layout = new Layout(roms, rebuild);
  checkBanks(old, layout, rebuild);
  machine.restore(old.snapshot());
  machine.picture.pixels.set(old.picture.pixels);
  machine.cpu.state.pc += movement(new CodeLocator(old, rebuild.before).here, old, machine, rebuild).by;

  const calls = timeline.stack.calls.map((call): Call => {
    const slot = { space: 'cpu', offset: call.slot } as const;
    if (call.releasedAt >= 0 || readNumber(old, slot, 2) !== call.returnAddress) {
      throw new UnsafePatch('a routine is changing its own return address');
    }
    const { by, size } = movement({ address: call.from, offset: call.fromOffset }, old, machine, rebuild);
    const from = call.from + by;
    const returnAddress = call.kind === 'call' && size ? from + size : call.returnAddress + by;
    for (const edit of numberEdits(machine, slot, 2, returnAddress)) applyEdit(machine, edit);
    return { ...call, from, fromOffset: call.fromOffset + by, returnAddress };
  });
  for (const edit of yield* pointerEdits(timeline, layout, roms, rebuild)) applyEdit(machine, edit);
  return yield* withLaterInput(timeline, new Timeline(machine, { calls, earlier: timeline }), rebuild.after);
}
