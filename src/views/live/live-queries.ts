// What the editor asks a session in order to add a live value, or to show one in a hover.
import { orUndefined } from '../../base/errors';
import { hex } from '../../base/format';
import type { Context } from '../../debugger/expression/term';
import { staticItems } from '../../debugger/inspect/c-variables';
import { nameOfRange } from '../../debugger/inspect/data-breakpoints';
import type { Item } from '../../debugger/inspect/item';
import { isVariable, liveItem, withGlobalNames } from '../../debugger/inspect/live-terms';
import { variableItem } from '../../debugger/inspect/variables';
import type { MemoryPlace } from '../../debugger/memory';
import type { Session } from '../../session/session';
import type { SourceLine } from '../../symbols/line-map';

export type ShownValue = Pick<Item, 'name' | 'value' | 'type'>;

const NUMBER_SIZES = [1, 2, 4];

function contextOf({ game: { emulator } }: Session): Context {
  return { machine: emulator.machine, info: emulator.debugInfo };
}

/** Names mean what they do on a line of the source that the user sees. */
function contextAt(session: Session, at: SourceLine): Context {
  const context = contextOf(session);
  const { lines, c } = context.info;
  const built = session.sourceMap.view().toBuild(at, context.info);
  const file = built.kind === 'line' ? lines.findFile(built.file) : undefined;
  if (built.kind !== 'line' || file === undefined) return context;
  const near = lines.codeFrom(file, built.line)?.sites[0].emission.romOffset;
  const isAboveFunction = (c?.functionAt(near ?? -1)?.source?.firstLine ?? 0) > built.line;
  return isAboveFunction ? context : { ...context, near };
}

/** `at` is where the text is in the source. Without it, the text is from the Variables or the Watch view. */
export function liveExpression(session: Session, text: string, at?: SourceLine): string {
  return withGlobalNames(text, at ? contextAt(session, at) : session.game.emulator.engine.contextAt());
}

/** Undefined unless the text is a variable, in a file of this program. */
export function liveHover(session: Session, text: string, at: SourceLine): ShownValue | undefined {
  const { emulator } = session.game;
  const files = [...session.sourceMap.build.files, ...(emulator.program.inputs ?? [])];
  if (emulator.isSearching || !files.some((file) => session.host.files.isSame(file, at.file))) return undefined;
  return orUndefined(() => {
    const [name, context] = [liveExpression(session, text, at), contextOf(session)];
    if (!isVariable(name, context)) return undefined;
    const { value, type } = liveItem(name, context);
    return { name, value, type };
  });
}

/** The number that a byte belongs to, by its name if it has one. */
export function liveExpressionOfByte(session: Session, { space, offset }: MemoryPlace): string {
  for (const size of NUMBER_SIZES) {
    for (let from = offset; from > offset - size; from--) {
      const name = nameOfRange({ space, from, to: from + size - 1 }, contextOf(session));
      if (name) return name;
    }
  }
  return `${space === 'cpu' ? '' : `${space}@`}@${hex(offset, 4)}`;
}

export function liveVariables(session: Session): ShownValue[] {
  const context = contextOf(session);
  const { c, variables } = context.info;
  const items = c ? staticItems(context) : variables.map((place) => variableItem(context, place));
  return items.map(({ name, expression = name, value, type }) => ({ name: expression, value, type }));
}
