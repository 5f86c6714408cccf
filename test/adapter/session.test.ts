import { DebugClient } from '@vscode/debugadapter-testsupport';
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { childEnv } from '../support/child-env';
import { Client, debug, stoppedAt } from './support/client';
import { program, TICKING } from './support/program';

const CLI = join(__dirname, '../../dist/cli.js');
const SAVING = `  ld a,8\n  ld ($FFFC),a\n  ld hl,$8000\n  inc (hl) ;@save\n  nop ;@saved${TICKING}`;

describe('launching', () => {
  async function refusalOf(args: object, files = {}) {
    const client = new Client({ 'main.asm': program(TICKING), ...files });
    await client.request('initialize');
    return client.refusal('launch', { program: 'main.asm', cwd: client.folder, ...args });
  }

  it('builds the root of an included file', async () => {
    const client = new Client({ 'game.s': program('.include "src/part.inc"'), 'src/part.inc': '- jr - ;@part' });
    await client.launch({ program: client.path('src/part.inc') });
    await client.breakAt('part');
    assert.equal(await client.walk('configurationDone'), 'part');
  });

  it('passes on definitions, include folders and the console', async () => {
    const client = new Client({ 'main.asm': program('.include "far.inc"'), 'lib/far.inc': '  ld a,LEVEL\n  ld b,b' });
    await client.launch({
      cwd: client.folder,
      defines: { LEVEL: 7 },
      includeDirs: ['lib'],
      model: 'sms1',
      region: 'pal',
    });
    await client.go('configurationDone');
    assert.deepEqual(
      [await client.value('a'), client.machine.config.model, client.machine.config.region],
      [7, 'sms1', 'pal'],
    );
  });

  it('refuses a bad argument with its cause and remedy', async () => {
    const faults: [object, RegExp][] = [
      [{ program: undefined }, /"program" is missing. Give a ROM/],
      [{ program: 5 }, /"program" cannot be 5. Give a string/],
      [{ program: 'gone.asm' }, /gone.asm:1:1: error: /],
      [{ model: 'nes' }, /"model" cannot be "nes". Use "sms2"/],
      [{ speed: -1 }, /"speed" cannot be -1. Give 0 for unlimited/],
      [{ stopOnEntry: 'yes' }, /Give true or false/],
      [{ defines: ['A'] }, /"defines" cannot be \["A"\]. Give an object/],
      [{ includeDirs: 'lib' }, /Give a list of strings/],
      [{ input: 'gone.txt' }, /gone.txt:1:1: error: /],
    ];
    for (const [args, message] of faults) assert.match(await refusalOf(args), message);
    assert.match(await refusalOf({ program: 'empty.sms' }, { 'empty.sms': '' }), /empty/);
  });

  it('refuses a broken program at its line, and can then launch a sound one', async () => {
    const client = new Client({ 'main.asm': program('  jp nowhere ;@bad') });
    await client.request('initialize');
    const message = await client.refusal('launch', { program: client.path('main.asm') });
    assert.match(message, new RegExp(`main.asm:${client.mark('bad').line}:6: error: .*nowhere`));
    assert.equal(client.bodies('output')[0].line, client.mark('bad').line);
    client.write('main.asm', program('  ld b,b'));
    await client.request('launch', { program: client.path('main.asm') });
    assert.equal((await client.go('configurationDone')).reason, 'breakpoint');
  });

  it('keeps the old game when a restart does not build', async () => {
    const client = await stoppedAt('tick', TICKING);
    client.write('main.asm', program('  jp nowhere'));
    assert.match(await client.refusal('restart'), /nowhere/);
    await client.go('next');
    assert.equal(await client.value('word@@ticks'), 1);
  });

  it('plays at the speed that was asked for, never faster', async () => {
    const client = await debug(TICKING, { speed: 2 });
    await client.breakAt({ at: 'tick', condition: 'hl == 30' });
    const began = performance.now();
    await client.go('configurationDone');
    assert.ok(performance.now() - began > 200);
  });

  it('counts lines from 0 and uses URIs for a client that does', async () => {
    const client = new Client({ 'main.asm': program(TICKING) });
    await client.request('initialize', { linesStartAt1: false, pathFormat: 'uri' });
    await client.request('launch', { program: client.path('main.asm'), stopOnEntry: true });
    await client.go('configurationDone');
    const [{ source, line }] = await client.frames();
    assert.deepEqual([source.path.slice(0, 5), line], ['file:', client.mark('boot').line - 1]);
    const { breakpoints } = await client.request('setBreakpoints', { source, breakpoints: [{ line }] });
    assert.equal(breakpoints[0].line, line);
  });
});

