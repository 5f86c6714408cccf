import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { describe, it } from 'mocha';
import { runTestFile } from '../../src/testing/run-file';
import { formatDiagnostic } from '../../src/base/diagnostic';
import { ProgramLoader } from '../../src/project/loader';
import { host } from '../support/host';
import { walker } from '../testing/walker';
import { Client } from './support/client';
import { program } from './support/program';

const SUSPEND = '  ld a,$AF\n  out ($3E),a\n  ld a,1 ;@command\n  out ($FC),a ;@suspend';

/** Continues from each stop. */
async function runToEnd(client: Client, command = 'configurationDone') {
  let stops = client.bodies('stopped').length;
  await client.request(command, { threadId: 1 });
  while (client.bodies('terminated').length === 0) {
    await turn();
    if (client.bodies('stopped').length === stops) continue;
    stops++;
    await client.request('continue', { threadId: 1 });
  }
}

/** Checks that the debugger says of a file what `mode4 test` does, and gives that. */
async function agreedOn(files: Record<string, string>, name: string, noDebug: boolean) {
  const client = new Client(files);
  const loader = new ProgramLoader(host);
  const { results, diagnostics } = await runTestFile(host, { program: client.path(name) }, (asked) =>
    loader.load(asked),
  );
  await client.launch({ program: client.path(name), noDebug });
  await runToEnd(client);
  const verdicts = JSON.parse(JSON.stringify(results.map(({ name, failures }) => ({ name, failures }))));
  assert.deepEqual(client.bodies('sms/testResult'), verdicts);
  const printed = client.bodies('output').map(({ output }) => output);
  for (const diagnostic of diagnostics)
    assert.ok(printed.includes(`${formatDiagnostic(diagnostic)}\n`), diagnostic.message);
  return {
    failures: results.map(({ failures }) => failures.map(({ kind }) => kind).join()),
    messages: [...results.flatMap(({ failures }) => failures), ...diagnostics].map(({ message }) => message).join('\n'),
    codes: diagnostics.map(({ code }) => code),
    exitCode: client.bodies('exited')[0].exitCode,
  };
}

for (const noDebug of [false, true]) {
  describe(`a test's verdict, in mode4 test and in a session ${noDebug ? 'without' : 'with'} debugging`, () => {
    const routines = (source: string) => agreedOn({ 'a.test.asm': program(source) }, 'a.test.asm', noDebug);
    const gameplay = (source: string, assertion: string) => {
      const test = JSON.stringify({ input: 'a.input', frames: 9, assert: assertion });
      return agreedOn(
        { 'main.asm': source, 'a.input': '2 right', 'a.gameplay.json': test },
        'a.gameplay.json',
        noDebug,
      );
    };

    it('is the same for each way to fail', async () => {
      const bodies = {
        crash: [SUSPEND, '  jp $3000', '  jp 0', '  push hl'],
        hang: ['  halt', '- jr -', '  ; timeout 2 frames\n- inc a\n  jr -'],
        assertion: ['  ; assert a == 300'],
        'bad-assertion': ['  ; assert a =='],
        unreached: ['  ret\n  ; assert 1\n  nop'],
        '': ['  ld b,b', '  ld bc,3\n  ld de,$C100\n  ; assert bc == 3\n  ldir'],
      };
      const cases = Object.entries(bodies).flatMap(([kind, list]) => list.map((body) => ({ kind, body })));
      const { failures } = await routines(cases.map(({ body }, at) => `test_${at}:\n${body}\n  ret`).join('\n'));
      assert.deepEqual(
        failures,
        cases.map(({ kind }) => kind),
      );
    });

    it('is a failure when a game suspends itself', async () => {
      const { failures, exitCode } = await gameplay(walker(SUSPEND.trim()), '@Steps == 7');
      assert.deepEqual([failures, exitCode], [['crash'], 1]);
    });

    it('is an error when an assertion that no test reaches cannot be understood', async () => {
      const { failures, codes, exitCode } = await routines('Helper:\n  ; assert nothing\n  ret\ntest_a:\n  ret');
      assert.deepEqual([failures, codes, exitCode], [[''], ['bad-assertion'], 1]);
    });

    it('comes with a warning when a label is taken for its value, whether it passes or fails', async () => {
      const variable = '\n.enum $C100\n  Lives db\n.ende';
      const passed = await routines(`test_a:\n  ; assert Lives != 0\n  ; assert Lives\n  ret${variable}`);
      assert.deepEqual([passed.failures, passed.codes], [[''], ['doubtful-assertion', 'doubtful-assertion']]);
      for (const { messages } of [
        passed,
        await routines(`test_a:\n  ; assert Lives - 1 == 2\n  ret${variable}`),
        await gameplay(walker(), 'Steps > 0'),
        await gameplay(walker(), 'Steps == 7'),
      ])
        assert.match(messages, /is its address: write @(Lives|Steps) for its value/);
    });
  });
}

describe('a debugged test that suspends itself', () => {
  const failed = async () => {
    const client = new Client({ 'a.test.asm': program(`test_a:\n${SUSPEND}\n  nop\n  ret`) });
    await client.launch({ program: client.path('a.test.asm') });
    assert.equal((await client.go('configurationDone')).reason, 'exception');
    assert.equal(await client.walk('stepBack'), 'suspend');
    return client;
  };

  it('fails there again after going back', async () => {
    const client = await failed();
    assert.equal((await client.go('continue')).text, 'The program suspended itself.');
  });

  it('runs on once an edit has taken the command away', async () => {
    const client = await failed();
    await client.shown('a = 0', 'repl');
    await runToEnd(client, 'continue');
    assert.equal(client.bodies('sms/testResult').length, 1);
  });
});

describe('the hardware checks of a debugged test', () => {
  const folder = join(__dirname, '../../examples/starter');
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => /\.\w+$/.test(name));
  const starter = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
  const filters = ['uninitialised-ram', 'executing-data', 'vdp-register-unset', 'stack-overflow'];

  for (const file of ['tests/main.test.asm', 'tests/move.gameplay.json']) {
    it(`find nothing in the starter's ${file}`, async () => {
      const client = new Client(starter);
      await client.launch({ program: client.path(file) });
      await client.request('setExceptionBreakpoints', { filters });
      await runToEnd(client);
      assert.deepEqual([client.bodies('stopped'), (await client.request('sms/findings')).findings], [[], []]);
    });
  }

  it('still find a real fault', async () => {
    const client = new Client({ 'a.test.asm': program('test_a:\n  ld ($2000),a\n  ret') });
    await client.launch({ program: client.path('a.test.asm') });
    await runToEnd(client);
    const { findings } = await client.request('sms/findings');
    assert.deepEqual(
      findings.map(({ code }: any) => code),
      ['write-to-rom'],
    );
  });
});
