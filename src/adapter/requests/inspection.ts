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
import { dataBreakpointOnItem, dataBreakpointOnText, type DataBreakpointName } from '../../debugger/inspect/naming';
import { scopesOf } from '../../debugger/inspect/scopes';
import type { Arguments } from '../arguments';
import { toReference } from '../memory-reference';
import { codeReference } from './memory';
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

  function contextOf(args: Arguments): Context {
    const { engine } = session.game.emulator;
    const frameId = args.optionalInteger('frameId');
    const frame = frameId && frameId > 1 ? engine.frames[frameId - 1] : undefined;
    return { ...engine.contextAt(frame?.point), waiting: frame?.waiting };
  }

  /** A running program's frames come and go, so a request that crossed with a resume is not refused. */
  function engineWithFrame(args: Arguments): Engine {
    const { engine } = session.game.emulator;
    const frameId = args.optionalInteger('frameId') ?? 1;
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

  function parentOf(args: Arguments): Item {
    const parent = parents.get(args.integer('variablesReference'));
    if (!parent) throw new UserError('These variables are from an earlier stop. Ask for the scopes again.');
    return parent;
  }

  function childOf(args: Arguments): Item {
    const [parent, name] = [parentOf(args), args.text('name')];
    const start = parent.length === undefined ? 0 : Number(/\d+/.exec(name) ?? 0);
    const child = parent.children?.(start, 1).find((each) => each.name === name);
    if (!child) throw new UserError(`There is no '${name}' in ${parent.name}.`);
    return child;
  }

  /** `find` is asked again afterwards, for the value as it has become. */
  function set(find: () => Item, args: Arguments): Dap.Variable {
    const item = find();
    edit(assignTo(item, typedValue(args.text('value'), item.value, contextOf(args))));
    return toVariable(find());
  }

  function watchable(args: Arguments): DataBreakpointName {
    const context = contextOf(args);
    if (args.optionalInteger('variablesReference')) return dataBreakpointOnItem(childOf(args), context);
    const isWatched = args.optionalInteger('frameId') !== undefined && !args.flag('asAddress');
    return dataBreakpointOnText(args.text('name'), context, { bytes: args.optionalInteger('bytes', 1), isWatched });
  }

  return {
    stackTrace(args) {
      const { engine } = session.game.emulator;
      const { frames } = engine;
      const start = args.optionalInteger('startFrame') ?? 0;
      const place = sources.placer();
      const shown = frames.slice(start, start + (args.optionalInteger('levels') || frames.length));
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
    source: (args) => ({
      content: sources.disassemblyText(
        args.optionalObject('source')?.optionalInteger('sourceReference') || args.integer('sourceReference'),
      ),
    }),
    scopes: (args) => ({
      scopes: scopesOf(engineWithFrame(args), contextOf(args)).map((scope): Dap.Scope => ({
        name: scope.name,
        variablesReference: parents.create(scope),
        namedVariables: scope.namedCount,
        expensive: EXPENSIVE.includes(scope.name),
        presentationHint: SCOPE_HINTS[scope.name],
      })),
    }),
    variables(args) {
      const parent = parentOf(args);
      const filter = args.choice('filter', ['indexed', 'named']);
      if (filter && (filter === 'indexed') !== (parent.length !== undefined)) return { variables: [] };
      const page = childrenOf(parent, args.optionalInteger('start') ?? 0, args.optionalInteger('count') || Infinity);
      return { variables: page.map(toVariable) };
    },
    setVariable: (args) => set(() => childOf(args), args),
    setExpression: (args) => set(() => evaluate(args.text('expression'), contextOf(args)), args),
    evaluate(args) {
      const [text, context] = [args.text('expression'), contextOf(args)];
      const assignment = args.optionalText('context') === 'repl' ? consoleAssignment(text, context) : undefined;
      if (assignment) edit(assignment.edits);
      const find = args.optionalText('context') === 'hover' ? evaluateHover : evaluate;
      const { value, ...variable } = toVariable(find(assignment?.target ?? text, context));
      return { ...variable, result: value };
    },
    completions(args) {
      const column = (args.optionalInteger('column') ?? Infinity) - sources.firstColumn;
      const lines = args.text('text').split(/\r?\n/);
      const row = lines.length === 1 || args.optionalInteger('line') === undefined ? 0 : sources.lineFrom(args) - 1;
      const before = (lines[row] ?? lines[0]).slice(0, Math.max(0, column));
      const { names, typed } = completions(before, contextOf(args));
      return { targets: names.map((label) => ({ label, type: 'variable', length: typed })) };
    },
    'sms/values': (args) => ({ values: inlineValues(args.texts('names') ?? [], contextOf(args)) }),
    dataBreakpointInfo(args) {
      args.text('name');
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
