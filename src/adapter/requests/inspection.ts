import { Handles } from '@vscode/debugadapter';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { UserError } from '../../base/errors';
import type { CodePoint } from '../../debugger/code/locator';
import type { Edit } from '../../debugger/edits';
import type { Engine } from '../../debugger/engine';
import type { Context } from '../../debugger/expression/term';
import {
  assignTo,
  completions,
  consoleAssignment,
  evaluate,
  evaluateHover,
  inlineValues,
  typedValue,
} from '../../debugger/inspect/evaluate';
import type { Item } from '../../debugger/inspect/item';
import {
  dataBreakpointOnItem,
  dataBreakpointOnText,
  type DataBreakpointName,
} from '../../debugger/inspect/data-breakpoints';
import { scopesOf } from '../../debugger/inspect/scopes';
import { toReference, codeReference } from '../memory-reference';
import type { ArgumentsOf } from '../request-schemas';
import type { Handlers, RequestContext } from './handlers';

/** Scopes that VS Code should not open by itself, or search for inline values. */
const EXPENSIVE = ['Definitions'];

/** An array makes only the page that it is asked for. Anything else makes all of its children. */
function childrenOf({ children, length }: Item, start: number, count: number): Item[] {
  return (length === undefined ? children?.(0, Infinity).slice(start, start + count) : children?.(start, count)) ?? [];
}

const SCOPE_HINTS: Record<string, string | undefined> = { Registers: 'registers', Locals: 'locals' };

/** The requests that look at a stopped program. The references that they hand out last until the next stop. */
export function inspectionHandlers({ session, sources, forwarder }: RequestContext): Handlers {
  const parents = new Handles<Item>();
  session.events.subscribe(({ kind }) => kind === 'stopped' && parents.reset());
  const edit = (edits: Edit[]): void => forwarder.edit(() => session.game.emulator.edit(edits));

  function contextOf({ frameId }: ArgumentsOf<'scopes'>): Context {
    const { engine } = session.game.emulator;
    const frame = frameId && frameId > 1 ? engine.frames[frameId - 1] : undefined;
    return { ...engine.contextAt(frame?.point), waiting: frame?.waiting };
  }

  /** While the program runs, any frame id is accepted: the request may have been sent just before it resumed. */
  function engineWithFrame(frameId = 1): Engine {
    const { engine } = session.game.emulator;
    if (frameId <= 1 || engine.moving || frameId <= engine.frames.length) return engine;
    throw new UserError(`There is no frame ${frameId}. Ask for the call stack again.`);
  }

  function hasBreakpoint({ address, offset }: CodePoint): boolean {
    const sites = session.breakpoints.all.flatMap(({ trigger }) => (trigger?.kind === 'code' ? trigger.sites : []));
    return sites.some((site) => site.offset === (site.space === 'rom' ? offset : address));
  }

  function toVariable(item: Item): Dap.Variable {
    return {
      name: item.name,
      value: item.value,
      type: item.type,
      evaluateName: item.expression,
      variablesReference: item.children ? parents.create(item) : 0,
      indexedVariables: item.length,
      memoryReference: item.memory && toReference(item.memory),
      presentationHint: item.assign ? undefined : { attributes: ['readOnly'] },
    };
  }

  function parentOf(reference: number): Item {
    const parent = parents.get(reference);
    if (!parent) throw new UserError('These variables are from an earlier stop. Ask for the scopes again.');
    return parent;
  }

  function childOf(reference: number, name: string): Item {
    const parent = parentOf(reference);
    const start = parent.length === undefined ? 0 : Number(/\d+/.exec(name) ?? 0);
    const child = parent.children?.(start, 1).find((each) => each.name === name);
    if (!child) throw new UserError(`There is no '${name}' in ${parent.name}.`);
    return child;
  }

  /** `find` is called again after the edit, for the new value. */
  function set(find: () => Item, args: { value: string; frameId?: number }): Dap.Variable {
    const item = find();
    edit(assignTo(item, typedValue(args.value, item.value, contextOf(args))));
    return toVariable(find());
  }

  function watchable(args: ArgumentsOf<'dataBreakpointInfo'>): DataBreakpointName {
    const { name, variablesReference, bytes, frameId, asAddress } = args;
    if (variablesReference) return dataBreakpointOnItem(childOf(variablesReference, name), contextOf(args));
    return dataBreakpointOnText(name, contextOf(args), { bytes, isWatched: frameId !== undefined && !asAddress });
  }

  return {
    stackTrace({ startFrame: start, levels }) {
      const { engine } = session.game.emulator;
      const { frames } = engine;
      const place = sources.placer();
      const shown = frames.slice(start, start + (levels || frames.length));
      const stackFrames = shown.map(({ name, point, source, inLibrary }, index): Dap.StackFrame => {
        const id = start + index + 1;
        if (!point) return { id, name, line: 0, column: 0, presentationHint: 'label' };
        const location = source ? place(source) : sources.disassemblyAt(point, engine);
        // VS Code shows the first frame that is not subtle, which is then the line of C that is waiting.
        const hint = inLibrary && !hasBreakpoint(point) ? ({ presentationHint: 'subtle' } as const) : {};
        return { id, name, ...location, ...hint, instructionPointerReference: codeReference(point) };
      });
      return { stackFrames, totalFrames: frames.length };
    },
    source: (args) => ({ content: sources.disassemblyText(args.source?.sourceReference || args.sourceReference) }),
    scopes: (args) => ({
      scopes: scopesOf(engineWithFrame(args.frameId), contextOf(args)).map((scope): Dap.Scope => ({
        name: scope.name,
        variablesReference: parents.create(scope),
        namedVariables: scope.namedCount,
        expensive: EXPENSIVE.includes(scope.name),
        presentationHint: SCOPE_HINTS[scope.name],
      })),
    }),
    variables({ variablesReference, filter, start, count }) {
      const parent = parentOf(variablesReference);
      if (filter && (filter === 'indexed') !== (parent.length !== undefined)) return { variables: [] };
      return { variables: childrenOf(parent, start, count || Infinity).map(toVariable) };
    },
    setVariable: (args) => set(() => childOf(args.variablesReference, args.name), args),
    setExpression: (args) => set(() => evaluate(args.expression, contextOf(args)), args),
    evaluate(args) {
      const [text, context] = [args.expression, contextOf(args)];
      const assignment = args.context === 'repl' ? consoleAssignment(text, context) : undefined;
      if (assignment) edit(assignment.edits);
      const find = args.context === 'hover' ? evaluateHover : evaluate;
      const { value, ...variable } = toVariable(find(assignment?.target ?? text, context));
      return { ...variable, result: value };
    },
    completions(args) {
      const column = (args.column ?? Infinity) - sources.firstColumn;
      const lines = args.text.split(/\r?\n/);
      const row = lines.length === 1 || args.line === undefined ? 0 : sources.lineFrom(args.line) - 1;
      const before = (lines[row] ?? lines[0]).slice(0, Math.max(0, column));
      const { names, typed } = completions(before, contextOf(args));
      return { targets: names.map((label) => ({ label, type: 'variable', length: typed })) };
    },
    'sms/values': (args) => ({ values: inlineValues(args.names, contextOf(args)) }),
    dataBreakpointInfo(args) {
      try {
        const { id, description } = watchable(args);
        return { dataId: id, description, accessTypes: ['read', 'write', 'readWrite'], canPersist: true };
      } catch (error) {
        if (!(error instanceof UserError) || !session.isLaunched) throw error;
        return { dataId: null, description: error.message };
      }
    },
  };
}
