import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, it } from 'mocha';
import { CHECK_IDS } from '../../src/core/checks';
import { BLACK, HANDLER, SET_UP } from '../debugger/analysis-support';
import { Client, debug, stoppedAt } from './support/client';
import { program } from './support/program';

/** Writes to ROM twice in each of frames 3 to 5, and reaches `end` in frame 20. */
const SOURCE = `${SET_UP}${BLACK}
  SHOW
  ei
  ld c,0
loop:
  halt
  inc c
  ld a,c
  sub 3
  cp 3
  call c,poke ;@call
  ld a,c
  cp 20
  jr nz,loop
  nop ;@end
- jr -
poke:
  ld b,2
- ld ($0010),a ;@poke
  djnz -
  ret
${HANDLER}`;

const breakOnCheck = (client: Client, filterId: string, condition?: string) =>
  client.request('setExceptionBreakpoints', { filters: [], filterOptions: [{ filterId, condition }] });

async function findings(client: Client) {
  const body = await client.request('sms/findings');
  return body.findings.map(({ code, span, count }: any) => `${code} ${span.line} ${count}`);
}

describe('the hardware checks in a session', () => {
  it('are one exception filter, whose condition chooses among them', async () => {
    const { exceptionBreakpointFilters } = await new Client({}).request('initialize', {});
    assert.deepEqual(
      exceptionBreakpointFilters.map(({ filter }: any) => filter),
      ['interrupt', 'nmi', 'hardware'],
    );
    const others = CHECK_IDS.filter((id) => id !== 'write-to-rom').join(', ');
    const firstStops = [
      [undefined, 'poke 3'],
      ['stack-overflow, Write-To-Rom if c == 5', 'poke 5'],
      ['!sms1-differs if c == 5', 'poke 5'],
      ['!write-to-rom', 'end 20'],
      [others, 'end 20'],
    ];
    for (const [condition, expected] of firstStops) {
      const client = await debug(SOURCE);
      await breakOnCheck(client, 'hardware', condition);
      await client.breakAt('end');
      await client.go('configurationDone');
      assert.equal(`${await client.at()} ${await client.value('c')}`, expected, condition);
    }
  });

  it('refuse a condition that names no check', async () => {
    const client = await debug(SOURCE);
    const refusal = async (condition: string) =>
      (await breakOnCheck(client, 'hardware', condition)).breakpoints[0].message;
    assert.match(await refusal('write-to-rm'), /Did you mean 'write-to-rom'/);
    assert.match(await refusal('frame > 3'), /An expression goes after 'if'/);
    assert.match(await refusal('write-to-rom if'), /Put an expression after 'if'/);
  });

  it('drop a finding as soon as its instruction is changed, and keep it for a comment', async () => {
    const client = await debug(SOURCE);
    await client.breakAt('end');
    await client.go('configurationDone');
    const { path, line } = client.mark('poke');
    const counted = async (change: (text: string) => string) => {
      const text = program(SOURCE)
        .split('\n')
        .map((each, index) => (index === line - 1 ? change(each) : each))
        .join('\n');
      await client.request('sms/editorText', { source: { path }, text });
      return (await findings(client)).length;
    };
    assert.equal(await counted((text) => ` ${text}, see above`), 1);
    assert.equal(await counted((text) => text.replace('(', '($C000+')), 0);
    assert.equal(await counted((text) => `${text} mode4-ignore`), 0);
    assert.equal(await counted((text) => text), 1);
  });

  it('report while the game plays, without being asked', async () => {
    const client = await debug(SOURCE, { speed: 1 });
    await client.request('configurationDone');
    while (client.bodies('sms/findings').at(-1)?.findings[0]?.count !== 6) await sleep(20);
    const told = client.bodies('output').filter(({ output }) => output.includes('[write-to-rom]'));
    assert.deepEqual(
      told.map(({ line }) => line),
      [client.mark('poke').line],
    );
  });

  it('stop before the instruction, once a frame, forwards and backwards', async () => {
    const client = await debug(SOURCE);
    await breakOnCheck(client, 'write-to-rom');
    await client.breakAt('end');
    const stop = await client.go('configurationDone');
    assert.equal(stop.reason, 'exception');
    assert.match(stop.text, /\$0010.*which is ROM.*\[write-to-rom\]$/);
    const walked = [];
    for (const command of ['continue', 'continue', 'continue', 'reverseContinue', 'reverseContinue', 'continue']) {
      await client.go(command);
      walked.push(`${await client.at()} ${await client.value('c')}`);
    }
    assert.deepEqual(walked, ['poke 4', 'poke 5', 'end 20', 'poke 5', 'poke 4', 'poke 5']);
    assert.deepEqual(await findings(client), [`write-to-rom ${client.mark('poke').line} 6`]);
  });

  it('find a fault in the past, though the filter was off then', async () => {
    const client = await stoppedAt('end', SOURCE);
    await breakOnCheck(client, 'write-to-rom', 'c = 3');
    await client.go('reverseContinue');
    assert.deepEqual([await client.at(), await client.value('c'), await client.value('b')], ['poke', 3, 2]);
  });

  it('go back to the instruction to blame, when the proof comes frames later', async () => {
    const client = await debug(
      `${SET_UP}${BLACK}  SHOW\n  ei\n  ld a,($C123) ;@read\n  halt\n  halt\n  inc a\n  nop ;@end\n- jr -${HANDLER}`,
    );
    await breakOnCheck(client, 'uninitialised-ram');
    await client.breakAt('end');
    await client.go('configurationDone');
    assert.equal(await client.at(), 'read');
    assert.equal(await client.walk('continue'), 'end');
  });

  it('forget the faults of a future that an edit has replaced', async () => {
    const client = await debug(SOURCE);
    await breakOnCheck(client, 'write-to-rom');
    await client.breakAt('end');
    await client.go('configurationDone');
    await client.walk('continue continue reverseContinue reverseContinue');
    await client.shown('c = 10', 'repl');
    assert.equal(await client.walk('continue'), 'end');
  });

  it('stop nothing without debugging, and can be switched off', async () => {
    const client = await debug(SOURCE, { noDebug: true });
    await breakOnCheck(client, 'write-to-rom');
    await client.request('configurationDone');
    while (client.machine.frame < 30) await sleep(5);
    assert.deepEqual(client.bodies('stopped'), []);
    assert.match(await (await debug(SOURCE, { checks: false })).refusal('sms/findings'), /checks are off/);
  });

  it('follow a reload: a mended fault goes, as does a silenced one', async () => {
    const client = await stoppedAt('end', SOURCE, {}, { 'mode4.json': '{}' });
    const reloaded = async (name: string, text: string) => {
      client.write(name, text);
      await client.request('sms/reload');
      return (await findings(client)).length;
    };
    assert.equal((await findings(client)).length, 1);
    assert.equal(await reloaded('mode4.json', '{ "checks": { "write-to-rom": false } }'), 0);
    assert.equal(await reloaded('mode4.json', '{ "checks": { "write-to-rom": true } }'), 1);
    assert.equal(await reloaded('main.asm', program(SOURCE.replace(';@poke', '; mode4-ignore'))), 0);
    assert.equal(await reloaded('main.asm', program(SOURCE.replace('$0010', '$C010'))), 0);
    assert.equal(await reloaded('main.asm', program(SOURCE.replace('$0010', '$0011'))), 1);
  });
});

