// What a reload has changed that the user did not ask for.
import { hex } from '../../base/format';
import type { DebugInfo } from '../../symbols/debug-info';
import type { SourceLine } from '../../symbols/line-map';
import { CodeLocator } from '../code/locator';
import type { Edit } from '../edits';
import { describeAddress } from '../expression/range';
import type { Timeline } from '../history/timeline';
import { RAM_START } from '../memory';
import { describeLine, type Rebuild } from './relocation';
import type { Emission } from '../../symbols/debug-data';

const MAX_NAMED = 3;

/** What the edits are that a patch has built into the start of a history. A later replay drops them too. */
const keptByPatch = new WeakMap<Timeline, string[]>();

function targetOf(edit: Edit, info: DebugInfo): string {
  if (edit.kind === 'register') return edit.name.toUpperCase();
  if (edit.kind === 'bank') return `the bank in slot ${edit.slot}`;
  if (edit.kind === 'vdp-register') return describeAddress('vdp-register', edit.index);
  const { space, offset } = edit;
  if (space === 'vram' || space === 'cram' || space === 'rom') return space.toUpperCase();
  const address = space === 'ram' ? hex(RAM_START + offset, 4) : describeAddress(space, offset);
  return info.describe(space, offset)?.replace(/\+\d+$/, '') ?? address;
}

const appliedToSource = new WeakSet<object>();

/** The next build has the edits of video memory so far, so its reload need not say that they were dropped. */
export function noteVideoEditsApplied({ log }: Timeline): void {
  for (const { change } of log.events.slice(0, log.played))
    if (change.kind === 'byte' && (change.space === 'vram' || change.space === 'cram')) appliedToSource.add(change);
}

/** `patched` is the new history, if it is a patch's. That keeps the edits made so far, except those to the ROM. */
export function droppedEditsNote(old: Timeline, info: DebugInfo, patched?: Timeline): string | undefined {
  const dropped = new Set<string>();
  const kept = new Set(keptByPatch.get(old));
  old.log.events.forEach(({ change }, index) => {
    if (change.kind === 'input' || change.isFrozen || (change.isScripted && old.startScript)) return;
    if (appliedToSource.has(change)) return;
    const isInState = index < old.log.played && !(change.kind === 'byte' && change.space === 'rom');
    (isInState ? kept : dropped).add(targetOf(change, info));
  });
  if (patched) keptByPatch.set(patched, [...kept]);
  const names = patched ? [...dropped] : [...new Set([...kept, ...dropped])];
  if (names.length === 0) return undefined;
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
  return `The edits that you made in the debugger were dropped: ${names.slice(0, MAX_NAMED).join(', ')}${more}.`;
}

/** In a library that C has called, it is the line of C. */
export function lineOfStop({ machine, stack }: Timeline, info: DebugInfo): Emission | undefined {
  const locator = new CodeLocator(machine, info);
  return locator.emissionAt(locator.callerInC(locator.here, stack.active));
}

export function movedStopNote(old: Timeline, now: Timeline, rebuild: Rebuild): string | undefined {
  const [from, to] = [lineOfStop(old, rebuild.before), lineOfStop(now, rebuild.after)];
  const line = from && rebuild.lineAfter(from);
  const [oldPc, pc] = [old, now].map(({ machine }) => machine.cpu.state.pc);
  if (from ? to?.file === from.file && to.line === line : !to && pc === oldPc) return undefined;
  const place = (source: SourceLine | undefined, address: number): string =>
    source ? describeLine(source) : hex(address, 4);
  const cause =
    from && line === undefined
      ? 'that line is gone'
      : old.atFrameStart || !from
        ? 'the new build is there when this frame begins'
        : 'the new build does not reach that line in this frame';
  return `The stop has moved from ${place(from && { ...from, line: line ?? from.line }, oldPc)} to ${place(to, pc)}: ${cause}.`;
}
