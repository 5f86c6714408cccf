import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import type { Machine } from '../../src/core/machine';
import { AnalysedRun } from '../../src/debugger/analysis/analysed-run';
import { Coverage } from '../../src/debugger/analysis/coverage';
import { Checker } from '../../src/debugger/checks/checker';
import { Profiler } from '../../src/debugger/profile/profiler';
import { ProgramLoader } from '../../src/project/loader';
import { HeadlessSession } from '../../src/session/headless-session';
import { loadSuite, type Suite } from '../../src/testing/suite';
import { TestRunner } from '../../src/testing/test-runner';
import { Client } from '../adapter/support/client';
import { program, TICKING } from '../adapter/support/program';
import { host } from '../support/host';

/** What a frame of the game may do. Each piece leaves a trace in memory or in the messages. */
const PIECES = [
  (n: number) => `ld a,(pad)\n  add a,${n}\n  ld hl,$C100\n  xor (hl)\n  ld (hl),a`,
  (n: number) => `ld a,r\n  ld ($C200+${n}),a`,
  (n: number) => `in a,($7E)\n  ld ($C300+${n}),a`,
  (n: number) => `ld hl,$C100\n  ld de,$C400\n  ld bc,${n * 8 + 1}\n  ldir`,
  (n: number) => `VDP $4000+${n}\n  ld hl,ticks\n  ld bc,$03BE\n  otir`,
  (n: number) => `ld b,${n}\n- push bc\n  call Bump\n  pop bc\n  djnz -`,
  (n: number) => `ld a,$C9\n  ld ($C800+${n}),a\n  call $C800+${n}`,
  (n: number) =>
    `ld a,$AF\n  out ($3E),a\n  ld a,${65 + (n % 26)}\n  out ($FD),a\n  ld a,10\n  out ($FD),a\n  ld a,$AB\n  out ($3E),a`,
  (n: number) => `ld d,d\n  jr +\n  .dw $6464,0\n  .db "${n}: %@pad%"\n+`,
];

const games = fc.record({
  pieces: fc.array(fc.tuple(fc.constantFrom(...PIECES), fc.nat(255)), { minLength: 1, maxLength: 6 }),
  buttons: fc.array(fc.constantFrom('up', 'left b1', 'b2', ''), { minLength: 1, maxLength: 5 }),
  frames: fc.integer({ min: 3, max: 30 }),
  model: fc.constantFrom('sms1', 'sms2', 'gg'),
  limit: fc.nat(30),
});

const stateOf = (machine: Machine) => ({
  cycles: machine.cycles,
  cpu: { ...machine.cpu.state },
  memory: (['ram', 'vram', 'cram'] as const).map((space) => machine.memory(space).slice()),
});

function run({ program, info, tests: [test] }: Suite, analysed: boolean) {
  const session = new HeadlessSession(host, { ...program!, console: test.console! }, test.script as any);
  if (analysed) {
    const analyses = new AnalysedRun(session.run.loop);
    analyses.add(new Checker(analyses, info!, { romPath: 'main.sms', textOf: () => undefined }));
    analyses.add(new Coverage(session.machine, info!));
    analyses.add(new Profiler(analyses, info!));
    session.run.observers.push(...analyses.observers);
  }
  let output = '';
  session.events.subscribe((event) => event.kind === 'output' && (output += event.lines[0].text));
  session.play(test.frames, { picture: false, sound: false });
  return { state: stateOf(session.machine), output };
}

/** With breakpoints that are reached and never stop, and as far as the test's verdict. */
async function debug(client: Client) {
  await client.launch({ program: client.path('play.gameplay.json') });
  const { path, line } = client.mark('tick');
  await client.request('setBreakpoints', { source: { path }, breakpoints: [{ line, condition: 'sp == 0' }] });
  await client.request('setFunctionBreakpoints', { breakpoints: [{ name: 'write pad', condition: 'sp == 0' }] });
  let state;
  client.session.events.subscribe((event) => event.kind === 'testResult' && (state = stateOf(client.machine)));
  await client.request('configurationDone');
  while (client.bodies('stopped').length + client.bodies('terminated').length === 0) await turn();
  return { state, output: client.printed, failures: client.bodies('sms/testResult')[0].failures };
}

describe('running, analysing, testing and debugging one program', () => {
  it('give the same state, messages and verdict', async function () {
    this.timeout(120_000);
    const seen = { passed: 0, failed: 0, printed: 0 };
    const agree = fc.asyncProperty(games, async ({ pieces, buttons, frames, model, limit }) => {
      const body = pieces.map(([piece, n]) => `  ${piece(n)}\n`).join('');
      const source = TICKING.replace('  jr loop', `${body}  jp loop`).replace(
        'irq:',
        'Bump:\n  ld hl,$C101\n  inc (hl)\n  ret\nirq:',
      );
      const test = { program: 'main.asm', input: 'play.input', frames, model, assert: [`@ticks < ${limit}`] };
      const client = new Client({
        'main.asm': program(source),
        'play.input': buttons.map((held, index) => `${index * 3} ${held}\n`).join(''),
        'play.gameplay.json': JSON.stringify(test),
      });
      const loader = new ProgramLoader(host);
      const suite = await loadSuite(host, { program: client.path('play.gameplay.json') }, (each) => loader.load(each));
      assert.ok(suite.program, JSON.stringify(suite.diagnostics));

      const plain = run(suite, false);
      assert.deepEqual(run(suite, true), plain);
      const { machine, output, failures } = new TestRunner(suite.program, suite.info!, suite.tests).run(
        suite.tests[0],
      )!;
      assert.deepEqual({ state: stateOf(machine), output }, plain);
      assert.deepEqual(await debug(client), { ...plain, failures: JSON.parse(JSON.stringify(failures)) });
      seen[failures.length > 0 ? 'failed' : 'passed']++;
      if (output) seen.printed++;
    });
    await fc.assert(agree, { seed: 13, numRuns: 20, endOnFailure: true });
    assert.ok(seen.passed > 0 && seen.failed > 0 && seen.printed > 0, JSON.stringify(seen));
  });
});
