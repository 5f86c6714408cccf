import assert from 'node:assert/strict';
import { join } from 'node:path';
import { afterEach, beforeEach } from 'mocha';
import * as vscode from 'vscode';
import { clearWindow, reloadDocuments } from '../../editor/support/host-actions';
import { until } from '../../editor/support/until';
import { fillFolder, type Snapshot, snapshot } from '../../editor/support/workspace-files';
import { liveWorkers, watchWorkers } from './workers';

export { until };

export const [workspace] = vscode.workspace.workspaceFolders!;
export const path = (name: string) => join(workspace.uri.fsPath, name);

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
  await until("the session's worker to leave", () => liveWorkers('session').length === 0);
}

/** Call this at the top of a `describe`. Each test starts with the extension active and the starter as it was copied. */
export function useStarter() {
  let files: Snapshot;
  let stopWatching: () => void;
  beforeEach('activate the extension', async () => {
    files = snapshot(workspace.uri.fsPath);
    stopWatching = watchWorkers();
    await vscode.extensions.getExtension('mode4.mode4')!.activate();
  });
  afterEach('restore the workspace', async () => {
    await stop();
    stopWatching();
    await clearWindow(vscode);
    fillFolder(workspace.uri.fsPath, files);
    await reloadDocuments(vscode);
  });
}
