import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { attempt, UserError } from '../../base/errors';
import { CHECK_IDS, isCheckId } from '../../core/checks';
import type { Breakpoint, BreakpointSpec } from '../../debugger/breakpoints/breakpoint';
import type { GroupSource } from '../../debugger/breakpoints/breakpoint-set';
import { parseCheckCondition } from '../../debugger/breakpoints/check-condition';
import { lineIn } from '../../debugger/breakpoints/matching';
import type { Target } from '../../debugger/breakpoints/triggers';
import type { SourceView } from '../../debugger/source/source-map';
import { fromCodeReference } from '../memory-reference';
import type { Connection, Handlers } from './handlers';
import type { ClientSource, Conditions } from '../request-schemas';

const HARDWARE_FILTER = 'hardware';

export const EXCEPTION_FILTERS: Dap.ExceptionBreakpointsFilter[] = [
  {
    filter: 'interrupt',
    label: 'Interrupts',
    description: 'Stop on entering the handler of a frame or line interrupt.',
    supportsCondition: true,
    conditionDescription: 'scanline < 192',
  },
  {
    filter: 'nmi',
    label: 'Pause Button (NMI)',
    description: 'Stop on entering the NMI handler.',
    supportsCondition: true,
  },
  {
    filter: HARDWARE_FILTER,
    label: 'Hardware Faults',
    description: `Stop at the instruction that a hardware check blames. The condition chooses among: ${CHECK_IDS.join(', ')}.`,
    supportsCondition: true,
    conditionDescription: 'write-to-rom, stack-overflow if frame > 100',
  },
];

/** The warning that each breakpoint last put in the Debug Console. */
const printedWarnings = new WeakMap<Breakpoint, string>();

/** An editor shows a verified breakpoint's message only in a hover, so it is also printed once. */
function reportWarning(breakpoint: Breakpoint, { server }: Connection): string | undefined {
  const warning = [...breakpoint.warnings].join(' ');
  if (warning && printedWarnings.get(breakpoint) !== warning)
    server.send('output', { category: 'console', output: `Warning, in a breakpoint: ${warning}\n` });
  printedWarnings.set(breakpoint, warning);
  return warning || undefined;
}

/** The line that the client was last given for each breakpoint. */
const knownLines = new WeakMap<Breakpoint, number | undefined>();

function shownLine({ spec, trigger }: Breakpoint, view: SourceView): number | undefined {
  if (spec.target.kind === 'line' && !trigger) return lineIn(view.shown(spec.target.file), spec);
  return trigger?.kind === 'code' && trigger.source ? view.fromBuild(trigger.source).line : undefined;
}

/** Those that are no longer on the line where the client has them. */
export function movedBreakpoints({ session }: Connection): Breakpoint[] {
  const view = session.sourceMap.view();
  return session.breakpoints.all.filter((each) => shownLine(each, view) !== knownLines.get(each));
}

export function toDapBreakpoints(breakpoints: Breakpoint[], connection: Connection): Dap.Breakpoint[] {
  const { session, sources } = connection;
  const view = session.sourceMap.view();
  return breakpoints.map((breakpoint) => {
    const { id, trigger, error, spec } = breakpoint;
    const line = shownLine(breakpoint, view);
    const hasMoved = spec.target.kind === 'line' && line !== spec.target.line;
    const place = line !== undefined && (trigger || hasMoved) && { line: sources.clientLine(line) };
    knownLines.set(breakpoint, line);
    if (trigger) return { id, verified: true, message: reportWarning(breakpoint, connection), ...place };
    return {
      id,
      verified: false,
      message: error?.message,
      reason: session.isLaunched ? 'failed' : 'pending',
      ...place,
    };
  });
}

type LineBreakpoint = Conditions & { line: number };

const ACCESS_KINDS = { read: 'read', write: 'write', readWrite: 'access' } as const;

function specOf({ condition, hitCondition, logMessage }: Conditions, target: Target): BreakpointSpec {
  return { target, condition, hitCondition, logMessage };
}

