import { existsSync } from 'node:fs';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { writeAtomically } from '../../project/atomic-write';
import { asText } from '../as-text';

const STATUS_BAR_MS = 4000;

export function showNotice(severity: 'info' | 'warning', text: string): void {
  if (severity === 'warning') void vscode.window.showWarningMessage(asText(text));
  else vscode.window.setStatusBarMessage(asText(text), STATUS_BAR_MS);
}

/** Writes `game-1.png`, `game-2.png` and so on beside the ROM, so that play is not interrupted by a dialog. */
export async function saveScreenshot(png: Uint8Array, romPath: string): Promise<void> {
  const { dir, name } = path.parse(romPath);
  const numbered = (number: number): string => path.join(dir, `${name}-${number}.png`);
  let number = 1;
  while (existsSync(numbered(number))) number++;
  await saveAs(png, numbered(number));
}

async function saveAs(png: Uint8Array, file: string): Promise<void> {
  const uri = vscode.Uri.file(file);
  try {
    writeAtomically(file, png);
  } catch (error) {
    const message = asText(`The screenshot could not be written to ${file}: ${(error as Error).message}`);
    if (!(await vscode.window.showWarningMessage(message, 'Save Elsewhere...'))) return;
    const chosen = await vscode.window.showSaveDialog({ defaultUri: uri, filters: { 'PNG picture': ['png'] } });
    return chosen && saveAs(png, chosen.fsPath);
  }
  const message = asText(`Screenshot saved as ${vscode.workspace.asRelativePath(uri)}.`);
  if (await vscode.window.showInformationMessage(message, 'Open')) {
    await vscode.commands.executeCommand('vscode.open', uri);
  }
}
