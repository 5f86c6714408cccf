// A debugger that stops on the first line of the active file, and has a value for every word.
const vscode = require('vscode');

function adapterFor({ configuration: { program } }) {
  const sent = new vscode.EventEmitter();
  const event = (name, body) => sent.fire({ type: 'event', seq: 0, event: name, body });
  return {
    onDidSendMessage: sent.event,
    dispose: () => sent.dispose(),
    handleMessage({ seq, command, arguments: args }) {
      const body = {
        initialize: { supportsEvaluateForHovers: true },
        threads: { threads: [{ id: 1, name: 'CPU' }] },
        stackTrace: { stackFrames: [{ id: 1, name: 'Start', line: 1, column: 1, source: { path: program } }] },
        scopes: { scopes: [] },
        evaluate: { result: `stand-in value of ${args?.expression}`, variablesReference: 0 },
      }[command];
      sent.fire({ type: 'response', seq: 0, request_seq: seq, command, success: true, body });
      if (command === 'launch') event('stopped', { reason: 'entry', threadId: 1 });
    },
  };
}

exports.activate = () => {
  vscode.debug.registerDebugConfigurationProvider('stand-in', {
    resolveDebugConfiguration: () => {
      const program = vscode.window.activeTextEditor.document.uri.fsPath;
      return { type: 'stand-in', request: 'launch', name: 'Stand-in', program };
    },
  });
  vscode.debug.registerDebugAdapterDescriptorFactory('stand-in', {
    createDebugAdapterDescriptor: (session) => new vscode.DebugAdapterInlineImplementation(adapterFor(session)),
  });
};