describe('coverage and profiles of play', () => {
  const poke = (profile: any) => profile.routines.find(({ name }: any) => name === 'poke');

  it('cover all that has been played, and grow with it', async () => {
    const client = await stoppedAt('call', SOURCE);
    const count = async () => {
      const { files } = await client.request('sms/coverage');
      return files[0].lines.find(({ line }: any) => line === client.mark('poke').line).count;
    };
    assert.equal(await count(), 0);
    await client.breakAt('end');
    await client.go('continue');
    assert.equal(await count(), 6);
  });

  it('sum to the cycles that ran, in all or in a frame', async () => {
    const client = await stoppedAt('end', SOURCE);
    const all = await client.request('sms/profile');
    assert.equal(all.cycles, client.machine.cycles);
    assert.deepEqual([poke(all).calls, poke(all).self], [3, 3 * 64]);
    const one = await client.request('sms/profile', { firstFrame: 3, lastFrame: 3 });
    assert.deepEqual([poke(one).calls, one.frames], [1, [all.frames[3]]]);
    assert.equal((await client.request('sms/profile', { firstFrame: -5 })).firstFrame, client.machine.frame - 5);
    assert.match(await client.refusal('sms/profile', { lastFrame: 'x' }), /lastFrame/);
  });

  it('follow a new future', async () => {
    const client = await stoppedAt('end', SOURCE);
    await client.request('sms/profile');
    await client.breakAt('poke', 'end');
    await client.go('reverseContinue');
    await client.shown('c = 1', 'repl');
    await client.breakAt('end');
    await client.go('continue');
    const profile = await client.request('sms/profile');
    assert.deepEqual([profile.cycles, poke(profile).calls], [client.machine.cycles, 6]);
  });

  it('are exported, or refused with the cause', async () => {
    const client = await stoppedAt('end', SOURCE);
    await client.request('sms/exportProfile', { path: client.path('a.cpuprofile') });
    assert.match(readFileSync(client.path('a.cpuprofile'), 'utf8'), /"functionName":"poke"/);
    assert.match(await client.refusal('sms/exportProfile', { path: client.path('main.asm/b') }), /Cannot write/);
  });
});
