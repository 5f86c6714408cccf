// Offers to fix a build of C that has no devkitSMS, or one that is too old.
import * as vscode from 'vscode';
import type { Diagnostic } from '../../base/diagnostic';
import { UserError } from '../../base/errors';
import type { Host } from '../../host/host';
import { isCancellation } from '../../host/processes';
import { withSetting } from '../../project/edit-project-file';
import {
  cloneKit,
  kitFolder,
  NO_KIT,
  OLD_KIT,
  PINNED_KIT,
  type KitSource,
} from '../../project/toolchains/sdcc/kit-source';
import type { ProgramRequest } from '../../project/program';
import { log, showError } from '../log';
import { editProjectFile, projectFileFor } from './project-settings';
import type { BuildReport } from '../workers/build-worker';

const ask = async (question: string, detail: string, answer: string): Promise<boolean> =>
  (await vscode.window.showInformationMessage(question, { modal: true, detail }, answer)) === answer;

/** The setting is `REPOSITORY`, or `REPOSITORY#COMMIT`. */
function kitSource(): KitSource {
  const written = vscode.workspace.getConfiguration('mode4').get<string>('devkitsmsRepository')?.trim() ?? '';
  const [, repository, commit] = /^(.*?)(?:#(\w[\w./-]*))?$/s.exec(written)!;
  return { repository: repository || PINNED_KIT.repository, commit: commit ?? PINNED_KIT.commit };
}

async function offerClone(host: Host, setting: string | undefined): Promise<boolean> {
  const [source, folder] = [kitSource(), kitFolder(host, setting)];
  if (host.files.kindOf(folder)) {
    throw new UserError(`${folder} is not a complete devkitSMS for SDCC 4.2 or later.`, {
      remedy: 'Bring it up to date, or rename it so that Mode 4 can clone one there.',
    });
  }
  const detail = `Mode 4 will run git to clone ${source.repository}, at commit ${source.commit.slice(0, 7)}, into ${folder}.`;
  if (!(await ask('This project needs devkitSMS. Clone it now?', detail, 'Clone'))) return false;

  // It gets its name only when it is whole.
  const partial = vscode.Uri.file(`${folder}.${Date.now()}.part`);
  const options = { location: vscode.ProgressLocation.Notification, title: 'Cloning devkitSMS', cancellable: true };
  try {
    await vscode.window.withProgress(options, (progress, token) => {
      const controller = new AbortController();
      token.onCancellationRequested(() => controller.abort());
      let shown = 0;
      return cloneKit(host, source, partial.fsPath, controller.signal, (share) => {
        progress.report({ increment: 100 * (share - shown) });
        shown = share;
      });
    });
    await vscode.workspace.fs.rename(partial, vscode.Uri.file(folder));
  } finally {
    await vscode.workspace.fs.delete(partial, { recursive: true }).then(undefined, () => {});
  }
  log().info(`Cloned devkitSMS into ${folder}.`);
  return true;
}

async function offerCurrentKit(host: Host, { message, span }: Diagnostic): Promise<boolean> {
  const detail = `${message}\n\nThis puts "useCurrentKit": true in mode4.json. The project's own copies are not changed.`;
  if (!(await ask('Build with the current devkitSMS?', detail, 'Use Current Kit'))) return false;
  const change = (text: string): string => withSetting(text, ['useCurrentKit'], true);
  await editProjectFile(host, projectFileFor(host, span.file), change, '"useCurrentKit"');
  return true;
}

/** For a build that the user has asked for. It builds again after each offer that is accepted, and makes none twice. */
export async function withKitOffers(
  host: Host,
  request: ProgramRequest,
  build: (request: ProgramRequest) => Promise<BuildReport | undefined>,
): Promise<BuildReport | undefined> {
  const unused = new Set([NO_KIT, OLD_KIT]);
  for (;;) {
    const report = await build(request);
    const error = report?.diagnostics.find(({ severity, code }) => severity === 'error' && unused.has(code));
    if (!error) return report;
    unused.delete(error.code);
    const offer = error.code === NO_KIT ? offerClone(host, request.devkitsms) : offerCurrentKit(host, error);
    if (!(await offer.catch((failure: Error) => void (isCancellation(failure) || showError(failure))))) return report;
  }
}
