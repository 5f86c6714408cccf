import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import type { BuildReport } from '../workers/build-worker';
import { hasErrors } from '../../base/diagnostic';
import { attempt, UserError } from '../../base/errors';
import type { Host } from '../../host/host';
import { createProject, placeForNewProject } from '../../project/new-project';
import type { ProgramRequest } from '../../project/program';
import { TEMPLATE_NAMES, TEMPLATES, type TemplateName } from '../../project/templates';
import { DEFAULT_CONFIGURATION, NO_PROGRAM } from '../debug/debug-configuration';
import { registerCommands } from '../commands';
import { askForPageForm, showExportedPage } from './export-page';
import { withKitOffers } from './kit-offers';
import { showError, showInfo } from '../log';
import { isSegaDocument } from './project-detection';
import type { Services } from '../services';
import { mayWrite } from '../trust';

/** The file to open once the window has reloaded on a new project. */
const NEW_PROJECT_KEY = 'openAfterNewProject';

async function askForFolder(host: Host): Promise<string | undefined> {
  const open = vscode.workspace.workspaceFolders?.[0]?.uri;
  if (open && (await vscode.workspace.fs.readDirectory(open)).every(([name]) => name.startsWith('.')))
    return open.fsPath;
  const title = 'New Master System Project';
  const name = await vscode.window.showInputBox({
    title,
    prompt: 'Folder name',
    value: 'my-game',
    validateInput: (text) => (/^[^\\/:*?"<>|]*[^\\/:*?"<>|. ]$/.test(text) ? undefined : 'Enter a valid folder name.'),
  });
  if (!name) return undefined;
  const place = vscode.Uri.file(placeForNewProject(host, open?.fsPath));
  const defaultUri = open ? open.with({ path: place.path }) : place;
  const options = { title: `${title}: choose a location for ${name}`, openLabel: 'Create Here', defaultUri };
  const [parent] =
    (await vscode.window.showOpenDialog({ ...options, canSelectFiles: false, canSelectFolders: true })) ?? [];
  return parent && join(parent.fsPath, name);
}

async function askForTemplate(): Promise<TemplateName | undefined> {
  const items = TEMPLATE_NAMES.map((name) => ({ name, label: TEMPLATES[name].title, detail: TEMPLATES[name].summary }));
  return (
    await vscode.window.showQuickPick(items, { title: 'New Master System Project', placeHolder: 'Select a template' })
  )?.name;
}

async function openNewProject(entry: string): Promise<void> {
  await vscode.window.showTextDocument(vscode.Uri.file(entry), { preview: false });
  void vscode.window.showInformationMessage('Your project is ready. Press F5 to play it.');
}

/** A caller that gives the folder is asked nothing. */
async function newProject(host: Host, context: vscode.ExtensionContext, given: unknown, named: unknown): Promise<void> {
  if (!mayWrite('a new project')) return;
  const template = TEMPLATE_NAMES.find((name) => name === named) ?? (given ? 'starter' : await askForTemplate());
  if (!template) return;
  const folder =
    given instanceof vscode.Uri ? given.fsPath : typeof given === 'string' ? given : await askForFolder(host);
  if (!folder) return;
  const project = attempt(() => createProject(host, folder, context.extensionPath, template));
  if (project instanceof UserError) return showError(project);
  if (project.note) void vscode.window.showWarningMessage(project.note);
  if (given || vscode.workspace.getWorkspaceFolder(vscode.Uri.file(folder))) return openNewProject(project.entry);
  await context.globalState.update(NEW_PROJECT_KEY, project.entry);
  const forceNewWindow = vscode.workspace.workspaceFolders !== undefined;
  await vscode.commands.executeCommand('vscode.openFolder', vscode.Uri.file(folder), { forceNewWindow });
}

export function registerProjectCommands({ host, context, programs, builds, problems }: Services): vscode.Disposable[] {
  const newEntry = context.globalState.get<string>(NEW_PROJECT_KEY);
  if (newEntry && vscode.workspace.getWorkspaceFolder(vscode.Uri.file(newEntry))) {
    void context.globalState.update(NEW_PROJECT_KEY, undefined);
    void openNewProject(newEntry);
  }

  let channel: vscode.OutputChannel | undefined;

  /** Returns the report only if the build succeeded. */
  async function runBuild(
    uri: unknown,
    build: (request: ProgramRequest) => Promise<BuildReport | undefined>,
  ): Promise<BuildReport | undefined> {
    const path = uri instanceof vscode.Uri ? uri.fsPath : await programs.defaultTarget();
    if (path === undefined) return void vscode.window.showInformationMessage(NO_PROGRAM);
    await vscode.workspace.saveAll(false);
    const entry = await programs.entryFor(path);
    if (entry === undefined) return undefined;
    const report = await withKitOffers(host, programs.requestFor(entry), build);
    return report && hasErrors(report.diagnostics) ? void (await problems.goToFirstError(report.diagnostics)) : report;
  }

  /** A second F5 during the start joins the first, instead of starting a second game. */
  let starting: Promise<boolean> | undefined;

  async function start(uri: unknown, noDebug: boolean): Promise<boolean> {
    const program = uri instanceof vscode.Uri && uri.scheme === 'file' ? uri.fsPath : await programs.defaultTarget();
    if (program === undefined) {
      void vscode.window.showInformationMessage(NO_PROGRAM);
      return false;
    }
    const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(program));
    return vscode.debug.startDebugging(folder, { ...DEFAULT_CONFIGURATION, program }, { noDebug });
  }

  const play = (uri: unknown, noDebug: boolean): Promise<boolean> =>
    (starting ??= start(uri, noDebug).finally(() => (starting = undefined)));

  return registerCommands({
    newProject: (folder, template) => newProject(host, context, folder, template),
    debug: (uri) => play(uri, false),
    run: (uri) => play(uri, true),
    /**
     * F5 can be pressed before Mode 4 has detected a new window's project: the source is still plain text, or no file
     * is open. package.json then binds F5 to this command, which runs VS Code's own for any project that is not ours.
     */
    async startIfOurs(mode) {
      const document = vscode.window.activeTextEditor?.document;
      const detection = document ? isSegaDocument(host, document) : programs.firstFolderWithProgram();
      const [ours, builtIn] =
        mode === 'run' ? ['mode4.run', 'workbench.action.debug.run'] : ['mode4.debug', 'workbench.action.debug.start'];
      await vscode.commands.executeCommand((await detection.catch(() => false)) ? ours : builtIn);
    },
    chooseEntry: () => programs.chooseAgain(),
    async build(uri) {
      if (!mayWrite('the ROM')) return;
      const rom = (await runBuild(uri, (request) => builds.write(request)))?.written?.rom;
      if (rom) showInfo(`Built ${vscode.workspace.asRelativePath(rom)}.`);
    },
    async exportWeb(uri, form) {
      if (!mayWrite('the page')) return;
      const extension = await askForPageForm(form);
      const report = extension && (await runBuild(uri, (request) => builds.exportPage(request, { extension })));
      if (report) void showExportedPage(report);
    },
    async showRomUsage(uri) {
      const report = await runBuild(uri, (request) => builds.check(request));
      if (!report) return;
      if (!channel) context.subscriptions.push((channel = vscode.window.createOutputChannel('Mode 4: Free Space')));
      channel.replace(
        `${basename(report.entry)}\n\n${report.usage ?? 'Free space is known only for a program that is built from source.'}`,
      );
      channel.show(true);
    },
  });
}
