// These tests share the extension's process, so they can end the threads and the server that it starts.
import assert from 'node:assert/strict';
import type { ChildProcess } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { after, before, beforeEach, describe, it } from 'mocha';
import * as vscode from 'vscode';
import { program, TICKING } from '../adapter/support/program';
import { launch, path, until, useStarter } from './support/sessions';
import { liveWorkers } from './support/workers';

/** Keeps the number of frames that it has played in cartridge RAM, and prints it. */
const SAVING = program(
  TICKING.replace('  ld hl,0', '  ld a,8\n  ld ($FFFC),a\n  ld hl,0').replace(
    '  jr loop',
    '  ld ($8000),hl\n  ld d,d\n  jr +\n  .dw $6464, 0\n  .db "%word@@ticks%"\n+ jr loop',
  ),
);

const languageServer = (): ChildProcess | undefined =>
  (process as any)
    ._getActiveHandles()
    .find((handle: ChildProcess) => !handle.killed && handle.spawnargs?.join().includes('language-server.js'));

describe('recovery', () => {
  const source = path('saving/main.asm');
  const told: string[] = [];
  const window = vscode.window as any;
  const { showErrorMessage, showWarningMessage } = window;
  let frames = 0;
  let tracker: vscode.Disposable;

  useStarter();
  before(() => {
    window.showErrorMessage = window.showWarningMessage = async (text: string) => void told.push(text);
    const onDidSendMessage = ({ event, body }: any) => {
      if (event === 'output' && body.category === 'stdout') frames = Number(/(\d+)\D*$/.exec(body.output)![1]);
    };
    tracker = vscode.debug.registerDebugAdapterTrackerFactory('sms', {
      createDebugAdapterTracker: () => ({ onDidSendMessage }),
    });
  });
  beforeEach(() => {
    mkdirSync(path('saving'));
    writeFileSync(source, SAVING);
    told.length = frames = 0;
  });
  after(() => {
    Object.assign(window, { showErrorMessage, showWarningMessage });
    tracker.dispose();
  });

  it("a session's worker that is killed is reported, loses no frame of its save, and starts again", async () => {
    for (const wanted of [40, 55]) {
      await launch({ program: source });
      await until('some play', () => frames >= wanted);
      await liveWorkers('session')[0].terminate();
      await until('the session to end', () => !vscode.debug.activeDebugSession);
      assert.match(told.pop()!, /The console has stopped.*Press F5/);
      // The last frame may have been printed before it was over.
      assert.ok(readFileSync(path('saving/main.sav')).readUInt16LE() >= frames - 1);
      frames = 0;
    }
  });

  it('a build worker that is killed is reported, and the running game still reloads', async () => {
    const session = await launch({ program: source, reload: 'restart' });
    await until('some play', () => frames > 0);
    await liveWorkers('build')[0].terminate();
    assert.match(told.pop()!, /assembler stopped/);
    writeFileSync(source, `${SAVING}\n.define ADDED 77`);
    await session.customRequest('sms/reload');
    assert.match((await session.customRequest('evaluate', { expression: 'ADDED' })).result, /77/);
  });

  it('a language server that is killed is reported, and comes back knowing the unsaved text', async () => {
    const editor = await vscode.window.showTextDocument(vscode.Uri.file(source));
    const problems = () => vscode.languages.getDiagnostics(editor.document.uri).map(({ message }) => message);
    await editor.edit((edit) => edit.insert(new vscode.Position(editor.document.lineCount, 0), '\n  jp Nowhere\n'));
    await until('the problem', () => /Nowhere/.test(problems().join()));
    const server = languageServer()!;
    server.kill('SIGKILL');
    await until('the report', () => told.some((text) => /language server stopped/.test(text)));
    await until('the problem again', () => languageServer() && /Nowhere/.test(problems().join()));
    assert.notEqual(languageServer()!.pid, server.pid);
  });
});
