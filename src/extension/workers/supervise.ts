import type * as vscode from 'vscode';
import type { Host } from '../../host/host';
import { Supervisor, type SupervisorOptions } from '../../host/supervisor';
import { reportFailure } from '../log';

/** A supervisor for one of this folder's workers, which shows a notification when it crashes. */
export function supervise<Api>(
  host: Host,
  context: vscode.ExtensionContext,
  options: SupervisorOptions,
): Supervisor<Api> {
  const message = `Mode 4's ${options.name} stopped, and will start again.`;
  return new Supervisor(host, {
    ...options,
    script: context.asAbsolutePath(options.script),
    onExit: (crash) => crash && reportFailure('warning', message, crash.stack),
  });
}
