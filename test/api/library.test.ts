import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { afterEach, describe, it } from 'mocha';
import * as mode4 from '../../src/api/library';
import type { Game } from '../../src/api/mode4';
import { Starter } from './support';

const ROOT = join(__dirname, '../..');
const starter = new Starter();
const games: Game[] = [];

async function playing(options = {}, project = starter) {
  const game = await mode4.launch({ program: project.folder, ...options });
  games.push(game);
  await game.until('at MainLoop');
  await game.wait(2);
  return game;
}

describe('the library', () => {
  afterEach(() => Promise.all(games.splice(0).map((game) => game.close())));

  it('builds, and rejects with the diagnostics of a failed build', async () => {
    const project = new Starter();
    const { rom, romPath, diagnostics } = await mode4.build({ program: project.folder });
    assert.deepEqual([Buffer.from(rom), diagnostics], [readFileSync(romPath), []]);
    project.edit('call MovePlayer', 'call MovePlayr');
    for (const job of [mode4.build, mode4.launch]) {
      const error = await job({ program: project.folder }).catch((caught) => caught);
      assert.ok(error instanceof mode4.Mode4Error);
      const [{ file, line, remedy }] = error.diagnostics;
      assert.deepEqual([error.code, file, line], ['build-failed', project.main, project.lineOf('MovePlayr')]);
      assert.match(remedy!, /MovePlayer/);
    }
  });

  it('converts assets, and builds nothing', async () => {
    const project = new Starter();
    project.write({ 'game/mode4.json': '{ "assets": [{ "image": "tests/move.png", "tiles": "out/tiles.bin" }] }' });
    const { outputs } = await mode4.convertAssets({ program: project.folder });
    assert.deepEqual(outputs, [project.path('game/out/tiles.bin')]);
    assert.deepEqual([outputs[0], project.path('game/main.sms')].map(existsSync), [true, false]);
  });

  it("runs a project's tools for a target, and ends them when it is cancelled", async () => {
    const project = new Starter().withTool();
    for (const job of [mode4.build, mode4.convertAssets, mode4.launch])
      assert.equal(
        (await project.cancelTool((signal) => job({ program: project.folder, signal }))).message,
        'not wanted',
      );
    assert.match((await mode4.build({ program: project.folder })).printed, /made it/);
    assert.equal(await (await playing({ target: 'far' }, project)).evaluate('@PlayerX'), 133);
  });

  it('plays by buttons and conditions, in the order of the calls', async () => {
    const game = await playing({ model: 'gg' });
    const [, , x] = await Promise.all([game.hold('right'), game.until('@PlayerX > 150'), game.evaluate('@PlayerX')]);
    assert.equal(x, 151);
    await game.release();
    await game.press('up', 'left');
    assert.deepEqual([...(await game.readMemory('PlayerX', 2))], [149, 86]);
    await game.writeMemory(0xc000, [1, 2]);
    await game.set('PlayerY', '@PlayerX + 4');
    assert.deepEqual((await game.play('wait 1\nprint @PlayerY')).printed, ['@PlayerY = 5']);
    const { width, height } = decode(await game.screenshot());
    assert.deepEqual([width, height], [160, 144]);
  });

  it('plays the script of a launch first, and rejects if that fails', async () => {
    starter.write({ 'game/start.play': 'region pal\nwait 20\nset PlayerX = 9', 'game/bad.play': 'wait 20\nassert 0' });
    const game = await mode4.launch({ script: starter.path('game/start.play') });
    games.push(game);
    assert.deepEqual([game.frame, await game.evaluate('@PlayerX'), (await game.profile()).budget], [20, 9, 313 * 228]);
    const error = await mode4.launch({ cwd: starter.folder, script: 'bad.play' }).catch((caught) => caught);
    assert.deepEqual([error.code, error.diagnostics[0].line], ['assertion', 2]);
  });

  it('says what an `until` saw, and warns of a label that is used as its value', async () => {
    const game = await playing();
    await assert.rejects(game.until('@PlayerX == 3', { within: 5 }), {
      code: 'until',
      message: /stayed \$78.*WaitForFrame/,
    });
    await assert.rejects(game.until('PlayerX == 3', { within: 1 }), { code: 'until' });
    assert.match(game.warnings.join(), /write @PlayerX/);
    const error = await game.play('wait 1\nwiat 2').catch((caught) => caught);
    assert.deepEqual([error.code, error.diagnostics[0].line], ['bad-script', 2]);
    await assert.rejects(game.play('region pal\nwait 1'), /running already/);
  });

  it('stops at breakpoints, steps both ways, and keeps to the lines that were built', async () => {
    const project = new Starter();
    const game = await playing({}, project);
    const line = project.lineOf('call MovePlayer');
    project.edit('MainLoop:', '\n\n\nMainLoop:');
    await game.setBreakpoints([{ file: project.main, line }]);
    await assert.rejects(game.setBreakpoints(['Nowhere']), { code: 'bad-breakpoint' });
    const stop = await game.wait(10);
    assert.deepEqual([stop.reason, stop.name, stop.line], ['breakpoint', 'MainLoop', line]);
    assert.equal((await game.step('into')).name, 'MovePlayer');
    assert.equal((await game.stack())[1].line, line);
    assert.equal((await game.stepBack()).line, line);
    assert.equal((await game.reverseContinue()).frame, stop.frame - 1);
    await game.setBreakpoints([{ at: 'write PlayerX', condition: 'value == 0' }]);
    const end = await game.continue({ within: 7 });
    assert.deepEqual([end.reason, end.frame], ['limit', stop.frame + 6]);
  });

  it('goes back, and plays another future from there', async () => {
    const game = await playing();
    const { frame } = game;
    await game.hold('right');
    await game.wait(10);
    assert.equal((await game.lastWrite('PlayerX'))?.line, starter.lineOf('bit PAD_RIGHT') + 2);
    assert.equal(await game.lastWrite('$DF00'), undefined);
    await game.goToFrame(frame);
    await game.hold('left');
    await game.wait(10);
    assert.equal(await game.evaluate('@PlayerX'), 110);
    await assert.rejects(game.goToFrame(frame + 11), /from 0 to/);
  });

  it('finds faults, costs and origins on request, also after a state is loaded', async () => {
    const project = new Starter().edit('call MovePlayer', 'ld ($0010), a');
    const game = await playing({}, project);
    await game.loadState(await game.saveState());
    await game.wait(3);
    const [{ code, line }] = await game.findings();
    assert.deepEqual([code, line], ['write-to-rom', project.lineOf('ld ($0010)')]);
    assert.equal((await game.profile()).routines.find(({ name }) => name === 'DrawPlayer')?.calls, 3);
    const { origins } = await game.pixel(124, 96);
    assert.equal(origins.find(({ part }) => part === 'sprite')?.instruction?.name, 'DrawPlayer');
  });

  it('keeps cartridge RAM only in the file that it is given', async () => {
    const project = new Starter().edit('call DrawStars', 'ld a, 8\n ld ($fffc), a\n ld hl, $8000\n inc (hl)');
    const counted = async (options: object) => {
      const game = await playing(options, project);
      const count = await game.evaluate('sram@@0');
      await game.close();
      return count;
    };
    const first = await counted({});
    const sav = project.path('saves/mine.sav');
    assert.deepEqual(
      [await counted({ sav }), await counted({ sav }), await counted({})],
      [first, (first + 1) & 0xff, first],
    );
    assert.ok(!readdirSync(project.folder).some((name) => name.endsWith('.sav')));
    await assert.rejects(counted({ sav: project.path('game/main.asm/x.sav') }), { code: 'cannot-write' });
    games.length = 0;
  });

  it('refuses wrong arguments, and goes on', async () => {
    const game: any = await playing();
    const wrong: [string, ...unknown[]][] = [
      ['hold', 'rihgt'], ['press', 4], ['wait'], ['wait', -1], ['wait', 1, { signal: 1 }], ['until', 5], ['until', '1', { within: 0 }],
      ['until', 'at Nowhere'], ['play'], ['evaluate', ''], ['evaluate', '1 / 0'], ['set', 'a', 256], ['set', 'a', NaN], ['set', '3', 1],
      ['readMemory', 0xffff, 2], ['readMemory', -1, 1], ['writeMemory', 0xc000, [256]], ['writeMemory', 0xc000, 'ab'],
      ['setBreakpoints', 'Main'], ['setBreakpoints', [{}]], ['setBreakpoints', [null]], ['step', 'sideways'], ['goToFrame', 0.5],
      ['lastWrite', 'Nothing'], ['pixel', 256, 0], ['profile', { lastFrame: 'x' }], ['profile', { firstFrame: 2, lastFrame: 1 }], ['loadState', 'a.state'], ['loadState', new Uint8Array(9)],
    ]; // prettier-ignore
    for (const [name, ...args] of wrong) await assert.rejects(game[name](...args), mode4.Mode4Error, `${name} ${args}`);
    assert.equal((await game.wait(1)).reason, 'done');
    for (const options of ['game', { model: 'nes' }, { timeLimit: 0 }, { program: starter.path('none') }])
      await assert.rejects(mode4.launch(options as never), mode4.Mode4Error);
  });

  it('ends a call by its signal, by the time limit and by close', async () => {
    const game = await playing();
    const [running, waiting] = [new AbortController(), new AbortController()];
    const long = game.wait(1_000_000, { signal: running.signal });
    const next = game.wait(1, { signal: waiting.signal });
    waiting.abort(new Error('not wanted'));
    await assert.rejects(next, /not wanted/);
    running.abort();
    await assert.rejects(long, { name: 'AbortError' });

    // Even a loop of calls that each end at once lets a timer fire.
    const signal = AbortSignal.timeout(1);
    while (!signal.aborted) await game.evaluate('a');

    const unfinished = assert.rejects(game.until('0', { within: 1_000_000 }), { code: 'closed' });
    await game.close();
    await unfinished;
    await assert.rejects(game.evaluate('a'), { code: 'closed' });

    starter.write({ 'game/long.play': 'wait 1000000' });
    await assert.rejects(mode4.launch({ script: starter.path('game/long.play'), timeLimit: 0.1 }), {
      code: 'time-limit',
    });
  });

  it('has nothing running after it is loaded, between calls, or after close', () => {
    const script = `
      const seen = [], look = () => seen.push(...process.getActiveResourcesInfo());
      const { launch } = require(${JSON.stringify(join(ROOT, 'dist/api.js'))});
      look();
      launch().then(async (game) => {
        await game.wait(30), await game.findings(), await game.wait(30), await game.pixel(0, 0), look();
        await game.close(), look();
        // The callback that has just run is still listed.
        console.log(JSON.stringify(seen.filter((kind) => kind !== 'Immediate')));
      });`;
    const { stdout, stderr } = spawnSync(process.execPath, ['-e', script], { cwd: starter.folder, encoding: 'utf8' });
    assert.deepEqual([stdout.trim(), stderr], ['[]', '']);
  });
});
