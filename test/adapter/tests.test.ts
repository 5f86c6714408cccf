import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { setImmediate as turn } from 'node:timers/promises';
import { describe, it } from 'mocha';
import { walker } from '../testing/walker';
import { Client } from './support/client';
import { program } from './support/program';

const TESTS = program(`
test_passes:
  ld a,1 ;@first
  call Double ;@call
  ; assert a == 2
  ret
test_fails:
  ld a,2
  call Double
  ; assert a == 5 ;@assertion
  nop ;@after
  ret
test_crashes:
  jp $3000 ;@crash
test_skips:
  ret
  ; assert 1 ;@skipped
  nop
  ret
test_saves:
  ld a,8
  ld ($fffc),a
  ld ($8000),a ;@save
  ret
Double:
  add a,a ;@double
  ret`);

const debugTests = (args: object = {}) => {
  const client = new Client({ 'a.test.asm': TESTS });
  return client.launch({ program: client.path('a.test.asm'), ...args });
};

async function resultsAtEnd(client: Client, command: string) {
  const stops = client.bodies('stopped').length;
  await client.request(command, { threadId: 1 });
  while (client.bodies('terminated').length === 0) {
    assert.equal(client.bodies('stopped').length, stops);
    await turn();
  }
  return client
    .bodies('sms/testResult')
    .map(({ name, failures }) => [name, ...failures.map((each: any) => each.kind)].join(' '));
}

describe('debugging tests', () => {
  it('stops at breakpoints, steps both ways, and ends when the test returns', async () => {
    const client = await debugTests({ test: 'test_passes' });
    await client.breakAt('first', 'double');
    await client.go('configurationDone');
    assert.equal(await client.at(), 'first');
    assert.equal(await client.walk('next stepBack continue'), 'call first double');
    assert.deepEqual(await client.stack(), ['double', 'call']);
    assert.deepEqual(await resultsAtEnd(client, 'continue'), ['test_passes']);
    assert.deepEqual(client.bodies('exited'), [{ exitCode: 0 }]);
  });

  it('stops at the line of each failure, and goes on to the next test', async () => {
    const client = await debugTests();
    const stop = await client.go('configurationDone');
    assert.equal(stop.reason, 'exception');
    assert.match(stop.text, /expected \$05 \(5\), actual \$04 \(4\)/);
    assert.deepEqual(await client.stack(), ['assertion', 'after']);
    assert.equal(await client.value('a'), 4);
    assert.equal(await client.walk('continue continue'), 'crash skipped');
    assert.deepEqual(await resultsAtEnd(client, 'continue'), [
      ...['test_passes', 'test_fails assertion', 'test_crashes crash', 'test_skips unreached', 'test_saves'],
    ]);
    assert.deepEqual(client.bodies('exited'), [{ exitCode: 1 }]);
  });

  it('goes back from a failure to its cause, and meets it again', async () => {
    const client = await debugTests({ test: ['test_fails'] });
    await client.go('configurationDone');
    await client.breakAt('double');
    assert.equal(await client.walk('reverseContinue continue'), 'double assertion');
  });

  it('runs through without debugging', async () => {
    const client = await debugTests({ test: ['test_fails', 'test_passes'], noDebug: true });
    assert.deepEqual(await resultsAtEnd(client, 'configurationDone'), ['test_passes', 'test_fails assertion']);
  });

  it('leaves no cartridge save', async () => {
    const client = await debugTests({ test: 'test_saves' });
    await resultsAtEnd(client, 'configurationDone');
    await client.request('disconnect');
    assert.ok(!existsSync(client.path('a.test.sav')));
  });

  it('refuses a test that is not there', async () => {
    const client = new Client({ 'a.test.asm': TESTS });
    assert.match(
      await client.refusal('launch', { program: client.path('a.test.asm'), test: 'test_fail' }),
      /Did you mean 'test_fails'/,
    );
  });

  it('plays a gameplay test on each console, and stops at its assertion', async () => {
    const test =
      '{ "input": "a.input", "frames": 9, "region": ["ntsc", "pal"],\n"assert": "cycles < 560000" //;@check\n}';
    const client = new Client({ 'main.asm': walker(), 'a.input': '2 right\n3', 'a.gameplay.json': test });
    await client.launch({ program: client.path('a.gameplay.json') });
    await client.breakAt('step');
    await client.go('configurationDone');
    assert.equal(await client.value('frame'), 2);
    assert.equal(await client.walk('continue continue'), 'step check');
    assert.deepEqual([await client.value('frame'), client.machine.config.region], [9, 'pal']);
    assert.deepEqual(await resultsAtEnd(client, 'continue'), ['sms2 ntsc', 'sms2 pal assertion']);
  });
});
