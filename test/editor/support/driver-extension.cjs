// A small extension that the editor tests install beside Mode 4. It runs their functions in the extension host.
// It connects to the test process, and listens on nothing. See driver.ts for the other end.
const { connect } = require('node:net');
const { createInterface } = require('node:readline');
const vscode = require('vscode');
const { socketPath } = require('./package.json');

/**
 * VS Code puts a stop's frame in focus once it has opened the line and moved the keyboard there. For a stop that
 * leaves the focus alone, it only fetches the stack.
 */
function trackStops(seen) {
  let stop;
  vscode.debug.onDidChangeActiveStackItem((item) => {
    if (stop?.hasStack && item instanceof vscode.DebugStackFrame) seen.stopIsShown = true;
  });
  const expect = (next) => {
    stop = next;
    seen.stopIsShown = false;
  };
  const tracker = {
    onWillReceiveMessage: ({ command }) => /^(continue|next|step|reverse)/.test(command) && expect(undefined),
    onDidSendMessage({ event, command, body }) {
      if (event === 'stopped') {
        seen.stops++;
        expect({ keepsFocus: body.preserveFocusHint, hasStack: false });
      }
      if (event === 'continued' || event === 'initialized') expect(undefined);
      if (command === 'stackTrace' && stop) stop.hasStack = true;
      if (stop?.hasStack && stop.keepsFocus) seen.stopIsShown = true;
      if (event === 'output' && body.output.startsWith('Reloaded')) seen.reloads++;
    },
  };
  vscode.debug.registerDebugAdapterTrackerFactory('sms', { createDebugAdapterTracker: () => tracker });
}

exports.activate = () => {
  /** What the API cannot be asked for afterwards. */
  const seen = { sessions: new Set(), fileEvents: new Set(), stops: 0, reloads: 0, stopIsShown: false };
  vscode.debug.onDidStartDebugSession(({ id }) => seen.sessions.add(id));
  vscode.debug.onDidTerminateDebugSession(({ id }) => seen.sessions.delete(id));
  vscode.workspace.createFileSystemWatcher('**/.watched-*').onDidCreate(({ fsPath }) => seen.fileEvents.add(fsPath));
  trackStops(seen);

  const socket = connect(socketPath).on('error', () => {});
  const send = (message) => socket.write(`${JSON.stringify(message)}\n`);
  createInterface({ input: socket })
    .on('error', () => {})
    .on('line', async (line) => {
      const { id, source, argument } = JSON.parse(line);
      try {
        // tsx wraps named functions in `__name`.
        const action = new Function('__name', `return ${source}`)((named) => named);
        send({ id, result: await action(vscode, argument, seen) });
      } catch (error) {
        send({ id, error: String(error) });
      }
    });
};
