import * as vscode from 'vscode';
import type { Host } from '../host/host';
import { createNodeHost } from '../host/node/node-host';
import { registerFindings } from './analysis/findings';
import { ProfileView } from './analysis/profile-view';
import { registerArtCommands } from './art/art-command';
import { Builds } from './project/builds';
import { registerDebugCommands } from './debug/debug-commands';
import { registerEditorSupport } from './debug/editor-support';
import { registerHelp } from './help';
import { LanguageServerManager } from './language/language-server-manager';
import { LineNotes } from './line-notes';
import { registerLiveValues } from './live/live-commands';
import { DEFAULT_CONFIGURATION, configurationResolver } from './debug/debug-configuration';
import { registerMcpServers } from './mcp-registration';
import { registerMusicTabs } from './music/music-tab';
import { SourceApplier } from './panels/apply-to-source';
import { Panels } from './panels/panels';
import { registerPlayScripts } from './debug/play-scripts';
import { Problems } from './project/problems';
import { Programs, trackActiveProgram } from './project/programs';
import { registerProjectCommands } from './project/project-commands';
import { registerProjectSettings } from './project/project-settings';
import { hasSegaFiles, showViews } from './project/project-detection';
import { Sessions } from './debug/sessions';
import { registerTargetStatus } from './project/target-status';
import { buildTasks } from './project/tasks';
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
  const panels = new Panels(host, context, new SourceApplier(host, builder));
  const programs = new Programs(host, builder, context.workspaceState);
  const builds = new Builds(host, builder, programs, problems);
  const notes = new LineNotes();
  const services = { host, notes, context, builder, problems, panels, programs, builds };
  sessions = new Sessions(services);
  language = new LanguageServerManager(services);
  const { debug } = vscode;
  context.subscriptions.push(
    builder,
    notes,
    ...problems.subscriptions,
    ...panels.subscriptions,
    debug.registerDebugAdapterDescriptorFactory('sms', sessions),
    debug.registerDebugConfigurationProvider('sms', configurationResolver(services)),
    debug.registerDebugConfigurationProvider(
      'sms',
      { provideDebugConfigurations: () => [DEFAULT_CONFIGURATION] },
      vscode.DebugConfigurationProviderTriggerKind.Dynamic,
    ),
    vscode.tasks.registerTaskProvider('mode4', buildTasks(services)),
    sessions.players.register(),
    trackActiveProgram(host, programs),
    vscode.workspace.onDidSaveTextDocument(() => sessions?.saved()),
    ...registerProjectCommands(services),
    ...registerProjectSettings(host, () => sessions?.saved()),
    registerArtCommands(services),
    ...registerTargetStatus(services),
    registerMusicTabs(services),
    ...registerTesting(services),
    ...registerPlayScripts(),
    ...registerFindings(host),
    new ProfileView(host, context.extensionUri, panels.games, notes),
    ...registerLiveValues(context, panels.games),
    ...registerHelp(context),
    ...registerMcpServers(host, context),
    ...registerDebugCommands(panels.games),
    ...registerEditorSupport(services),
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
