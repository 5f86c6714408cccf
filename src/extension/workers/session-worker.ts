// One game in VS Code, for the debugger or for a ROM's tab. It runs here so that it cannot block the extension host.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { pathToFileURL } from 'node:url';
import { createDebugAdapter } from '../../adapter/debug-adapter';
import type { Diagnostic } from '../../base/diagnostic';
import { attempt } from '../../base/errors';
import { dirname, resolve } from '../../base/paths';
import type { Motion } from '../../debugger/engine';
import type { MemoryPlace } from '../../debugger/memory';
import { noteVideoEditsApplied } from '../../debugger/reload/notes';
import { workerContext } from '../../host/node/worker-context';
import { Rpc, type MessagePort } from '../../host/rpc';
import { retryOnce } from '../../host/supervisor';
import type { BuildControl } from '../../project/build/build-control';
import { capturesFolder } from '../../project/captures/capture-paths';
import type { LoadResult, ProgramRequest } from '../../project/program';
import type { FrameRange } from '../../session/analysis/analyses';
import type { LoadService } from './build-worker';
import type { LaunchOptions } from '../../session/launch-options';
import { SaveRescue } from '../../session/save-rescue';
import { Session } from '../../session/session';
import type { SourceLine } from '../../symbols/line-map';
import { loadDebuggedTests } from '../../testing/debugged-tests';
import { attachViews } from '../../views/attach';
import { sourceEditRequest } from '../../views/inspection/source-request';
import { liveExpression, liveExpressionOfByte, liveHover, liveVariables } from '../../views/live/live-queries';

export interface SessionData {
  views: MessagePort;
  /** The memory of a `SaveRescue`. */
  rescue: SharedArrayBuffer;
}

/** What the extension host offers to the worker. */
export interface SessionParent {
  onMessage(message: SessionMessage): void;
  openBuilderPort(): Promise<MessagePort>;
}

export type SessionMessage =
  | { kind: 'protocol'; message: Dap.ProtocolMessage }
  | { kind: 'launched' }
  | { kind: 'loaded'; files: string[] }
  | { kind: 'stopped'; text?: string }
  | { kind: 'built'; entry: string; diagnostics: Diagnostic[]; reloading: boolean };

/** The debug console cannot draw more than this. */
const MAX_LINES_PER_SECOND = 2000;

const methods = {
  /** For a debug session. */
  request: (message: Dap.Request) => (adapter ??= startAdapter()).handleMessage(message),
  /** For a ROM's tab. */
  play: (options: LaunchOptions) => session.launch(options).then(() => session.start()),
  close() {
    session.close();
    process.exit();
  },
  shownLine: (file: string, line: number) => session.sourceMap.view().fromBuild({ file, line }).line,
  move: (motion: Motion) => session.game.player.move(motion),
  goToFrame: (frame: number) => session.game.player.goToFrame(frame),
  /** A save dialog can open only in a folder that exists. If it cannot be made, the user chooses another. */
  makeCapturesFolder() {
    const folder = capturesFolder(session.game.emulator.program.romPath);
    return attempt(() => host.outputs.makeFolder(folder)) ? dirname(folder) : folder;
  },
  programEntry: () => host.files.keyOf(session.game.emulator.program.entry),
  liveVariables: () => liveVariables(session),
  liveExpression: (text: string, at?: SourceLine) => liveExpression(session, text, at),
  liveExpressionOfByte: (place: MemoryPlace) => liveExpressionOfByte(session, place),
  liveHover: (text: string, at: SourceLine) => liveHover(session, text, at),
  exportInput: (path?: string) => session.game.exportInput(path && resolve(path)),
  startTrace: (path: string) => session.game.emulator.startTrace(resolve(path)),
  stopTrace: () => session.game.emulator.stopTrace(),
  sourceEditRequest: () => sourceEditRequest(session.game),
  noteVideoEditsApplied: () => noteVideoEditsApplied(session.game.emulator.timeline),
  coverage: () => session.game.analyses.coverage(),
  profile: (range: FrameRange) => session.game.analyses.profile(range),
  exportProfile: (path: string, range: FrameRange) =>
    session.game.analyses.exportProfile(resolve(path), range, (file) => pathToFileURL(file).href),
};

export type SessionWorker = typeof methods;

const { host, port, data } = workerContext<SessionData>();
const parent = new Rpc<SessionParent>(port, methods);
const send = (message: SessionMessage): void => parent.notify('onMessage', message);
const session: Session = new Session(host, { load, loadTests: loadDebuggedTests, watchByDefault: true });
const rescue = new SaveRescue(data.rescue);
let adapter: ReturnType<typeof createDebugAdapter> | undefined;
let builder: Rpc<LoadService> | undefined;

async function load(request: ProgramRequest, reloading: boolean, control: BuildControl): Promise<LoadResult> {
  const result = await retryOnce('assembler', async () => {
    // The port closes if the build worker dies.
    if (!builder || builder.isClosed) builder = new Rpc(await parent.call('openBuilderPort'));
    return builder.call('load', request, control.signal, control.onEvent);
  });
  send({ kind: 'built', entry: result.program?.entry ?? request.program, diagnostics: result.diagnostics, reloading });
  return result;
}

function startAdapter(): NonNullable<typeof adapter> {
  const options = { inVsCode: true, maxLinesPerSecond: MAX_LINES_PER_SECOND, onDisconnect: () => process.exit() };
  const started = createDebugAdapter(session, options);
  started.onDidSendMessage((message) => send({ kind: 'protocol', message: message as Dap.ProtocolMessage }));
  return started;
}

session.events.subscribe((event) => {
  if (session.isLaunched) rescue.keep(session.game.emulator.unwrittenSave);
  if (event.kind === 'launched') attachViews(session, data.views);
  if (event.kind === 'launched' || event.kind === 'loaded') send(event);
  if (event.kind === 'stopped' && !adapter)
    send({ kind: 'stopped', text: event.stop.hits?.[0]?.text ?? event.stop.note });
});
