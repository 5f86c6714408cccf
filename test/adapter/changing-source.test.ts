import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { describe, it } from 'mocha';
import { LineDiff } from '../../src/debugger/source/line-diff';
import { ProgramLoader } from '../../src/project/loader';
import { host } from '../support/host';
import { buildC, lineOf, needsSdcc } from '../support/sdcc';
import { CClient } from './support/c-client';
import { Client, debug, stoppedAt } from './support/client';
import { linesOf, program, TICKING } from './support/program';

const STEPS = `
loop:
  ld a,1 ;@one
  ld b,2 ;@two
  ld c,3 ;@three
  ld ($1000),a ;@fault
  jr loop`;

const above = (text: string, source = STEPS) => program(source.replace('loop:', `loop:\n${text}`));
const lineIn = (text: string, mark: string) => new Map(linesOf(text)).get(mark)!;

async function breakOnLines(client: Client, lines: number[], more = {}) {
  const request = { source: { path: client.path('main.asm') }, breakpoints: lines.map((line) => ({ line })), ...more };
  return (await client.request('setBreakpoints', request)).breakpoints;
}

const type = (client: Client, text?: string) =>
  client.request('sms/editorText', { source: { path: client.path('main.asm') }, text });

const lastLineOf = (client: Client, id: number) =>
  client.bodies('breakpoint').findLast(({ breakpoint }) => breakpoint.id === id)?.breakpoint.line;

describe('breakpoints in a file that changes', () => {
  it('stay apart, with their ids, when the client moves them across a broken save', async () => {
    const client = await debug(STEPS);
    const before = await client.breakAt('two', 'three');
    await client.go('configurationDone');
    client.write('main.asm', above('  ld q,1'));
    await client.refusal('sms/reload');
    const after = await client.breakAt('two', 'three');
    assert.deepEqual(
      after.map(({ id, line }: any) => [id, line]),
      before.map(({ id, line }: any) => [id, line + 1]),
    );
    assert.equal(await client.walk('continue continue'), 'three two');
  });

  for (const reload of ['replay', 'off']) {
    it(`follow their code when the client repeats their old lines, with reload ${reload}`, async () => {
      const client = await debug(STEPS, { reload });
      const old = (await client.breakAt('one', 'two')).map(({ line }: any) => line);
      await client.go('configurationDone');
      client.write('main.asm', above('  nop'));
      await client.request('sms/reload');
      assert.deepEqual([lastLineOf(client, 1), lastLineOf(client, 2)], [old[0] + 1, old[1] + 1]);
      const again = await breakOnLines(client, [...old, client.mark('fault').line]);
      assert.deepEqual(
        again.map(({ line }: any) => line),
        ['one', 'two', 'fault'].map((mark) => client.mark(mark).line),
      );
    });
  }

  it('are taken at their word when the client says that the source was modified', async () => {
    const client = await debug(STEPS);
    const [{ line }] = await client.breakAt('two');
    client.write('main.asm', above('; A comment'));
    await breakOnLines(client, [line], { sourceModified: true });
    assert.equal(await client.walk('configurationDone'), 'one');
  });

  it('are reported as moved, with the stack, as soon as another tool writes the file', async () => {
    const client = await debug(STEPS);
    const [{ id }] = await client.breakAt('two');
    await client.go('configurationDone');
    client.write('main.asm', above('; One\n; Two'));
    while (client.bodies('invalidated').length === 0) await new Promise((resolve) => setTimeout(resolve, 10));
    assert.deepEqual([lastLineOf(client, id), await client.at()], [client.mark('two').line, 'two']);
    assert.deepEqual(client.bodies('invalidated'), [{ areas: ['stacks'] }]);
  });

  it('stay on their code when the file is written during its build', async () => {
    const loader = new ProgramLoader(host);
    const duringBuilds = [undefined, above('; New\n  nop')];
    const load = async (request: any) => {
      const [result, text] = [await loader.load(request), duringBuilds.shift()];
      if (text) client.write('main.asm', text);
      return result;
    };
    const client: Client = await new Client({ 'main.asm': program(STEPS) }, { load }).launch();
    await client.breakAt('two');
    await client.go('configurationDone');
    client.write('main.asm', above('  nop'));
    await client.go('restart');
    assert.deepEqual([await client.at(), await client.value('@pc')], ['two', 0x06]);
  });

  it('bind to the next instruction from a new comment, and wait on a new instruction', async () => {
    const client = await debug(STEPS);
    client.write('main.asm', above('  nop ;@new\n;@comment'));
    const [onNew, onComment] = await client.breakAt('new', 'comment');
    assert.deepEqual([onNew.verified, onComment.line], [false, client.mark('one').line]);
  });

  it('compare a file once, however many there are and however many lines were replaced', async () => {
    const routines = Array.from({ length: 2500 }, (_, at) => `R${at}:\n ld a,1\n inc de\n ret`).join('\n');
    const client = await debug(`  jr main\n${routines}`, { stopOnEntry: true });
    const first = lineOf(Buffer.from(program(`\n${routines}`)), 'ld a,1');
    const lines = Array.from({ length: 100 }, (_, at) => first + 100 * at);
    await breakOnLines(client, lines);
    await client.go('configurationDone');

    const { forward } = LineDiff.prototype;
    const diffs = new Set();
    LineDiff.prototype.forward = function (line) {
      diffs.add(this);
      return forward.call(this, line);
    };
    try {
      client.write('main.asm', program(`  jr main\n; New\n${routines.replaceAll('ld a,1', 'ld a,2')}`));
      await client.request('sms/reload');
    } finally {
      LineDiff.prototype.forward = forward;
    }
    assert.equal(diffs.size, 1);
    assert.deepEqual(
      lines.map((_, at) => lastLineOf(client, at + 1)),
      lines.map((line) => line + 1),
    );
  });
});