/** A check's id is a filter too, though it is not listed. */
function filterSpec(filter: string, conditions: Conditions = {}): BreakpointSpec {
  if (filter === 'interrupt' || filter === 'nmi')
    return specOf(conditions, { kind: 'interrupt', nmi: filter === 'nmi' });
  if (isCheckId(filter)) return specOf(conditions, { kind: 'check', ids: [filter] });
  const chosen =
    filter === HARDWARE_FILTER
      ? attempt(() => parseCheckCondition(conditions.condition))
      : new UserError(`There is no filter '${filter}'. Use interrupt, nmi, hardware or a hardware check's id.`);
  if (chosen instanceof UserError) return { target: { kind: 'refused', error: chosen } };
  return specOf({ ...conditions, condition: chosen.condition }, { kind: 'check', ids: chosen.ids });
}

export function breakpointHandlers(connection: Connection): Handlers {
  const { session, sources } = connection;
  const replace = (
    group: string,
    specs: BreakpointSpec[],
    source?: GroupSource,
  ): { breakpoints: Dap.Breakpoint[] } => ({
    breakpoints: toDapBreakpoints(session.breakpoints.replace(group, specs, source), connection),
  });
  const replaceAll = <T extends Conditions>(group: string, wanted: T[], targetOf: (each: T) => Target): object =>
    replace(
      group,
      wanted.map((each) => specOf(each, targetOf(each))),
    );

  function inDisassembly(source: ClientSource, wanted: LineBreakpoint[]): object {
    const found = wanted.map((each) => sources.disassemblyRow(source, sources.lineFrom(each.line)));
    const reason = sources.isAsBuilt(source)
      ? 'This is a copy of the file as it was built. Set the breakpoint in the file itself.'
      : 'This disassembly is from an earlier run.';
    const specs = found.map((place, index) => {
      if (!place) return specOf(wanted[index], { kind: 'refused', error: new UserError(reason) });
      const { address, offset } = place.row;
      return specOf(wanted[index], {
        kind: 'address',
        place: offset < 0 ? { space: 'cpu', offset: address } : { space: 'rom', offset },
      });
    });
    const { breakpoints } = replace(`disassembly ${source.sourceReference}`, specs);
    return {
      breakpoints: breakpoints.map((each, index) => ({
        ...each,
        line: found[index] && sources.clientLine(found[index].line),
      })),
    };
  }

  function instructionTarget(reference: string, offset: number): Target {
    try {
      const place = fromCodeReference(reference, offset);
      // We name code by its plain address only where that is its ROM offset too, so it means that bank.
      const unpaged =
        session.isLaunched &&
        place.space === 'cpu' &&
        session.game.emulator.machine.romOffsetAt(place.offset & 0xffff) === place.offset;
      return { kind: 'address', place: unpaged ? { ...place, space: 'rom' } : place };
    } catch (error) {
      if (error instanceof UserError) return { kind: 'refused', error };
      throw error;
    }
  }

  return {
    setBreakpoints({ source, breakpoints, lines, sourceModified }) {
      // Older clients give only `lines`.
      const wanted: LineBreakpoint[] = breakpoints ?? lines.map((line) => ({ line }));
      if (source.sourceReference) return inDisassembly(source, wanted);
      const file = sources.pathFrom(source);
      const specs = wanted.map((each) => specOf(each, { kind: 'line', file, line: sources.lineFrom(each.line) }));
      const mayBeStale = !sourceModified && !session.sourceMap.isInEditor(file);
      return replace(`file ${session.host.files.keyOf(file)}`, specs, {
        text: session.sourceMap.view().shown(file),
        mayBeStale,
      });
    },
    setFunctionBreakpoints: ({ breakpoints }) =>
      replaceAll('function', breakpoints, ({ name }) => ({ kind: 'text', text: name })),
    setInstructionBreakpoints: ({ breakpoints }) =>
      replaceAll('instruction', breakpoints, (each) => instructionTarget(each.instructionReference, each.offset)),
    setDataBreakpoints: ({ breakpoints }) =>
      replaceAll('data', breakpoints, (each) => ({
        kind: 'data',
        range: each.dataId,
        access: ACCESS_KINDS[each.accessType],
      })),
    setExceptionBreakpoints: ({ filters, filterOptions }) =>
      replace('exception', [
        ...filters.map((filter) => filterSpec(filter)),
        ...filterOptions.map((each) => filterSpec(each.filterId, each)),
      ]),
  };
}
