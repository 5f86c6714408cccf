import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import type { BuildReport } from '../session/build-service';
import { attempt, UserError } from '../base/errors';
import type { Host } from '../host/host';
import { createProject } from '../project/new-project';
import type { ProgramRequest } from '../project/program';
import { asText } from './as-text';
import { failed, type Builds } from './builds';
import { DEFAULT_CONFIGURATION, NOTHING_TO_RUN } from './launching';
import type { Problems } from './problems';
import type { Programs } from './programs';
import { mayWrite } from './trust';

interface Services {
  context: vscode.ExtensionContext;
  programs: Programs;
  builds: Builds;
  problems: Problems;
}

/** The file to open once the window has reloaded on a new project. */
const WELCOME_KEY = 'openAfterNewProject';

async function askForFolder(): Promise<string | undefined> {
  const open = vscode.workspace.workspaceFolders?.[0]?.uri;
  if (open && (await vscode.workspace.fs.readDirectory(open)).every(([name]) => name.startsWith('.')))
    return open.fsPath;
  const title = 'New Master System Project';
  const name = await vscode.window.showInputBox({
    title,
    prompt: 'The name of its folder',
    value: 'my-game',
    validateInput: (text) =>
      /^[^\\/:*?"<>|]*[^\\/:*?"<>|. ]$/.test(text) ? undefined : 'Give a name that a folder can have.',
  });
  if (!name) return undefined;
  const options = { title: `${title}: where to put ${name}`, openLabel: 'Create Here', defaultUri: open };
  const [parent] =
    (await vscode.window.showOpenDialog({ ...options, canSelectFiles: false, canSelectFolders: true })) ?? [];
  return parent && join(parent.fsPath, name);
}

async function welcome(entry: string): Promise<void> {
  await vscode.window.showTextDocument(vscode.Uri.file(entry), { preview: false });
  void vscode.window.showInformationMessage('Your project is ready. Press F5 to play it.');
}

async function newProject(host: Host, context: vscode.ExtensionContext, given: unknown): Promise<void> {
  if (!mayWrite('a new project')) return;
  const folder = given instanceof vscode.Uri ? given.fsPath : typeof given === 'string' ? given : await askForFolder();
  if (!folder) return;
  const made = attempt(() => createProject(host, folder, context.extensionPath));
  if (made instanceof UserError) return void vscode.window.showErrorMessage(asText(made.message));
  if (made.note) void vscode.window.showWarningMessage(made.note);
  if (given || vscode.workspace.getWorkspaceFolder(vscode.Uri.file(folder))) return welcome(made.entry);
  await context.globalState.update(WELCOME_KEY, made.entry);
  const forceNewWindow = vscode.workspace.workspaceFolders !== undefined;
  await vscode.commands.executeCommand('vscode.openFolder', vscode.Uri.file(folder), { forceNewWindow });
}

export function registerProjectCommands(
  host: Host,
  { context, programs, builds, problems }: Services,
): vscode.Disposable[] {
  const newEntry = context.globalState.get<string>(WELCOME_KEY);
  if (newEntry && vscode.workspace.getWorkspaceFolder(vscode.Uri.file(newEntry))) {
    void context.globalState.update(WELCOME_KEY, undefined);
    void welcome(newEntry);
  }

  let channel: vscode.OutputChannel | undefined;

  /** Gives the report only if the build succeeded. */
  async function built(
    uri: unknown,
    build: (request: ProgramRequest) => Promise<BuildReport>,
  ): Promise<BuildReport | undefined> {
    const path = uri instanceof vscode.Uri ? uri.fsPath : await programs.implied();
    if (path === undefined) return void vscode.window.showInformationMessage(NOTHING_TO_RUN);
    await vscode.workspace.saveAll(false);
    const entry = await programs.entryFor(path);
    if (entry === undefined) return undefined;
    const report = await build(builds.requestFor(entry));
    return failed(report) ? void (await problems.goToFirstError(report.diagnostics)) : report;
  }

  /** An impatient second F5 joins the first, rather than start a second game. */
  let starting: Promise<boolean> | undefined;

  async function start(uri: unknown, noDebug: boolean): Promise<boolean> {
    const program = uri instanceof vscode.Uri && uri.scheme === 'file' ? uri.fsPath : await programs.implied();
    if (program === undefined) {
      void vscode.window.showInformationMessage(NOTHING_TO_RUN);
      return false;
    }
    const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(program));
    return vscode.debug.startDebugging(folder, { ...DEFAULT_CONFIGURATION, program }, { noDebug });
  }

  const play = (uri: unknown, noDebug: boolean): Promise<boolean> =>
    (starting ??= start(uri, noDebug).finally(() => (starting = undefined)));

  const commands: Record<string, (argument: unknown) => unknown> = {
    newProject: (folder) => newProject(host, context, folder),
    debug: (uri) => play(uri, false),
    run: (uri) => play(uri, true),
    chooseEntry: () => programs.chooseAgain(),
    async build(uri) {
      if (!mayWrite('the ROM')) return;
      const rom = (await built(uri, (request) => builds.write(request)))?.written?.rom;
      if (rom) void vscode.window.showInformationMessage(asText(`Built ${vscode.workspace.asRelativePath(rom)}.`));
    },
    async showRomUsage(uri) {
      const report = await built(uri, (request) => builds.check(request));
      if (!report) return;
      if (!channel) context.subscriptions.push((channel = vscode.window.createOutputChannel('Mode 4: Free Space')));
      channel.replace(
        `${basename(report.entry)}\n\n${report.usage ?? 'Only a program built from source says what is free.'}`,
      );
      channel.show(true);
    },
  };
  return Object.entries(commands).map(([name, command]) => vscode.commands.registerCommand(`mode4.${name}`, command));
}