describe('unsaved text', () => {
  const typed = above('; One\n; Two\n; Three');

  it('has the stops, the breakpoints and the targets of jumps on its own lines', async () => {
    const client = await stoppedAt('one', STEPS);
    await type(client, typed);
    assert.deepEqual(await client.request('sms/frameLines'), { lines: [lineIn(typed, 'one')] });
    await breakOnLines(client, [lineIn(typed, 'three')]);
    await client.go('continue');
    assert.deepEqual([(await client.frames())[0].line, await client.value('pc')], [lineIn(typed, 'three'), 0x104]);
    const source = { path: client.path('main.asm') };
    const { targets } = await client.request('gotoTargets', { source, line: lineIn(typed, 'two') });
    assert.deepEqual([targets[0].label, targets[0].line], ['$0102', lineIn(typed, 'two')]);
    const built = { source, line: client.mark('two').line };
    assert.deepEqual(await client.request('sms/shownLine', built), { line: lineIn(typed, 'two') });
    await type(client, undefined);
    assert.equal(await client.at(), 'three');
  });

  it('has the findings, the line costs, the coverage and the errors on its own lines', async () => {
    const client = await stoppedAt('fault', STEPS);
    await client.walk('sms/stepFrame sms/stepFrame');
    await type(client, typed);
    const { findings } = await client.request('sms/findings');
    assert.equal(findings.find(({ code }: any) => code === 'write-to-rom').span.line, lineIn(typed, 'fault'));
    const last = (lines: any[]) => Math.max(...lines.map(({ line }) => line));
    assert.equal(last((await client.request('sms/profile')).lines), lineIn(typed, 'fault') + 1);
    assert.equal(last((await client.request('sms/coverage')).files[0].lines), lineIn(typed, 'fault') + 1);

    client.write('main.asm', program(STEPS.replace('ld c,3', 'ld q,3')));
    await client.refusal('sms/reload');
    assert.equal(client.bodies('output').find(({ category }) => category === 'stderr').line, lineIn(typed, 'three'));
  });

  it('shows a stop on a deleted line, or in a deleted file, in the text that was built', async () => {
    const client = await stoppedAt('two', STEPS);
    const shown = async () => {
      const [{ source, line }] = await client.frames();
      const { content } = await client.request('source', { source, sourceReference: source.sourceReference });
      return [source.name, content.split('\n')[line - 1]];
    };
    await type(client, program(STEPS.replace('  ld b,2 ;@two\n', '')));
    assert.deepEqual(await shown(), ['main (as built).asm', '  ld b,2 ;@two']);
    await type(client, undefined);
    rmSync(client.path('main.asm'));
    assert.deepEqual(await shown(), ['main (as built).asm', '  ld b,2 ;@two']);
  });
});

