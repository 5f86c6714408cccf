import { setTimeout as sleep } from 'node:timers/promises';
import { type Editor, until } from './support/editor';

/** Waits for the debugger to stop with the cursor on the first line of a file that holds this text. */
export async function stopsAt(editor: Editor, path: string, text: string) {
  const place = `${path.replace(/.*\//, '')} ${editor.lineOf(path, text)}:1`;
  const top = editor.page.locator('.debug-call-stack .stack-frame .file').first();
  const shown = async () => (await top.allInnerTexts()).join().replace(/\s+/g, ' ').trim();
  await until(`a stop at ${place}`, async () => (await shown()) === place);
  await editor.page.locator('.codicon-debug-stackframe').first().waitFor();
}

/** A row of a list, scrolled into sight by keyboard as a view draws only what fits. */
async function rowOf(editor: Editor, view: string, text: RegExp) {
  const rows = editor.page.locator(`${view} .monaco-list-row`);
  const row = rows.filter({ hasText: text }).first();
  await rows.first().waitFor();
  let tries = 0;
  await until(`the row ${text}`, async () => {
    if (await row.isVisible()) return true;
    await editor.page.locator(`${view} .monaco-list`).press(tries++ % 6 === 0 ? 'Home' : 'PageDown');
    await sleep(200); // Or a row is seen that is about to scroll away.
    return false;
  });
  return row;
}

export const variableRow = (editor: Editor, name: string | RegExp) =>
  rowOf(editor, '.debug-variables', typeof name === 'string' ? new RegExp(`^\\s*${name}\\b`) : name);

export const breakpointRow = (editor: Editor, text: RegExp) => rowOf(editor, '.debug-breakpoints', text);

/** Types into the Debug Console and waits for an answer that holds this text. */
export async function consoleSays(editor: Editor, input: string, answer: string | RegExp) {
  await editor.command('Debug Console: Focus on Debug Console View');
  await editor.page.keyboard.insertText(input);
  await editor.page.keyboard.press('Escape');
  await editor.page.keyboard.press('Enter');
  await editor.page.locator('.repl .evaluation-result', { hasText: answer }).last().waitFor();
}

export const notification = (editor: Editor, text: string | RegExp) =>
  editor.page.locator('.notification-toast', { hasText: text }).waitFor();