describe('the console in a session', () => {
  const saveOf = (client: Client) => {
    const path = client.session.game.emulator.program.romPath.replace(/\.sms$/, '.sav');
    return existsSync(path) ? readFileSync(path)[0] : undefined;
  };

  it('keeps cartridge RAM through a reset and a restart', async () => {
    const client = await debug(SAVING);
    await client.breakAt('saved');
    await client.go('configurationDone');
    const first = await client.value('sram@@0');
    client.session.game.reset();
    assert.equal((await client.stopped()).reason, 'entry');
    await client.walk('continue restart');
    assert.deepEqual([await client.value('sram@@0'), saveOf(client)], [(first + 2) & 0xff, (first + 2) & 0xff]);
  });

  it('does not take a save back by looking at the past', async () => {
    const client = await stoppedAt('tick', SAVING);
    const saved = saveOf(client);
    await client.go('reverseContinue');
    await client.request('disconnect');
    assert.equal(readFileSync(client.path('main.sav'))[0], saved);
  });

  it('saves and loads states, and goes on if one is damaged', async () => {
    const client = await stoppedAt('tick', TICKING);
    const { game } = client.session;
    game.saveState(1);
    await client.walk('sms/stepFrame sms/stepFrame sms/stepFrame');
    const { cycles } = client.machine;
    client.write('main.2.state', readFileSync(client.path('captures/main.1.state')).subarray(0, 99));
    game.loadState(2);
    assert.deepEqual([client.machine.cycles, client.bodies('output').at(-1).category], [cycles, 'stderr']);
    game.loadState(1);
    await client.stopped();
    assert.deepEqual([await client.at(), await client.walk('next stepBack')], ['tick', 'again tick']);
  });

  it('has a picture as soon as a state is loaded', async () => {
    const client = await stoppedAt('tick', `  VDP $C000\n  ld a,3\n  out ($BE),a${TICKING}`);
    await client.walk('sms/stepFrame');
    client.session.game.saveState(1);
    client.session.game.loadState(1);
    assert.ok(client.machine.picture.pixels.includes(0xff0000ff));
  });

  it('survives a game that crashes', async () => {
    const [noise] = fc.sample(fc.uint8Array({ minLength: 0x8000, maxLength: 0x8000 }), {
      numRuns: 1,
      seed: 4,
      unbiased: true,
    });
    const rom = noise.map((byte) => (byte === 0x40 ? 0 : byte));
    const client = new Client({ 'noise.sms': rom });
    await client.launch({ program: client.path('noise.sms'), stopOnEntry: true });
    await client.go('configurationDone');
    for (let round = 0; round < 4; round++) {
      await client.walk('sms/stepFrame stepBack sms/stepFrame sms/stepScanline');
      assert.ok((await client.frames())[0].source.sourceReference);
    }
  });
});

