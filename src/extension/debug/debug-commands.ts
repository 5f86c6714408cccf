import { join } from 'node:path';
import * as vscode from 'vscode';
import { plural } from '../../base/format';
import { escapeMarkup } from '../escape-markup';
import { showError } from '../log';
import { nameAtCursor } from '../panels/editor-actions';
import { type Games, NO_GAME } from '../panels/games';
import type { GameSession } from '../panels/session-link';

/** What VS Code passes to a command in the context menu of the Variables and Watch views. */
interface VariableContext {
  variable?: { evaluateName?: string; name?: string };
}

type Command = (session: GameSession, argument: unknown) => Thenable<unknown>;

export async function askForOutputFile(
  session: GameSession,
  given: unknown,
  name: string,
  title: string,
): Promise<string | undefined> {
  if (typeof given === 'string') return given;
  const folder = await session.call('makeCapturesFolder');
  return (await vscode.window.showSaveDialog({ title, defaultUri: vscode.Uri.file(join(folder, name)) }))?.fsPath;
}

export function offerToOpen(message: string, path: string): void {
  void vscode.window
    .showInformationMessage(escapeMarkup(message), 'Open')
    .then(
      (chosen) => chosen && vscode.commands.executeCommand('vscode.open', vscode.Uri.file(path), vscode.ViewColumn.One),
    );
}

const COMMANDS: Record<string, Command> = {
  stepScanline: (session) => session.call('move', { kind: 'scanline' }),
  stepBackInto: (session) => session.call('move', { kind: 'step back', step: { direction: 'into', byLine: true } }),
  stepBackOut: (session) => session.call('move', { kind: 'step back', step: { direction: 'out', byLine: true } }),

  async goToLastWrite(session, argument) {
    const { variable } = (argument ?? {}) as VariableContext;
    // A VDP register has no expression, and its row is named like `R8 X scroll`.
    const inView = variable?.evaluateName ?? variable?.name?.replace(/^R(\d+) .*/, 'r$1');
    const named = typeof argument === 'string' ? argument : inView;
    const prompt = 'A variable, a register, an address or a range, such as player.x, hl, $C010 or v$3800..$3EFF';
    const range =
      named ?? (await vscode.window.showInputBox({ title: 'Go to Last Write', prompt, value: nameAtCursor() }));
    if (range) await session.call('move', { kind: 'last write', range });
  },

  async exportInput(session, argument) {
    const path = await askForOutputFile(session, argument, 'play.input', 'Export Input');
    if (!path) return;
    const { missing } = await session.call('exportInput', path);
    const caveat =
      missing.length > 0 ? ` It may play differently, because it does not include ${missing.join(' or ')}.` : '';
    offerToOpen(`Exported the input to ${vscode.workspace.asRelativePath(path)}.${caveat}`, path);
  },

  async startTrace(session, argument) {
    const path = await askForOutputFile(session, argument, 'trace.log', 'Start Instruction Trace');
    if (!path) return;
    await session.call('startTrace', path);
    vscode.window.setStatusBarMessage('Tracing. Run "Mode 4: Stop Instruction Trace" to stop.', 5000);
  },

  async stopTrace(session) {
    const { path, instructions } = await session.call('stopTrace');
    offerToOpen(`Wrote ${plural(instructions, 'instruction')} to ${vscode.workspace.asRelativePath(path)}.`, path);
  },
};

/** Debugger commands that have no standard button in VS Code. */
export function registerDebugCommands(games: Games): vscode.Disposable[] {
  return Object.entries(COMMANDS).map(([name, command]) =>
    vscode.commands.registerCommand(`mode4.${name}`, async (argument: unknown) => {
      const session = games.sessionFor(argument);
      try {
        if (session) await command(session, argument);
        else void vscode.window.showInformationMessage(NO_GAME);
      } catch (error) {
        showError(error as Error);
      }
    }),
  );
}
