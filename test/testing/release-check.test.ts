import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { ProgramLoader } from '../../src/project/loader';
import { checkRelease, type ReleaseCheckOptions } from '../../src/testing/release-check/release-check';
import { cellText, coverageText } from '../../src/testing/release-check/report';
import { program } from '../adapter/support/program';
import { mode4 } from '../cli/support';
import { bootableRom, Tree, type Files } from '../project/support';
import { host } from '../support/host';

/** Stores 1 in $C100 on PAL, whose blanking is longer. On b1 it reads a label from a wrong bank on b1. */
const GAME = program(`
- in a,($7E)
  cp $D0
  jr nz,-
  ld hl,0
- inc hl
  in a,($7E)
  cp 1
  jr nz,-
  ld a,h
  srl a
  ld ($C100),a
loop:
  in a,($DC)
  and $10
  jr nz,loop
  ld a,:Music
  ld ($FFFF),a
  ld a,(Level)
  jr loop
unused:
  ret
.bank 2 slot 2
.org 0
Level: .db 1
.bank 3 slot 2
.org 0
Music: .db 2
`);
const WAIT = { 'wait.play': 'wait 2' };

async function check(files: Files, options: ReleaseCheckOptions = {}, request = {}) {
  const tree = new Tree({ 'main.asm': GAME, ...files });
  const report = await checkRelease(
    new ProgramLoader(host),
    { program: tree.path(), ...request },
    { seeds: 1, ...options },
  );
  const rows = report.rows.map(({ title, cells }) =>
    [title, ...report.consoles.map((name) => cellText(cells[name]))].join(' '),
  );
  return { ...report, rows, tree, codes: report.failures.map(({ diagnostic }) => diagnostic.code) };
}

describe('mode4 check', () => {
  it('finds a fault of one region, once, and counts no expectation on a console that a test rules out', async () => {
    const play = 'wait 2\nassert @$c100 == 0';
    const { rows, failures, passed, notes } = await check({
      'a.test.play': play,
      'b.test.play': `region ntsc\n${play}`,
    });
    assert.deepEqual(rows, ['a.test.play ok FAIL 1 ok FAIL 1 ok FAIL 1', 'b.test.play ok ok ok ok ok ok']);
    assert.deepEqual([passed, failures[0].consoles], [false, ['sms1 pal', 'sms2 pal', 'md pal']]);
    assert.equal(failures[0].launch!.test, 'sms1 pal');
    assert.match(notes[0], /b.test.play names its consoles/);
  });

  it('tries each seed, and gives the one that failed', async () => {
    const { failures } = await check({ 'a.test.play': 'assert @$d000 == 0' }, { models: ['sms2'], seeds: 2 });
    assert.deepEqual([failures[0].launch!.powerOn, failures[0].launch!.vramTiming], ['random:1', 'console']);
  });

  it("takes its consoles from the target, and writes no script's screenshots", async () => {
    const project = { entry: 'main.asm', targets: { europe: { region: 'pal' }, gg: { model: 'gg' } } };
    const files = { 'mode4.json': JSON.stringify(project), 'a.play': 'wait 2\nscreenshot a.png\nexpect-screen a.png' };
    const europe = await check(files, {}, { target: 'europe' });
    assert.deepEqual([europe.passed, europe.consoles], [true, ['sms1 pal', 'sms2 pal', 'md pal']]);
    assert.equal(host.files.exists(europe.tree.path('a.png')), false);
    assert.match(coverageText(europe), /reached \d\d% .* never ran unused\./);
    assert.deepEqual((await check(files, {}, { target: 'gg' })).consoles, ['gg ntsc']);
  });

  it('fails a header that a BIOS refuses, and one that sums more than the ROM', async () => {
    const one: ReleaseCheckOptions = { models: ['sms2'], regions: ['ntsc'] };
    assert.deepEqual((await check({ ...WAIT, 'main.asm': GAME.replace('.smstag', '') }, one)).codes, ['boot-header']);
    const rom = bootableRom();
    rom[0x7fff] = 0x4f;
    const tree = new Tree({ ...WAIT, 'game.sms': rom });
    const { cartridge, failures } = await checkRelease(
      new ProgramLoader(host),
      { program: tree.path('game.sms') },
      one,
    );
    assert.match(failures[cartridge!.failures[0]].diagnostic.message, /add up 128 KB, but the ROM has only 32 KB/);
  });

  it('finds the plays of a root file in src/, and leaves out those of another project', async () => {
    const tree = new Tree({
      'src/main.asm': GAME,
      'tests/a.play': 'wait 2',
      'other/mode4.json': '{}',
      'other/b.play': 'wait 2',
    });
    const request = { program: tree.path('src/main.asm') };
    const { rows, passed } = await checkRelease(new ProgramLoader(host), request, { models: ['sms2'], seeds: 1 });
    assert.deepEqual([passed, rows.map(({ title }) => tree.name(tree.path(title)))], [true, ['tests/a.play']]);
  });

  it('does not pass with a broken test, a broken build or a cancellation', async () => {
    const broken = await check({ ...WAIT, 'a.test.play': 'jump' }, { models: ['sms2'] });
    assert.deepEqual([broken.passed, broken.rows], [false, ['wait.play ok ok']]);
    assert.equal((await check({ 'main.asm': program('  call nowhere') })).passed, false);
    assert.equal((await check(WAIT, { isCancelled: () => true })).passed, false);
  });

  it('prints a table and a launch, and ends with status 1', () => {
    const tree = new Tree({ 'main.asm': GAME, 'fire.play': 'hold b1\nwait 3' });
    const { status, stdout } = mode4(tree, 'check --model sms2,gg --seeds 1');
    assert.equal(status, 1);
    assert.match(stdout, /sms2 ntsc +sms2 pal +gg ntsc\nfire.play +FAIL 1 +FAIL 1 +FAIL 1\n/);
    assert.match(stdout, /main.asm:\d+:3: error: This reads Level.*\[wrong-bank\]/);
    assert.equal(JSON.parse(/launch (\{.*)/.exec(stdout)![1]).stopOnCheck, 'wrong-bank');
    assert.equal(mode4(tree, 'check --model nes').status, 2);
  });
});
