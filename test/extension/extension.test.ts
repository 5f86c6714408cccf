import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, it } from 'mocha';
import * as vscode from 'vscode';
import { launch, path, stop, until, useStarter, workspace } from './support/sessions';

const main = vscode.Uri.file(path('main.asm'));

const threads = () => (process.report.getReport() as any).workers.length;

async function editAndSave(change: (text: string) => string) {
  const document = await vscode.workspace.openTextDocument(main);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(main, new vscode.Range(0, 0, document.lineCount, 0), change(document.getText()));
  await vscode.workspace.applyEdit(edit);
  await document.save();
}

describe('the extension', () => {
  const extension = vscode.extensions.getExtension('mode4.mode4')!;
  useStarter();

  it('registers every command that it declares', async () => {
    const registered = await vscode.commands.getCommands();
    const declared: string[] = extension.packageJSON.contributes.commands.map(({ command }: any) => command);
    assert.deepEqual(
      declared.filter((command) => !registered.includes(command)),
      [],
    );
  });

  it('stops at a breakpoint, given only the folder', async () => {
    const line = readFileSync(main.fsPath, 'utf8')
      .split('\n')
      .findIndex((text) => text.includes('call MovePlayer'));
    const breakpoint = new vscode.SourceBreakpoint(new vscode.Location(main, new vscode.Position(line, 0)));
    vscode.debug.addBreakpoints([breakpoint]);
    const session = await launch({ program: '${workspaceFolder}' });
    await until('the stop', () => vscode.debug.activeStackItem instanceof vscode.DebugStackFrame);
    const { stackFrames } = await session.customRequest('stackTrace', { threadId: 1 });
    assert.deepEqual([stackFrames[0].name, stackFrames[0].line], ['MainLoop', line + 1]);
  });

  it('adds a breakpoint on memory by its own command', async () => {
    await vscode.commands.executeCommand('mode4.addBreakpoint', 'write PlayerY');
    const session = await launch({ program: 'main.asm' });
    await until('the stop', () => vscode.debug.activeStackItem instanceof vscode.DebugStackFrame);
    const playerY = async () => (await session.customRequest('evaluate', { expression: '@PlayerY' })).result;
    // The first write is the one that clears RAM.
    assert.match(await playerY(), /\(0\)/);
    const isStopped = new Promise((resolve) => {
      const listener = vscode.debug.onDidChangeActiveStackItem(
        (item) => item instanceof vscode.DebugStackFrame && (listener.dispose(), resolve(item)),
      );
    });
    await session.customRequest('continue', { threadId: 1 });
    await isStopped;
    assert.match(await playerY(), /\(88\)/);
  });

  it('leaves no worker and no timer behind when sessions end', async () => {
    const timers = () =>
      process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout' || kind === 'MessagePort').length;
    await launch({ program: 'main.asm' });
    const during = threads();
    await stop();
    await until('the worker to leave', () => threads() < during);
    const [threadsBefore, before] = [threads(), timers()];
    for (let round = 0; round < 4; round++) {
      await launch({ program: 'main.asm', speed: round % 2 });
      await stop();
    }
    await until('the workers to leave', () => threads() <= threadsBefore);
    await until('the timers to go', () => timers() <= before);
  });

  it('starts no session with a bad launch argument', async () => {
    const configuration = { type: 'sms', request: 'launch', name: 'bad', program: 'main.asm', model: 'nes' };
    assert.equal(await vscode.debug.startDebugging(workspace, configuration), false);
  });

  it('shows errors in Problems on saving, at their line and column, and clears them', async () => {
    await editAndSave((text) => text.replace('call MovePlayer', 'call MovePlayr'));
    const [problem] = (await until(
      'the problem',
      () => vscode.languages.getDiagnostics(main).length > 0 && vscode.languages.getDiagnostics(main),
    )) as vscode.Diagnostic[];
    assert.equal((await vscode.workspace.openTextDocument(main)).getText(problem.range), 'MovePlayr');
    assert.match(problem.message, /MovePlayer/);
    await editAndSave((text) => text.replace('MovePlayr', 'MovePlayer'));
    await until('the problem to go', () => vscode.languages.getDiagnostics(main).length === 0);
  });

  it('offers to build old source as old WLA-DX did, and keeps the rest of mode4.json', async () => {
    writeFileSync(path('mode4.json'), '{\n  // Ours.\n  "entry": "main.asm"\n}\n');
    await editAndSave((text) => `${text}.define MASK 1 << 5 - 1\n`);
    const warning = () => vscode.languages.getDiagnostics(main).find(({ code }) => code === 'shift-precedence');
    await until('the warning', warning);
    const fixes = await vscode.commands.executeCommand<vscode.CodeAction[]>(
      'vscode.executeCodeActionProvider',
      main,
      warning()!.range,
    );
    const { command, arguments: args } = fixes.find(({ title }) => /WLA-DX 9\.12/.test(title))!.command!;
    await vscode.commands.executeCommand(command, ...args!);
    assert.match(readFileSync(path('mode4.json'), 'utf8'), /Ours\.[^]*"entry"[^]*"oldPrecedence": true/);
    await until('the warning to go', () => !warning());
  });

  it('has a build task, whose status tells how the build went', async () => {
    const [task] = await vscode.tasks.fetchTasks({ type: 'mode4' });
    const statusOf = (definition: vscode.Task) =>
      new Promise((resolve) => {
        const ended = vscode.tasks.onDidEndTaskProcess(({ exitCode }) => (ended.dispose(), resolve(exitCode)));
        void vscode.tasks.executeTask(definition);
      });
    assert.equal(await statusOf(task), 0);
    assert.equal(readFileSync(path('main.sms')).length, 0x8000);
    writeFileSync(path('hardware.inc'), '.nonsense');
    assert.equal(await statusOf(task), 1);
  });

  it('exports the input and traces instructions', async () => {
    await launch({ program: 'main.asm', stopOnEntry: true });
    await until('the stop', () => vscode.debug.activeStackItem instanceof vscode.DebugStackFrame);
    await vscode.commands.executeCommand('mode4.startTrace', path('trace.log'));
    await vscode.commands.executeCommand('mode4.stepScanline');
    await until('the trace', () => /im 1 .* main\.asm:\d+/.test(readFileSync(path('trace.log'), 'utf8')));
    await vscode.commands.executeCommand('mode4.stopTrace');
    await vscode.commands.executeCommand('mode4.exportInput', path('play.input'));
    assert.ok(existsSync(path('play.input')));
  });
});
