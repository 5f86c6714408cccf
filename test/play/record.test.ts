import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'mocha';
import { decodePicture } from '../../src/assets/pictures/decode';
import { ProgramLoader } from '../../src/project/loader';
import { GameDriver } from '../../src/session/game-driver';
import { recordTest } from '../../src/testing/record';
import { runTestFile } from '../../src/testing/run-file';
import { Client } from '../adapter/support/client';
import { host } from '../support/host';
import { game, WALK } from './support';

/** Plays on, records that, and checks that the test has the same picture and survives a slower start. */
async function recorded(client: Client, name: string) {
  const { game: played } = client.session;
  const driver = new GameDriver(played);
  await driver.finishStartScript();
  await driver.wait(6);
  await driver.press('right b1');
  const loader = new ProgramLoader(host);
  const load = (request: any) => loader.load(request);
  const { request, script } = played.emulator.launch.options;
  const path = await recordTest(host, { name, request, played: played.exportInput(), startScript: script?.path }, load);
  assert.deepEqual(decodePicture(readFileSync(path.replace('.test.play', '.png'))), decodePicture(driver.screenshot()));
  client.write('main.asm', game(7));
  const { results, diagnostics } = await runTestFile(host, { program: path }, load);
  assert.deepEqual([diagnostics, results.map(({ failures }) => failures)], [[], [[]]]);
  return readFileSync(path, 'utf8')
    .replace(/ *#[^"\n]*\n/g, '\n')
    .replace(/\n+/g, '; ');
}

describe('recording a play script', () => {
  it("writes the launch's settings, the cartridge save and the input", async () => {
    const client = await new Client({ 'main.asm': game(), 'main.sav': Uint8Array.of(7) }).launch({
      region: 'pal',
      defines: { START: 4 },
    });
    assert.equal(
      await recorded(client, 'walk #1.play'),
      'version 1; program ../main.asm; save "walk #1.sav"; model sms2; region pal; define START=4; until iff1; wait 5; hold right b1; wait 2; release; wait 2; expect-screen "walk #1.png"; ',
    );
    assert.equal(readFileSync(client.path('tests/walk #1.sav'))[0], 7);
  });

  it('begins with the script that play began with', async () => {
    const client = new Client({
      'main.asm': game(),
      'go.play': `model sms1\n${WALK}print 1\nuntil at irq\nset Steps = 50`,
    });
    await client.launch({ script: client.path('go.play') });
    assert.match(
      await recorded(client, 'on.test.play'),
      /model sms1; .*release; until at irq; set Steps = 50; wait 1; release; wait 5; hold/,
    );
    assert.deepEqual(client.session.game.exportInput().missingFromScript, []);
  });
});
