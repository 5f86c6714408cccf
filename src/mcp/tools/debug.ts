import { UserError } from '../../base/errors';
import { plural } from '../../base/format';
import type { BreakpointSpec } from '../../debugger/breakpoints/breakpoint';
import type { Motion, Stop } from '../../debugger/engine';
import { DEFAULT_WITHIN } from '../../debugger/script/commands';
import type { ArgumentsOf } from '../catalogue';
import { newsLines, stopLines, valueLines } from './state';
import type { Tool, Workspace } from './workspace';

const MOTIONS: Record<Exclude<ArgumentsOf<'debug'>['action'], 'go-to-frame'>, Motion> = {
  continue: { kind: 'continue' },
  'step-over': { kind: 'step', step: { direction: 'over', byLine: true } },
  'step-into': { kind: 'step', step: { direction: 'into', byLine: true } },
  'step-out': { kind: 'step', step: { direction: 'out', byLine: true } },
  'step-frame': { kind: 'frame' },
  'step-back': { kind: 'step back', step: { direction: 'over', byLine: true } },
  'reverse-continue': { kind: 'reverse' },
};

/** `main.asm:92`, or what a function breakpoint takes, and then perhaps ` if CONDITION`. */
function parseBreakpoint(workspace: Workspace, text: string): BreakpointSpec {
  const [, place, condition] = /^(.*?)(?:\s+if\s+(.*))?$/s.exec(text.trim())!;
  const [, file, line] = /^(.*\.\w+):(\d+)$/s.exec(place) ?? [];
  if (!file) return { target: { kind: 'text', text: place }, condition };
  return { target: { kind: 'line', file: workspace.resolve(file), line: Number(line) }, condition };
}

/** Without a list, the old ones stay. */
export function setBreakpoints(workspace: Workspace, texts: string[] | undefined): void {
  if (texts) workspace.session.setBreakpoints(texts.map((text) => parseBreakpoint(workspace, text)));
}

export const debug: Tool<'debug'> = async (args, { workspace, signal }) => {
  const { action, count = 1, within = DEFAULT_WITHIN, frame } = args;
  const { session } = workspace;
  setBreakpoints(workspace, args.breakpoints);
  let stop: Stop | undefined;
  if (action === 'go-to-frame') {
    if (frame === undefined) throw new UserError('go-to-frame needs "frame".');
    session.game.player.goToFrame(frame);
  } else {
    const expected = action.endsWith('continue') ? 'hit' : 'step';
    for (let done = 0; done < count && (!stop || (stop.reason === expected && !stop.note)); done++)
      stop = await session.move(MOTIONS[action], signal, within);
  }
  const lines = [
    ...(stop?.reason === 'pause' ? [`Nothing stopped the game within ${plural(within, 'frame')}.`] : []),
    ...(stop?.reason === 'hit' && !stop.hits?.[0].text ? ['Stopped on a breakpoint.'] : []),
    ...stopLines(workspace, stop),
    ...valueLines(workspace, args.expressions),
    ...newsLines(workspace),
  ];
  return { text: lines.join('\n') };
};

export const lastWrite: Tool<'last_write'> = async ({ range, count = 1, expressions }, { workspace, signal }) => {
  const { session } = workspace;
  const writes: string[] = [];
  while (writes.length < count) {
    const { hits } = await session.move({ kind: 'last write', range }, signal);
    if (!hits) break;
    const place = workspace.describePlace(session.stack[0]);
    writes.push(`Frame ${session.game.emulator.machine.frame}, ${place}: ${hits[0].text}.`);
  }
  if (writes.length === 0) return { text: `The program has not written to ${range} before this moment.` };
  const lines = [
    ...writes,
    ...(writes.length < count ? ['There is no earlier write.'] : []),
    `The game is now just before ${writes.length > 1 ? 'the earliest of these writes' : 'that write'}.`,
    ...stopLines(workspace),
    ...valueLines(workspace, expressions),
    ...newsLines(workspace),
  ];
  return { text: lines.join('\n') };
};
