import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { describe, it } from 'mocha';
import { program } from '../adapter/support/program';
import { Tree } from '../project/support';
import { run } from '../testing/support';
import { game, WALK } from './support';

const TEST = 'tests/a.test.play';
const project = (script: string, files = {}) => new Tree({ 'main.asm': game(), [TEST]: script, ...files });
const verdicts = ({ results }: Awaited<ReturnType<typeof run>>) =>
  results.map(({ name, failures }) => [name, ...failures.map(({ kind, span }) => `${kind}@${span.line}`)].join(' '));

describe('a play script as a test', () => {
  it('is a test for each console, and survives a slower start', async () => {
    const tree = project(`model sms1 sms2\nregion ntsc pal\n${WALK}wait 2\nassert @Steps == 10\nprint @Steps`, {
      'main.asm': game(9),
    });
    const outcome = await run(tree, TEST);
    assert.deepEqual(verdicts(outcome), ['sms1 ntsc', 'sms1 pal', 'sms2 ntsc', 'sms2 pal']);
    assert.deepEqual([outcome.said, outcome.results[3].output], ['', '@Steps = 10\n']);
  });

  it('is built and run for each of its targets', async () => {
    const targets = { near: { defines: { START: 4 } }, far: { defines: { START: 11 }, region: 'pal' } };
    const tree = project('target near far\nuntil iff1\nassert @Steps < 10', {
      'mode4.json': JSON.stringify({ targets }),
    });
    assert.deepEqual(verdicts(await run(tree, TEST)), ['near sms2 ntsc', 'far sms2 pal assertion@3']);
    tree.write({ [TEST]: '\ntarget near fat\nassert 1' });
    assert.match((await run(tree, TEST)).said, /^tests\/a\.test\.play:2:8: error: .*'far'/);
  });

  it('starts each console from its cartridge save, and never writes it', async () => {
    const tree = project('region ntsc pal\nsave a.sav\nassert sram@@0 == 7\nset sram@@0 = 8', {
      'tests/a.sav': Uint8Array.of(7),
    });
    assert.deepEqual(verdicts(await run(tree, TEST)), ['sms2 ntsc', 'sms2 pal']);
    assert.deepEqual([...readFileSync(tree.path('tests/a.sav'))], [7]);
  });

  it('reports a mistake once, and runs no test', async () => {
    const { said, results } = await run(project('region ntsc pal\nwait 1\nuntil at Nowhere'), TEST);
    assert.match(said, /^tests\/a\.test\.play:3:10: error: 'Nowhere' is not defined\.[^\n]*$/);
    assert.deepEqual(results, []);
  });

  it("fails on a crash, and on an assertion in the game's source", async () => {
    const withStep = (code: string) => project(WALK, { 'main.asm': game().replace('Stepped: nop', code) });
    assert.match(verdicts(await run(withStep('jp $7000'), TEST))[0], /crash@/);
    assert.match(verdicts(await run(withStep('; assert @Steps < 3\n nop'), TEST))[0], /assertion@/);
  });

  it('updates all of its pictures in one run, unless it fails in another way', async () => {
    const script = `${WALK}expect-screen one.png\npress right\nexpect-screen two.png\n`;
    const tree = project(`${script}assert 0`);
    assert.deepEqual(verdicts(await run(tree, TEST)), ['sms2 ntsc screenshot@5']);
    assert.ok(existsSync(tree.path('tests/one.sms2-ntsc.actual.png')));
    await run(tree, TEST, { updateScreenshots: true });
    assert.ok(!existsSync(tree.path('tests/one.png')));
    tree.write({ [TEST]: script });
    assert.equal((await run(tree, TEST, { updateScreenshots: true })).results[0].updated?.length, 2);
    assert.deepEqual(verdicts(await run(tree, TEST)), ['sms2 ntsc']);
    assert.ok(!existsSync(tree.path('tests/one.sms2-ntsc.actual.png')));
    tree.write({ [TEST]: script.replace('press right', 'press left') });
    const { failures, results } = await run(tree, TEST);
    assert.match(`${failures[0].span.line}: ${failures[0].message}`, /^7: The screen differs from two\.png/);
    assert.ok(results[0].pictures?.difference);
  });
});

describe('tests with the hardware checks', () => {
  it('fail on what those find, which a value that the script sets is not', async () => {
    const source = game().replace('Stepped: nop', 'ld a,($c200)\n  or a\n  jr z,Stepped\nStepped: nop');
    const codes = async (script: string) =>
      (await run(project(script, { 'main.asm': source }), TEST, { check: true })).results[0].findings!.map(
        ({ code }) => code,
      );
    assert.ok((await codes(WALK)).includes('uninitialised-ram'));
    assert.ok(!(await codes(`set @$c200 = 1\n${WALK}`)).includes('uninitialised-ram'));
  });

  it('check the test of a routine too, each on its own', async () => {
    const tree = new Tree({ 'a.test.asm': program('test_bad:\n  ld ($1000),a\n  ret\ntest_good:\n  ret') });
    assert.deepEqual(verdicts(await run(tree, 'a.test.asm')), ['test_bad', 'test_good']);
    assert.match(verdicts(await run(tree, 'a.test.asm', { check: true })).join(), /^test_bad check@\d+,test_good$/);
  });
});
