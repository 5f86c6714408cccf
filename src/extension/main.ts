import * as vscode from 'vscode';
import type { Host } from '../host/host';
import { createNodeHost } from '../host/node/node-host';
import { FindingsInProblems } from './analysis/findings';
import { ProfileView } from './analysis/profile-view';
import { registerArtCommand } from './art/art-command';
import { Builds } from './builds';
import { registerDebugCommands } from './debug-commands';
import { registerStartCommand } from './start-command';
import { registerEditorSupport } from './editor-support';
import { registerHelp } from './help';
import { LanguageServerManager } from './language-server-manager';
import { DEFAULT_CONFIGURATION, DebugConfigurationResolver } from './debug-configuration';
import { Panels } from './panels/panels';
import { Problems } from './problems';
import { Programs, trackActiveProgram } from './programs';
import { registerProjectCommands } from './project-commands';
import { registerProjectSettings } from './project-settings';
import { hasSegaFiles, showViews } from './project-detection';
import { Sessions } from './sessions';
import { BuildTasks } from './tasks';
import { registerTesting } from './testing/testing';
import { followTrust } from './trust';
import type { BuildWorker } from './workers/build-worker';
import { supervise } from './workers/supervise';

let sessions: Sessions | undefined;
let language: LanguageServerManager | undefined;

/** Finding a Sega project adds its tests to the Testing view. */
const detectProjects = (host: Host): void =>
  vscode.workspace.workspaceFolders?.forEach((folder) => void hasSegaFiles(host, folder));

export function activate(context: vscode.ExtensionContext): void {
  const host = createNodeHost();
  context.subscriptions.push(followTrust(host, context));
  const builder = supervise<BuildWorker>(host, context, {
    name: 'assembler',
    script: 'dist/build-worker.js',
    onStart: showViews,
  });
  const problems = new Problems(host);
  const panels = new Panels(host, context);
  const programs = new Programs(host, builder, context.workspaceState);
  const builds = new Builds(host, builder, programs, problems);
  sessions = new Sessions(host, {
    script: context.asAbsolutePath('dist/session-worker.js'),
    builder,
    panels,
    problems,
  });
  language = new LanguageServerManager(host, context, programs, builds, problems);
  const { debug } = vscode;
  context.subscriptions.push(
    builder,
    problems,
    panels,
    builds,
    debug.registerDebugAdapterDescriptorFactory('sms', sessions),
    debug.registerDebugConfigurationProvider('sms', new DebugConfigurationResolver(host, programs, builds, problems)),
    debug.registerDebugConfigurationProvider(
      'sms',
      { provideDebugConfigurations: () => [DEFAULT_CONFIGURATION] },
      vscode.DebugConfigurationProviderTriggerKind.Dynamic,
    ),
    vscode.tasks.registerTaskProvider('mode4', new BuildTasks(host, programs, builds)),
    sessions.players.register(),
    trackActiveProgram(host, programs),
    registerStartCommand(host, programs),
    vscode.workspace.onDidSaveTextDocument(() => sessions?.saved()),
    ...registerProjectCommands(host, { context, programs, builds, problems }),
    ...registerProjectSettings(host, () => sessions?.saved()),
    registerArtCommand(host, context),
    registerTesting(host, context, panels.games),
    new FindingsInProblems(host),
    new ProfileView(host, context.extensionUri, panels.games),
    ...registerHelp(context),
    ...registerDebugCommands(panels.games),
    ...registerEditorSupport(host, context, builds),
  );
  // Other extensions wait for this function, and need not wait for a worker and the language client to load.
  const warmUp = setTimeout(() => {
    void builds.warmUp(vscode.window.activeTextEditor?.document);
    language?.serveOpenDocuments();
    detectProjects(host);
  });
  context.subscriptions.push(
    { dispose: () => clearTimeout(warmUp) },
    vscode.workspace.onDidChangeWorkspaceFolders(() => detectProjects(host)),
  );
}

export async function deactivate(): Promise<void> {
  await Promise.all([sessions?.closeAll(), language?.stop()]);
}