describe('requests that are wrong', () => {
  const NEED_A_PROGRAM =
    `continue pause next stepIn stepOut stepBack reverseContinue restart goto gotoTargets stackTrace scopes
    variables setVariable setExpression evaluate completions dataBreakpointInfo source readMemory writeMemory disassemble
    sms/stepScanline sms/stepFrame sms/stepBack sms/lastWrite sms/history sms/goToFrame sms/values sms/searchMemory
    sms/stopTrace`.split(/\s+/);
  const SET_BREAKPOINTS = ['', 'Function', 'Instruction', 'Data', 'Exception'].map((kind) => `set${kind}Breakpoints`);

  it('before a launch are refused, and the launch still works', async () => {
    const client = new Client({ 'main.asm': program('  ld b,b') });
    for (const command of [...NEED_A_PROGRAM, 'sms/exportInput', 'sms/startTrace', 'attach', 'toString'])
      await client.refusal(command, {});
    await client.launch();
    assert.match(await client.refusal('launch', { program: client.path('main.asm') }), /running already/);
    assert.equal((await client.go('configurationDone')).reason, 'breakpoint');
  });

  it('while running, or with a stale reference, are refused', async () => {
    const client = await stoppedAt('tick', TICKING);
    const scope = await client.variable('Registers');
    await client.request('continue');
    assert.match(await client.refusal('next'), /running. Pause it first/);
    await client.go('pause');
    assert.match(await client.refusal('variables', scope), /earlier stop/);
  });

  it('with any arguments at all get an answer and leave the session alive', async () => {
    const client = await stoppedAt('tick', TICKING);
    const keys =
      `source path line breakpoints name dataId expression text value variablesReference frameId memoryReference
      offset count data instructionCount instructionOffset instructionReference targetId range frame query filters
      filterOptions filterId sourceReference condition granularity start names column bytes`.split(/\s+/);
    const likely = fc.constantFrom(
      0,
      1,
      2,
      -1,
      1000,
      2 ** 40,
      0.5,
      '',
      'hl',
      '0xC000',
      'rom:0x0',
      'file:%',
      '0xFFFFFFFF',
      client.path('main.asm'),
    );
    const { record } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 2 },
        likely,
        likely,
        likely,
        fc.jsonValue({ maxDepth: 1 }),
        tie('record'),
        fc.array(tie('record'), { maxLength: 2 }),
      ),
      record: fc.dictionary(fc.constantFrom(...keys), tie('value'), { minKeys: 12, maxKeys: 24 }),
    }));
    const commands = [...NEED_A_PROGRAM.filter((command) => command !== 'restart'), ...SET_BREAKPOINTS];
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...commands),
        fc.oneof(record, record, record, fc.jsonValue()),
        async (command, args) => {
          const { success, message } = await client.send(command, args);
          assert.ok(success || !/Internal error/.test(message), message);
          await client.request('pause');
        },
      ),
      { seed: 1, numRuns: 1500, endOnFailure: true },
    );
    assert.equal(await client.value('6*7'), 42);
  });
});

describe('mode4 dap', () => {
  function startAdapter() {
    const adapter = spawn(process.execPath, [CLI, 'dap'], { env: childEnv() });
    const client = new DebugClient('', '', 'sms');
    // By itself it waits only 5 s for an event.
    client.defaultTimeout = 80_000;
    (client as any).connect(adapter.stdout, adapter.stdin);
    return { adapter, client };
  }

  it('debugs over standard input and output', async () => {
    const files = new Client({ 'main.asm': program(TICKING) });
    const { adapter, client } = startAdapter();
    adapter.stdin.write('Content-Length: 5\r\n\r\n{oops');
    await client.hitBreakpoint({ program: files.path('main.asm') }, files.mark('tick'));
    assert.equal((await client.evaluateRequest({ expression: 'hl' })).body.result, '$0001 (1)');
    await client.disconnectRequest();
    assert.deepEqual(await once(adapter, 'exit'), [0, null]);
  });

  for (const [how, end] of Object.entries({
    'its input closes': (adapter: any) => adapter.stdin.end(),
    'it is killed': (adapter: any) => adapter.kill('SIGKILL'),
  })) {
    it(`leaves the save behind when ${how} during play`, async () => {
      const files = new Client({ 'main.asm': program(SAVING) });
      const { adapter, client } = startAdapter();
      await Promise.all([client.configurationSequence(), client.launch({ program: files.path('main.asm') })]);
      while (!existsSync(files.path('main.sav'))) await new Promise((resolve) => setTimeout(resolve, 20));
      end(adapter);
      await once(adapter, 'exit');
      assert.ok(readFileSync(files.path('main.sav')).length >= 0x2000);
    });
  }
});
