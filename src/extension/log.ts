import * as vscode from 'vscode';
import { asText } from './as-text';

let channel: vscode.LogOutputChannel | undefined;

/** The output channel. It is made on first use, so that a window that has no use for Mode 4 does not list it. */
export const log = (): vscode.LogOutputChannel =>
  (channel ??= vscode.window.createOutputChannel('Mode 4', { log: true }));

/** Tells of a failure of our own. `detail`, such as a stack trace, goes only to the output channel. */
export function reportFailure(severity: 'warning' | 'error', message: string, detail?: string): void {
  log().error(detail ? `${message}\n${detail}` : message);
  const { showWarningMessage, showErrorMessage } = vscode.window;
  const shown = (severity === 'error' ? showErrorMessage : showWarningMessage)(asText(message), 'Show Output');
  void shown.then((chosen) => chosen && log().show(true));
}