describe('a C file that is edited and not compiled', () => {
  needsSdcc();

  it('keeps its breakpoints and stops on their code, also through Restart', async () => {
    const [file, code] = ['src/actor.c', 'actor->at.x += by'];
    const client = await CClient.launch(buildC());
    const [{ id, line }] = await client.breakIn(file, code);
    await client.go('configurationDone');
    client.write(file, `// One\n// Two\n${readFileSync(client.path(file), 'utf8')}`);
    await client.request('sms/reload');
    assert.equal(lastLineOf(client, id), line + 2);
    assert.ok((await client.at()).includes(code));
    await client.go('restart');
    assert.ok((await client.at()).includes(code));
    assert.match(client.bodies('output').at(-1).output, /The source has changed since this ROM was built/);
  });
});

describe('hit counts', () => {
  /** Stopped on the fifth pass. HL counts the passes. */
  async function atFifth(hitCondition = '5', args = {}) {
    const client = await debug(TICKING, args);
    await client.breakAt({ at: 'tick', hitCondition });
    await client.go('configurationDone');
    await client.breakOn({ name: 'scanline 100', condition: 'frame == 30' });
    assert.equal(await client.value('hl'), 5);
    return client;
  }

  async function nextPass(client: Client, command = 'continue') {
    const { reason } = await client.go(command);
    return reason === 'breakpoint' ? client.value('hl') : 'none';
  }

  async function reload(client: Client, source: string) {
    client.write('main.asm', source);
    await client.request('sms/reload');
    await client.stopped();
  }

  for (const [name, text, mode] of [
    ['a comment', '; New', 'replay'],
    ['a replay', '  nop', 'replay'],
    ['a patch', '  nop', 'patch'],
  ]) {
    it(`go on through ${name}, and through being sent again`, async () => {
      for (const [condition, expected] of [
        ['5', 'none'],
        ['% 5', 10],
      ] as const) {
        const client = await atFifth(condition, { reload: mode });
        await client.breakAt({ at: 'tick', hitCondition: condition }, { at: 'read', hitCondition: '2' });
        await client.walk('continue');
        await reload(client, above(text, TICKING));
        await client.breakAt({ at: 'tick', hitCondition: condition });
        assert.equal(await nextPass(client), expected);
      }
    });
  }

  it('fire again on the same pass after Step Back and an edit', async () => {
    const client = await atFifth();
    await client.walk('stepBack stepBack');
    await client.shown('d = 1', 'repl');
    assert.deepEqual([await nextPass(client), await nextPass(client)], [5, 'none']);
  });

  it('count the new history of a replay, so that Reverse finds the pass in it', async () => {
    const client = await atFifth();
    const frame = await client.value('frame');
    await nextPass(client);
    await client.breakOn();
    await reload(client, program(TICKING.replace('  halt ;@halt', '  halt ;@halt\n  halt')));
    assert.equal(await nextPass(client, 'reverseContinue'), 5);
    assert.equal(await client.value('frame'), frame + 5);
  });

  it('count from where they were set, before and after a replay', async () => {
    const client = await atFifth();
    await client.breakAt({ at: 'tick', hitCondition: '% 3' });
    assert.equal(await nextPass(client), 8);
    await reload(client, above('  nop', TICKING));
    assert.equal(await nextPass(client), 11);
  });

  it('count the hits in a stretch that was jumped over', async () => {
    const client = await atFifth();
    await nextPass(client);
    await client.go('sms/goToFrame', { frame: 3 });
    await client.breakAt({ at: 'tick', hitCondition: '20' });
    const first = (await client.value('word@@ticks')) + 1;
    await client.walk('sms/stepFrame');
    await client.go('sms/goToFrame', { frame: 15 });
    assert.equal(await nextPass(client), first + 19);
  });

  it('go on when the editor moves the breakpoint by removing it and adding another', async () => {
    const client = await atFifth();
    client.write('main.asm', above('; New', TICKING));
    await client.breakAt();
    await client.breakAt({ at: 'tick', hitCondition: '5' });
    assert.equal(await nextPass(client), 'none');
  });

  it('begin again at Restart, and when the breakpoint is set again', async () => {
    const client = await atFifth();
    assert.equal(await nextPass(client, 'restart'), 5);
    await client.breakAt();
    await client.breakAt({ at: 'tick', hitCondition: '5' });
    assert.equal(await nextPass(client), 10);
  });
});

