// The parts of the answers that describe a stopped game.
import { attempt, UserError } from '../../base/errors';
import { hexDigits } from '../../base/format';
import { Listing } from '../../debugger/code/listing';
import type { Stop } from '../../debugger/engine';
import { registerItems } from '../../debugger/inspect/cpu';
import { evaluate } from '../../debugger/inspect/evaluate';
import { linesOf, section } from './answer';
import type { Workspace } from './workspace';

const CONTEXT_LINES = 4;
const DISASSEMBLED_BYTES = 24;
const MAIN_REGISTERS = ['A', 'Flags', 'BC', 'DE', 'HL', 'IX', 'IY', 'SP'];

export function whereLine(workspace: Workspace): string {
  const { game, stack } = workspace.session;
  const { machine, timeline } = game.emulator;
  const past = timeline.inPast ? ` This is the past: the present is in frame ${timeline.present.frame}.` : '';
  return `At ${workspace.describePlace(stack[0])}, frame ${machine.frame}, scanline ${machine.scanline}.${past}`;
}

export function disassemblyLines({ session }: Workspace): string[] {
  const { machine, info, locator } = session.game.emulator.engine;
  const { here } = locator;
  const rows = new Listing(machine, info, here).rows(
    here.address,
    Math.min(here.address + DISASSEMBLED_BYTES, 0x10000),
  );
  return rows.map(({ address, label, text }, index) => {
    return `${index === 0 ? '>' : ' '} ${hexDigits(address, 4)}  ${label ? `${label}: ` : ''}${text}`;
  });
}

/** As the source was built. Code that has none is disassembled. */
export function sourceLines(workspace: Workspace): string[] {
  const { game, stack } = workspace.session;
  const [{ file, line = 0 }] = stack;
  const text = file && game.context.sourceMap.build.textOf(file);
  if (!text) return disassemblyLines(workspace);
  const first = Math.max(1, line - CONTEXT_LINES);
  return linesOf(text)
    .slice(first - 1, line + CONTEXT_LINES)
    .map((each, index) => `${first + index === line ? '>' : ' '} ${first + index}  ${each}`.trimEnd());
}

export function callerLines(workspace: Workspace): string[] {
  const callers = workspace.session.stack.slice(1).map((place) => workspace.describePlace(place));
  return section('Called from', callers, 12);
}

export function stopLines(workspace: Workspace, stop?: Stop): string[] {
  const cause = stop?.hits?.[0].text;
  const registers = registerItems(workspace.session.game.emulator.engine.contextAt())
    .filter(({ name }) => MAIN_REGISTERS.includes(name))
    .map(({ name, value }) => `${name} = ${value}`);
  return [
    ...(cause ? [`Stopped on ${cause}.`] : []),
    ...(stop?.note ? [stop.note] : []),
    whereLine(workspace),
    ...sourceLines(workspace),
    ...callerLines(workspace),
    registers.join(', '),
  ];
}

/** A mistake in one expression does not hide the values of the others. */
export function valueLines({ session }: Workspace, expressions: string[] = []): string[] {
  const context = session.game.emulator.engine.contextAt();
  return expressions.map((text) => {
    const item = attempt(() => evaluate(text, context));
    return item instanceof UserError ? `${text}: ${item.message}` : `${text} = ${item.value}`;
  });
}

/** What the program has printed since the last answer, and the new warnings. */
export function newsLines(workspace: Workspace): string[] {
  const { session } = workspace;
  const lines = [
    ...section("The program's messages", linesOf(session.messages), 30),
    ...section('Warnings', [...session.warnings], 8),
    ...(workspace.isStale ? ['A file has changed since this game was built. Call play to run the new build.'] : []),
  ];
  session.messages = '';
  session.warnings.clear();
  return lines;
}
