import * as vscode from 'vscode';
import { escapeMarkup } from './escape-markup';

let channel: vscode.LogOutputChannel | undefined;

/** The output channel. It is made on first use, so that a window without a Sega project does not list it. */
export const log = (): vscode.LogOutputChannel =>
  (channel ??= vscode.window.createOutputChannel('Mode 4', { log: true }));

export const showInfo = (text: string): void => void vscode.window.showInformationMessage(escapeMarkup(text));
export const showWarning = (text: string): void => void vscode.window.showWarningMessage(escapeMarkup(text));
export const showError = (error: Error): void => void vscode.window.showErrorMessage(escapeMarkup(error.message));

/** Reports an internal failure. `detail`, such as a stack trace, goes only to the output channel. */
export function reportFailure(severity: 'warning' | 'error', message: string, detail?: string): void {
  log().error(detail ? `${message}\n${detail}` : message);
  const { showWarningMessage, showErrorMessage } = vscode.window;
  const shown = (severity === 'error' ? showErrorMessage : showWarningMessage)(escapeMarkup(message), 'Show Output');
  void shown.then((chosen) => chosen && log().show(true));
}
