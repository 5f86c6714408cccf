import * as vscode from 'vscode';
import { plainText } from '../../base/format';
import type { BuildControl } from '../../project/build/build-control';
import { escapeMarkup } from '../escape-markup';
import { log } from '../log';

/** A shorter build shows only in the status bar. */
const NOTIFICATION_DELAY_MS = 700;

/**
 * Shows a build in the status bar. One that runs other programs for long also gets a notification, which can cancel it.
 * What they print goes to `control`, or else to the output channel.
 */
export async function withBuildProgress<T>(
  title: string,
  control: BuildControl,
  build: (signal: AbortSignal, onEvent: BuildControl['onEvent']) => Promise<T>,
): Promise<T> {
  const { withProgress } = vscode.window;
  const { Notification, Window } = vscode.ProgressLocation;
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  control.signal?.addEventListener('abort', cancel);
  let latest = { title: '', share: 0 };
  let timer: NodeJS.Timeout | undefined;
  let showLatest: (() => void) | undefined;

  const notify = (): unknown =>
    withProgress({ location: Notification, title, cancellable: true }, (progress, token) => {
      token.onCancellationRequested(cancel);
      let shown = 0;
      showLatest = () => {
        const increment = Math.max(0, latest.share * 100 - shown);
        shown += increment;
        progress.report({ message: escapeMarkup(latest.title), increment: increment || undefined });
      };
      showLatest();
      return building.catch(() => {});
    });

  const building = build(controller.signal, (event) => {
    control.onEvent?.(event);
    if (event.kind === 'progress') {
      latest = event;
      timer ??= setTimeout(notify, NOTIFICATION_DELAY_MS);
      showLatest?.();
    } else if (!control.onEvent && event.text.trim()) log().info(plainText(event.text.replaceAll('\r', '')).trimEnd());
  });
  try {
    return await withProgress({ location: Window, title }, () => building);
  } finally {
    clearTimeout(timer);
    control.signal?.removeEventListener('abort', cancel);
  }
}
