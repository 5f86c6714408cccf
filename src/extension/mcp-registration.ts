import * as vscode from 'vscode';
import type { Host } from '../host/host';
import { hasSegaFiles, segaProjectFound } from './project/project-detection';

/** What VS Code 1.101 adds. Our types are those of 1.90, the oldest version that we run on. */
interface McpApi {
  lm?: {
    registerMcpServerDefinitionProvider?(
      id: string,
      provider: {
        onDidChangeMcpServerDefinitions: vscode.Event<void>;
        provideMcpServerDefinitions(): Promise<object[]>;
      },
    ): vscode.Disposable;
  };
  McpStdioServerDefinition?: new (
    label: string,
    command: string,
    args: string[],
    env: Record<string, string>,
    version: string,
  ) => { cwd?: vscode.Uri };
}

/** Offers `mode4 mcp` to the editor's agents, for each trusted folder that has a Sega project. */
export function registerMcpServers(host: Host, context: vscode.ExtensionContext): vscode.Disposable[] {
  const { workspace } = vscode;
  // Just before 1.101 the function exists as a proposed API, and throws.
  const [major, minor] = vscode.version.split('.').map(Number);
  if (major === 1 && minor < 101) return [];
  const { lm, McpStdioServerDefinition } = vscode as McpApi;
  if (!lm?.registerMcpServerDefinitionProvider || !McpStdioServerDefinition) return [];

  async function provideMcpServerDefinitions(): Promise<object[]> {
    const all = workspace.isTrusted
      ? (workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === 'file')
      : [];
    const areOurs = await Promise.all(all.map((folder) => hasSegaFiles(host, folder)));
    return all
      .filter((_, index) => areOurs[index])
      .map(({ name, uri }) => {
        const allowRun = workspace.getConfiguration('mode4').get('mcp.allowRun') ? ['--allow-run'] : [];
        const args = [context.asAbsolutePath('dist/cli.js'), 'mcp', uri.fsPath, ...allowRun];
        const label = all.length > 1 ? `Mode 4 (${name})` : 'Mode 4';
        // The editor's own program is Node when this is set, so the user need not have installed one.
        const env = { ELECTRON_RUN_AS_NODE: '1' };
        const { version } = context.extension.packageJSON;
        return Object.assign(new McpStdioServerDefinition!(label, process.execPath, args, env, version), { cwd: uri });
      });
  }

  const changed = new vscode.EventEmitter<void>();
  // A folder that was empty may get its first game.
  void segaProjectFound.then(() => changed.fire());
  return [
    changed,
    workspace.onDidChangeWorkspaceFolders(() => changed.fire()),
    workspace.onDidGrantWorkspaceTrust(() => changed.fire()),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('mode4.mcp') && changed.fire()),
    lm.registerMcpServerDefinitionProvider('mode4', {
      onDidChangeMcpServerDefinitions: changed.event,
      provideMcpServerDefinitions,
    }),
  ];
}
