import { describe, it } from 'mocha';
import * as vscode from 'vscode';
import { EditorTexts } from '../../src/extension/debug/editor-texts';
import { createNodeHost } from '../../src/host/node/node-host';
import { path, until, useStarter } from './support/sessions';

describe("the editor's texts for a session", () => {
  useStarter();

  it('report a save, even when a request has them sent at that moment', async () => {
    const editor = await vscode.window.showTextDocument(vscode.Uri.file(path('main.asm')));
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), '; A comment\n'));
    await until('the file to be marked as changed', () => editor.document.isDirty);

    let isSaved = false;
    const texts = new EditorTexts(
      createNodeHost(),
      () => {},
      () => (isSaved = true),
    );
    const requests = vscode.workspace.onDidChangeTextDocument(() => texts.flush());
    try {
      await editor.document.save();
      await until('the save to be reported', () => isSaved);
    } finally {
      vscode.Disposable.from(texts, requests).dispose();
    }
  });
});
