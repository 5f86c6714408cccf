import { UserError } from '../../base/errors';
import { hexDigits, plural, quoted } from '../../base/format';
import { parseRange } from '../../debugger/expression/range';
import type { Item } from '../../debugger/inspect/item';
import { scopesOf } from '../../debugger/inspect/scopes';
import { readMemory } from '../../debugger/memory';
import type { ArgumentsOf } from '../catalogue';
import { section } from './answer';
import { callerLines, disassemblyLines, newsLines, sourceLines, stopLines, valueLines, whereLine } from './state';
import type { Tool, Workspace } from './workspace';

const ROW_BYTES = 16;
const MAX_DUMP_BYTES = 1024;
const MAX_ITEMS = 80;

function dumpLines({ session }: Workspace, text: string): string[] {
  const { engine } = session.game.emulator;
  const { space, from, to } = parseRange(text, engine.contextAt());
  if (space === 'port' || space === 'vdp-register')
    throw new UserError(`${quoted(text)} is not in memory.`, { remedy: 'Give a label or a range of addresses.' });
  const length = to - from + 1;
  const bytes = readMemory(engine.machine, space, from, Math.min(length, MAX_DUMP_BYTES));
  const rows = Array.from({ length: Math.ceil(bytes.length / ROW_BYTES) }, (_, row) => {
    const digits = Array.from(bytes.subarray(row * ROW_BYTES, (row + 1) * ROW_BYTES), (byte) => hexDigits(byte, 2));
    return `${hexDigits(from + row * ROW_BYTES, 4)}  ${digits.join(' ')}`;
  });
  const heading = length > bytes.length ? `${text}, the first ${plural(bytes.length, 'byte')} of ${length}` : text;
  return section(heading, rows, Infinity);
}

/** A group that has no value of its own shows those of its children. */
function itemLine({ name, value, children }: Item): string {
  return `${name} = ${value || (children?.(0, MAX_ITEMS) ?? []).map((each) => `${each.name}: ${each.value}`).join(', ')}`;
}

function partLines(workspace: Workspace, part: NonNullable<ArgumentsOf<'inspect'>['show']>[number]): string[] {
  if (part === 'source') return [...sourceLines(workspace), ...callerLines(workspace)];
  if (part === 'disassembly') return disassemblyLines(workspace);
  const { engine } = workspace.session.game.emulator;
  const scope = scopesOf(engine, engine.contextAt()).find(({ name }) => name.toLowerCase() === part);
  const lines = section(scope?.name ?? part, scope?.children?.(0, Infinity).map(itemLine) ?? [], MAX_ITEMS);
  return lines.length > 0 ? lines : [`There are no ${part} here.`];
}

export const inspect: Tool<'inspect'> = ({ expressions, memory, show }, { workspace }) => {
  const isInC = !!workspace.session.game.emulator.debugInfo.c;
  const lines =
    expressions || memory || show
      ? [
          whereLine(workspace),
          ...valueLines(workspace, expressions),
          ...(memory ?? []).flatMap((range) => dumpLines(workspace, range)),
          ...(show ?? []).flatMap((part) => partLines(workspace, part)),
        ]
      : [
          ...stopLines(workspace),
          ...(isInC ? partLines(workspace, 'locals') : []),
          ...partLines(workspace, 'variables'),
        ];
  return { text: [...lines, ...newsLines(workspace)].join('\n') };
};
