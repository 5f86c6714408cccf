import assert from 'node:assert/strict';
import type { HostAction } from './support/driver';
import { type Editor, until } from './support/editor';

/** Starts a session as a launch configuration with these arguments would. */
export async function startDebugging(editor: Editor, args: object = {}) {
  const configuration = { type: 'sms', request: 'launch', name: 'Mode 4', ...args };
  const start: HostAction<typeof configuration, boolean> = ({ debug, workspace }, given) =>
    debug.startDebugging(workspace.workspaceFolders?.[0], given);
  assert.ok(await editor.inHost(start, configuration), 'The session did not start.');
}

/** How often a program has stopped in this window. */
export const countStops = (editor: Editor) => editor.inHost((_api, _argument, seen) => seen.stops);

/**
 * Waits until VS Code has finished showing a stop, and so will not move the focus again. Give it `countStops` from
 * before an action to wait for the stop that the action causes.
 */
export async function settled(editor: Editor, stopsBefore = 0) {
  await until('the stop to be shown', () =>
    editor.inHost((_api, before, seen) => seen.stops > before && seen.stopIsShown, stopsBefore),
  );
  await editor.page.locator('.codicon-debug-stackframe').first().waitFor();
}

/** VS Code opens the Run view by itself only for a window's first session, and at a breakpoint. */
async function showRunView(editor: Editor) {
  if (!(await editor.page.locator('.debug-viewlet').isVisible())) await editor.run('workbench.view.debug');
}

/** Waits for the debugger to stop with the cursor on the first line of a file that holds this text. */
export async function stopsAt(editor: Editor, path: string, text: string) {
  const place = `${path.replace(/.*\//, '')} ${editor.lineOf(path, text)}:1`;
  const top = editor.page.locator('.debug-call-stack .stack-frame .file').first();
  const shown = async () => (await top.allInnerTexts()).join().replace(/\s+/g, ' ').trim();
  await settled(editor);
  await showRunView(editor);
  await until(`a stop at ${place}`, async () => (await shown()) === place);
  await settled(editor);
}

/** Sets a breakpoint with F9, presses F5, and waits for the stop there. */
export async function runTo(editor: Editor, path: string, text: string) {
  await editor.toggleBreakpoint(path, text);
  await editor.page.keyboard.press('F5');
  await stopsAt(editor, path, text);
}

/** A row of a list, scrolled into sight by keyboard as a view draws only what fits. */
async function rowOf(editor: Editor, view: string, text: RegExp) {
  const rows = editor.page.locator(`${view} .monaco-list-row`);
  const row = rows.filter({ hasText: text }).first();
  await showRunView(editor);
  await rows.first().waitFor();
  let pages = 0;
  await until(`the row ${text}`, async () => {
    if (await row.isVisible()) return true;
    await editor.page.locator(`${view} .monaco-list`).press(pages++ % 6 === 0 ? 'Home' : 'PageDown');
    // The list scrolls as it is next drawn. Until then a row can be seen that is about to go.
    await editor.page.evaluate('new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))');
    return false;
  });
  return row;
}

export async function variableRow(editor: Editor, name: string | RegExp) {
  await showRunView(editor);
  // The first scope opens a moment after the scopes are listed, and pushes the others out of sight.
  await editor.page.locator('.debug-variables .monaco-list-row:not([aria-level="1"])').first().waitFor();
  return rowOf(editor, '.debug-variables', typeof name === 'string' ? new RegExp(`^\\s*${name}\\b`) : name);
}

export const breakpointRow = (editor: Editor, text: RegExp) => rowOf(editor, '.debug-breakpoints', text);

/** Types into the Debug Console and waits for an answer that holds this text. */
export async function consoleSays(editor: Editor, input: string, answer: string | RegExp) {
  await editor.run('workbench.panel.repl.view.focus');
  await editor.page.locator('.repl-input-wrapper .monaco-editor.focused').waitFor();
  await editor.page.keyboard.insertText(input);
  await editor.page.keyboard.press('Escape');
  await editor.page.keyboard.press('Enter');
  await editor.page.locator('.repl .evaluation-result', { hasText: answer }).last().waitFor();
}

export const notification = (editor: Editor, text: string | RegExp) =>
  editor.page.locator('.notification-toast', { hasText: text }).waitFor();

/** For one of several in quick succession. VS Code shows only three in 0.8 s, and just lists the rest. Clears them all. */
export async function listedNotification(editor: Editor, text: string | RegExp) {
  const items = editor.page.locator('.notifications-center .notification-list-item', { hasText: text });
  // The list closes when it becomes empty, as when a notification of progress ends, so each look opens it.
  await until(`a notification like ${text}`, async () => {
    await editor.run('notifications.showList');
    return items.first().isVisible();
  });
  await editor.run('notifications.clearAll');
}

/** The lines in sight that have a note of cycles or of the profile, each as its code, `|` and the note. */
export function notedLines(editor: Editor) {
  return editor.page.$$eval('.view-line', (lines) =>
    lines.flatMap((line) => {
      const notes = [...line.querySelectorAll('span')].flatMap(
        (span) => /^"(.*\d.*)"$/.exec((globalThis as any).getComputedStyle(span, '::after').content)?.[1] ?? [],
      );
      return notes.length > 0 ? `${line.textContent} | ${notes.join(' | ')}`.replace(/\s+/g, ' ').trim() : [];
    }),
  );
}

export const showsNote = (editor: Editor, pattern: RegExp) =>
  until(`a line like ${pattern}`, async () => (await notedLines(editor)).some((line) => pattern.test(line)));
