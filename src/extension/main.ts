import * as vscode from 'vscode';
import { FindingsInProblems } from './analysis/findings';
import { ProfileView } from './analysis/profile-view';
import { registerArtCommand } from './art/art-command';
import { Builder } from './builder';
import { Builds } from './builds';
import { registerDebugCommands } from './debug-commands';
import { registerEarlyStart } from './early-start';
import { registerEditorSupport } from './editor-support';
import { registerHelp } from './help';
import { Language } from './language';
import { DEFAULT_CONFIGURATION, Launcher } from './launching';
import { Panels } from './panels/panels';
import { Problems } from './problems';
import { Programs, trackProgramInFront } from './programs';
import { registerProjectCommands } from './project-commands';
import { registerProjectSettings } from './project-settings';
import { holdsOurFiles } from './relevance';
import { Sessions } from './sessions';
import { BuildTasks } from './tasks';
import { registerTesting } from './testing/testing';
import { followTrust } from './trust';

let sessions: Sessions | undefined;
let language: Language | undefined;

/** Finding a Sega project brings our tests to the Testing view. */
const lookAtFolders = (): void => vscode.workspace.workspaceFolders?.forEach((folder) => void holdsOurFiles(folder));

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(followTrust(context));
  const builder = new Builder(context.asAbsolutePath('dist/build-worker.js'));
  const problems = new Problems();
  const panels = new Panels(context);
  const programs = new Programs(builder, context.workspaceState);
  const builds = new Builds(builder, programs, problems);
  sessions = new Sessions({ script: context.asAbsolutePath('dist/session-worker.js'), builder, panels, problems });
  language = new Language(context, programs, builds, problems);
  const { debug } = vscode;
  context.subscriptions.push(
    builder,
    problems,
    panels,
    builds,
    debug.registerDebugAdapterDescriptorFactory('sms', sessions),
    debug.registerDebugConfigurationProvider('sms', new Launcher(programs, builds, problems)),
    debug.registerDebugConfigurationProvider(
      'sms',
      { provideDebugConfigurations: () => [DEFAULT_CONFIGURATION] },
      vscode.DebugConfigurationProviderTriggerKind.Dynamic,
    ),
    vscode.tasks.registerTaskProvider('mode4', new BuildTasks(programs, builds)),
    sessions.players.register(),
    trackProgramInFront(programs),
    registerEarlyStart(programs),
    vscode.workspace.onDidSaveTextDocument(() => sessions?.saved()),
    ...registerProjectCommands({ context, programs, builds, problems }),
    ...registerProjectSettings(() => sessions?.saved()),
    registerArtCommand(context),
    registerTesting(context, panels.games),
    new FindingsInProblems(),
    new ProfileView(context.extensionUri, panels.games),
    ...registerHelp(context),
    ...registerDebugCommands(panels.games),
    ...registerEditorSupport(context, builds),
  );
  // Other extensions wait for this function, and need not wait for a worker and the language client to load.
  const warmUp = setTimeout(() => {
    void builds.warmUp(vscode.window.activeTextEditor?.document);
    language?.serveOpenDocuments();
    lookAtFolders();
  });
  context.subscriptions.push(
    { dispose: () => clearTimeout(warmUp) },
    vscode.workspace.onDidChangeWorkspaceFolders(lookAtFolders),
  );
}

export async function deactivate(): Promise<void> {
  await Promise.all([sessions?.closeAll(), language?.stop()]);
}
