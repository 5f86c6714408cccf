// The worker in which the tools run, and the game lives.
import { DiagnosticsError, UserError } from '../base/errors';
import { workerContext } from '../host/node/worker-context';
import { isCancellation } from '../host/processes';
import { Rpc } from '../host/rpc';
import type { ToolName } from './catalogue';
import { findings, profile } from './tools/analyses';
import { bounded, type Answer } from './tools/answer';
import { build } from './tools/build';
import { debug, lastWrite } from './tools/debug';
import { inspect } from './tools/inspect';
import { play } from './tools/play';
import { test } from './tools/test';
import { picture, pixelOrigins } from './tools/video';
import { Workspace, type Tool } from './tools/workspace';

const TOOLS: { [Name in ToolName]: Tool<Name> } = {
  build,
  play,
  debug,
  inspect,
  last_write: lastWrite,
  pixel_origins: pixelOrigins,
  picture,
  findings,
  profile,
  test,
};

const { host, port, data } = workerContext<{ folder: string }>();
const workspace = new Workspace(host, data.folder);
let running: AbortController | undefined;

function answerFor(caught: unknown): Answer {
  const error = isCancellation(caught) ? (running?.signal.reason ?? caught) : caught;
  if (!(error instanceof UserError)) throw error;
  const text =
    error instanceof DiagnosticsError ? workspace.diagnosticLines(error.diagnostics).join('\n') : error.message;
  return { text, isError: true };
}

const methods = {
  /** The server has checked `args`. */
  async run(name: ToolName, args: object, cancelFlag: Uint8Array): Promise<Answer> {
    const { signal } = (running = new AbortController());
    const call = { workspace, signal, isCancelled: () => Atomics.load(cancelFlag, 0) !== 0 };
    const answer = await (async () => TOOLS[name](args as never, call))().catch(answerFor);
    return { ...answer, text: bounded(answer.text) };
  },

  cancel(reason: string): void {
    running?.abort(new UserError(reason));
  },
};

export type ToolWorker = typeof methods;
new Rpc(port, methods);