describe('Restart', () => {
  const warnings = (client: Client) =>
    client.bodies('output').flatMap(({ output }) => (output.startsWith('Cannot restart') ? output : []));

  it('in the editor, tells of a broken or deleted program and goes on: stopped, in the past and running', async () => {
    const client = await new Client({ 'main.asm': program(TICKING) }, { inVsCode: true }).launch({ reload: 'off' });
    await client.breakAt({ at: 'tick', condition: 'hl >= 3' });
    await client.walk('configurationDone continue reverseContinue');
    client.write('main.asm', above('  ld q,1', TICKING));
    await client.request('restart');
    await client.request('restart', { arguments: { program: client.path('main.asm'), speed: 'fast' } });
    assert.deepEqual([await client.walk('continue'), await client.value('hl')], ['tick', 4]);
    await client.breakAt();
    await client.request('continue');
    rmSync(client.path('main.asm'));
    await client.request('restart');
    assert.equal((await client.go('pause')).reason, 'pause');
    assert.equal(warnings(client).length, 3);
    [/main\.asm:\d+/, /"speed"/, /main\.asm/].forEach((cause, at) => assert.match(warnings(client)[at], cause));
  });

  it('in the editor, leaves a test where it is if its file is broken', async () => {
    const test = `.include "main.asm"\ntest_one:\n  ld a,1 ;@first\n  ld b,2 ;@second\n  ret\n`;
    const client = new Client({ 'main.asm': program('  jr main'), 'a.test.asm': test }, { inVsCode: true });
    await client.launch({ program: client.path('a.test.asm') });
    await client.breakAt('first');
    await client.go('configurationDone');
    client.write('a.test.asm', test.replace('test_one:', 'test_one:\n  ld q,1'));
    await client.request('restart');
    assert.deepEqual([warnings(client).length, await client.walk('next')], [1, 'second']);
  });

  it('takes every changed argument, and keeps the choices in the panel that they do not overrule', async () => {
    const client = await stoppedAt('fault', STEPS, { checks: false });
    const { player } = client.session.game;
    const restart = async (args: object) => {
      const given = { program: client.path('main.asm'), stopOnEntry: true, speed: 0, ...args };
      await client.go('restart', { arguments: given });
      await client.walk('sms/stepFrame');
    };
    player.setSpeed(2);
    client.session.game.reset({ region: 'pal' });
    await client.stopped();

    await restart({ checks: true, border: true });
    assert.ok((await client.request('sms/findings')).findings.length > 0);
    assert.deepEqual([player.status.speed, player.status.border, client.machine.linesPerFrame], [2, true, 313]);

    await restart({ checks: false, speed: 4, region: 'ntsc' });
    assert.match(await client.refusal('sms/findings'), /checks are off/);
    assert.deepEqual(client.bodies('sms/findings').at(-1), { findings: [] });
    assert.deepEqual([player.status.speed, player.status.border, client.machine.linesPerFrame], [4, false, 262]);
  });
});
