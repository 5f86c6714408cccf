// Editor actions that a session's views can request.
import * as vscode from 'vscode';
import type { Host } from '../../host/host';
import { escapeMarkup } from '../escape-markup';
import { showWarning } from '../log';
import { uriOf } from '../editor-paths';

const STATUS_BAR_MS = 4000;

export function showNotice(severity: 'info' | 'warning', text: string): void {
  if (severity === 'warning') showWarning(text);
  else vscode.window.setStatusBarMessage(escapeMarkup(text), STATUS_BAR_MS);
}

export async function copyText(text: string, notice = 'Copied as source.'): Promise<void> {
  await vscode.env.clipboard.writeText(text);
  showNotice('info', notice);
}

export const copyIncludeLines = (text: string): Promise<void> => copyText(text, 'Copied the lines to include.');

/** A column with code, never that of the screen. */
function columnBeside(screenColumn?: vscode.ViewColumn): vscode.ViewColumn {
  const withCode = vscode.window.visibleTextEditors.find((editor) => editor.viewColumn)?.viewColumn;
  return withCode ?? (screenColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One);
}

/** Opens a picture, a map or a sprite sheet. VS Code cannot show an Aseprite file, so that gets its Convert page. */
export async function openAsset(host: Host, file: string, screenColumn?: vscode.ViewColumn): Promise<void> {
  const [uri, column] = [uriOf(host, file), columnBeside(screenColumn)];
  await vscode.commands.executeCommand(
    /\.ase(prite)?$/i.test(file) ? 'mode4.previewAsset' : 'vscode.open',
    uri,
    column,
  );
}

export async function openSource(
  host: Host,
  file: string,
  line: number,
  screenColumn?: vscode.ViewColumn,
): Promise<void> {
  const viewColumn = columnBeside(screenColumn);
  const selection = new vscode.Range(line - 1, 0, line - 1, 0);
  try {
    await vscode.window.showTextDocument(uriOf(host, file), { viewColumn, selection });
  } catch {
    showNotice('warning', `${file} could not be opened. If it has moved, restart the game to build it again.`);
  }
}

/** What is selected, or else the word that the cursor is in. */
export function nameAtCursor(): string {
  const editor = vscode.window.activeTextEditor;
  if (!editor) return '';
  const { document, selection } = editor;
  const range =
    selection.isSingleLine && !selection.isEmpty ? selection : document.getWordRangeAtPosition(selection.active);
  return range ? document.getText(range) : '';
}

/** An extension cannot add a data breakpoint, but a function breakpoint on a range is one. */
export const breakOnWrite = (ranges: string[]): void => addBreakpoints(ranges.map((range) => `write ${range}`));

/** As VS Code's own Add Function Breakpoint, but with examples, and the name at the cursor filled in. */
export async function askForBreakpoint(given: unknown, debugging: boolean): Promise<void> {
  const value = `write ${nameAtCursor()}`;
  const options = {
    title: 'Add Breakpoint on Memory or Label',
    prompt: 'For example: write lives, read p$DC, write v$3800..$3EFF, MainLoop or scanline 96',
    value,
    valueSelection: ['write '.length, value.length] as [number, number],
  };
  const name = typeof given === 'string' ? given : await vscode.window.showInputBox(options);
  if (!name?.trim()) return;
  addBreakpoints([name.trim()], debugging);
  await vscode.commands.executeCommand('workbench.debug.action.focusBreakpointsView');
  await vscode.commands.executeCommand('list.focusLast');
}

function addBreakpoints(names: string[], debugging = true): void {
  const isSame = (breakpoint: vscode.Breakpoint): boolean =>
    breakpoint instanceof vscode.FunctionBreakpoint && names.includes(breakpoint.functionName);
  vscode.debug.removeBreakpoints(vscode.debug.breakpoints.filter(isSame));
  vscode.debug.addBreakpoints(names.map((name) => new vscode.FunctionBreakpoint(name)));
  showNotice('info', `Added a breakpoint: ${names.join(', ')}.${debugging ? '' : ' Press F5 to debug with it.'}`);
}
