import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import { hasErrors } from '../../base/diagnostic';
import { UserError } from '../../base/errors';
import { isPlayScript, isTestFile, playsProgram } from '../../project/testing/test-files';
import { parseLaunch } from '../../session/launch-options';
import { escapeMarkup } from '../escape-markup';
import { withKitOffers } from '../project/kit-offers';
import { searchRootOf, toolSettings } from '../project/programs';
import type { Services } from '../services';
import { SessionThread } from './session-thread';

export const DEFAULT_CONFIGURATION: vscode.DebugConfiguration = { type: 'sms', request: 'launch', name: 'Mode 4' };
export const NO_PROGRAM = 'No program found. Open an assembly file or a ROM, or run "Mode 4: New Project".';

/** A configuration from launch.json keeps its name, because Restart finds it again by name. */
function isUnnamed({ name }: vscode.DebugConfiguration, folder: vscode.WorkspaceFolder | undefined): boolean {
  const stored: unknown = vscode.workspace.getConfiguration('launch', folder).get('configurations');
  return name === DEFAULT_CONFIGURATION.name && !(Array.isArray(stored) && stored.some((each) => each?.name === name));
}

/** Turns F5 into a launch. The program is built first, so that a failed build shows its error and starts no session. */
export function configurationResolver(services: Services): vscode.DebugConfigurationProvider {
  const { host, programs, builds, problems, panels } = services;

  /** F5 on a test file plays the game that it tests, if there is one. */
  async function gameOf(test: string): Promise<string> {
    // The search knows which program a gameplay test plays.
    if (playsProgram(test)) return test;
    const root = searchRootOf(host, test) ?? dirname(test);
    for (let folder = dirname(test); ; folder = dirname(folder)) {
      if ((await programs.entriesFor(folder)).some((entry) => !isTestFile(entry))) return folder;
      if (host.files.isInside(root, folder)) return test;
    }
  }

  /** A new webview takes longer to load than a session to start, so it goes first. */
  function showScreen(): void {
    if (!vscode.debug.activeDebugSession) void vscode.commands.executeCommand('mode4.showScreen');
  }

  return {
    /** With no launch.json, VS Code passes an empty configuration. */
    async resolveDebugConfiguration(folder, given) {
      const program: unknown = given.program ?? given.script ?? (await programs.defaultTarget(folder));
      if (program === undefined) return void vscode.window.showInformationMessage(NO_PROGRAM);
      SessionThread.prepare(services);
      const reload: unknown = vscode.workspace.getConfiguration('mode4', folder).get('reload');
      // The debug console would take the height that the screen needs.
      return { ...DEFAULT_CONFIGURATION, internalConsoleOptions: 'neverOpen', reload, ...given, program };
    },

    async resolveDebugConfigurationWithSubstitutedVariables(folder, stated, token) {
      let given: vscode.DebugConfiguration = { ...toolSettings(folder?.uri.fsPath), ...stated };
      try {
        const { request, script: named } = parseLaunch({ searchRoot: folder?.uri.fsPath, ...given });
        const script = named?.path ?? (isPlayScript(request.program) ? request.program : undefined);
        const scriptHasTarget = !!script && /^\s*target\s/im.test(host.files.tryReadText(script) ?? '');
        // A launch that names no target takes the status bar's. With "" it takes none.
        if (given.target === undefined && !scriptHasTarget)
          request.target = programs.targets.chosenFor(request.program);
        if (request.target) given = { ...given, target: request.target };
        const searchRoot = request.searchRoot ?? searchRootOf(host, request.program);
        // The task has not made the program yet.
        if (given.preLaunchTask) return { ...given, searchRoot };
        const isTest = isTestFile(request.program);
        // The session builds a test differently, and reports its errors itself.
        if (isTest && given.test !== undefined) return { ...given, searchRoot };
        if (script) {
          // The script's settings are a part of the build, so that is left to the session.
          const program = isPlayScript(request.program)
            ? request.program
            : await programs.entryFor(request.program, request.target ?? '');
          if (program === undefined) return undefined;
          showScreen();
          return {
            ...given,
            name: isUnnamed(given, folder) ? basename(script) : given.name,
            program,
            script,
            searchRoot,
          };
        }
        const program = await programs.entryFor(
          isTest ? await gameOf(request.program) : request.program,
          request.target ?? '',
        );
        if (program === undefined) return undefined;
        const controller = new AbortController();
        token?.onCancellationRequested(() => controller.abort());
        const build = withKitOffers(host, { ...request, program, searchRoot }, (each) =>
          builds.check(each, { signal: controller.signal }),
        );
        const report = await panels.loadScreenDuring(build, (built) => !!built && !hasErrors(built.diagnostics));
        if (!report) return undefined;
        if (hasErrors(report.diagnostics)) return void (await problems.goToFirstError(report.diagnostics));
        programs.remember(program);
        showScreen();
        const name = basename(program) + (request.target ? ` (${request.target})` : '');
        return { ...given, name: isUnnamed(given, folder) ? name : given.name, program, searchRoot };
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        const action = 'Open launch.json';
        void vscode.window
          .showErrorMessage(escapeMarkup(`In the launch configuration '${given.name}': ${error.message}`), action)
          .then((chosen) => chosen === action && vscode.commands.executeCommand('workbench.action.debug.configure'));
        return undefined;
      }
    },
  };
}
