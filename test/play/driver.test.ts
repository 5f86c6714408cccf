import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { readPlayScript } from '../../src/project/play/play-script';
import { DiagnosticsError } from '../../src/base/errors';
import { GameDriver } from '../../src/session/game-driver';
import { Client } from '../adapter/support/client';
import { host } from '../support/host';
import { walker } from '../testing/walker';

async function driven() {
  const client = await new Client({ 'main.asm': walker('Stepped: nop') }).launch({ checks: false });
  const driver = new GameDriver(client.session.game);
  const play = (text: string) => driver.play(readPlayScript(host, text, client.path('a.play')).script!.commands);
  return { client, driver, play };
}

describe('the driver of a game', () => {
  it('holds, presses, waits and assigns', async () => {
    const { driver } = await driven();
    assert.equal((await driver.wait(5)).frames, 5);
    assert.equal((await driver.press('right')).frames, 4);
    assert.equal(driver.evaluate('@Steps'), 2);
    driver.hold(['RIGHT', 'b1']);
    assert.equal((await driver.until('@Steps == 10')).frames, 8);
    assert.equal((await driver.until('@Steps == 10')).frames, 0);
    driver.set('Steps', '@Steps * 2');
    await driver.untilAt('Stepped');
    await driver.untilAt('Stepped');
    assert.deepEqual(
      [driver.evaluate('@Steps'), driver.evaluate('pc == Stepped'), driver.held],
      [22, 1, ['right', 'b1']],
    );
  });

  it('gives the values that an until saw, and where the CPU was', async () => {
    const { driver } = await driven();
    await driver.wait(5);
    driver.hold('right');
    const { failure, frames } = await driver.until('@Steps == 99 && b == 0', { within: 10 });
    assert.equal(frames, 10);
    assert.match(
      failure!.message,
      /within 10 frames\. @Steps went from \$00 \(0\) to \$0A \(10\)\. b stayed .* frame 15 .*in loop/,
    );
  });

  it('runs nothing of a script that has a mistake', async () => {
    const { client, play } = await driven();
    await assert.rejects(
      play('wait 5\nprint @Stepz'),
      (error) => error instanceof DiagnosticsError && /a\.play:2:7.*'Steps'/.test(error.message),
    );
    assert.equal(client.machine.cycles, 0);
  });

  it('ends at a breakpoint, and when it is cancelled', async () => {
    const { client, driver, play } = await driven();
    await client.breakAt('step');
    const { interrupted, printed } = await play('wait 5\nprint frame\nhold right\nwait 9\nprint frame');
    assert.deepEqual([interrupted?.reason, printed], ['hit', ['frame = 5']]);
    driver.release();
    const waiting = driver.wait(1_000_000, { signal: AbortSignal.timeout(20) });
    await assert.rejects(driver.wait(1), /still running/);
    await assert.rejects(waiting, { name: 'TimeoutError' });
    assert.equal(client.session.game.player.status.running, false);
  });

  it('plays on from the past with the buttons that are held now', async () => {
    const { client, driver, play } = await driven();
    await play('wait 5\nhold right\nwait 20\nrelease');
    client.session.game.player.goToFrame(10);
    await driver.wait(10);
    assert.deepEqual([driver.evaluate('@Steps'), client.session.game.emulator.history.last], [5, 20]);
  });
});
