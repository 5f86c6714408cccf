import assert from 'node:assert/strict';
import { join } from 'node:path';
import * as vscode from 'vscode';

export const [workspace] = vscode.workspace.workspaceFolders!;
export const path = (name: string) => join(workspace.uri.fsPath, name);

export async function until<T>(what: string, probe: () => T | PromiseLike<T>) {
  for (let tries = 0; tries < 1000; tries++) {
    const found = await probe();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  return assert.fail(`Waited in vain for ${what}.`);
}

export async function launch(configuration: object) {
  const started = vscode.debug.startDebugging(workspace, {
    type: 'sms',
    request: 'launch',
    name: 'test',
    ...configuration,
  });
  assert.equal(await started, true);
  return (await until('the session', () => vscode.debug.activeDebugSession))!;
}

export async function stop() {
  if (vscode.debug.activeDebugSession) await vscode.debug.stopDebugging();
  await until('the session to end', () => !vscode.debug.activeDebugSession);
}
