import assert from 'node:assert/strict';
import { on } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { MessageChannel } from 'node:worker_threads';
import { describe, it } from 'mocha';
import { screenshotPng } from '../../src/project/captures/screenshot';
import { attachViews } from '../../src/views/attach';
import { decodeGif, rgbaOf } from '../share/support';
import type { Client } from './support/client';
import { runToFrame, sceneAt } from './support/scene-client';

const clip = (id: number, from: number, to: number) => ({ kind: 'exportClip', id, from, to, scale: 1 });

/** Sends requests as the panels do, and returns the clips by id, with the notices. */
async function saved(client: Client, ...requests: { kind: string }[]) {
  const { port1, port2 } = new MessageChannel();
  attachViews(client.session, port2);
  for (const request of requests) port1.postMessage(request);
  const [clips, notices]: [any[], string[]] = [[], []];
  let waiting = requests.filter(({ kind }) => kind === 'exportClip').length;
  for await (const [message] of on(port1, 'message')) {
    if (message.kind === 'notice') notices.push(message.text);
    if (message.kind !== 'exported') continue;
    clips[message.id] = message.clip;
    if (--waiting === 0) break;
  }
  port1.close();
  return { clips, notices };
}

describe('Save Clip', () => {
  it('replays a stretch with its edits, from the past too, and leaves the game where it is', async () => {
    const { client } = await sceneAt(20);
    const screen = () => rgbaOf(screenshotPng(client.machine));
    const before = screen();
    client.session.game.emulator.edit(
      [...Array(16).keys()].map((offset) => ({ kind: 'byte', space: 'cram', offset, value: 0x33 })),
    );
    await runToFrame(client, 31);
    const middle = screen();
    await runToFrame(client, 40);
    const after = screen();
    assert.ok(!before.equals(after));
    await client.go('sms/goToFrame', { frame: 5 });
    const state = client.machine.snapshot();

    const { clips } = await saved(client, clip(0, 19, 999), clip(1, 30, 40));
    const [long, short] = clips.map(({ path }) => decodeGif(readFileSync(path)));
    assert.ok(Math.abs(long.duration - 2100 / 60) <= 2 && Math.abs(short.duration - 1000 / 60) <= 2);
    assert.ok(long.pictures[0].pixels.equals(before) && long.pictures.at(-1)!.pixels.equals(after));
    assert.ok(short.pictures[0].pixels.equals(middle));
    assert.deepEqual(client.machine.snapshot(), state);
  });

  it('leaves no file when it is cancelled or has no frames, and outlasts a reset', async () => {
    const { client } = await sceneAt(300);
    const cancel = { kind: 'cancelExport', id: 0 };
    const { clips, notices } = await saved(
      client,
      clip(0, 0, 300),
      cancel,
      clip(1, 240, 300),
      { kind: 'reset' },
      clip(2, 0, 9),
    );
    assert.deepEqual([clips[0], Math.round(clips[1].seconds), clips[2]], [undefined, 1, undefined]);
    assert.match(notices.join(), /no frames there/);
    assert.deepEqual(readdirSync(dirname(clips[1].path)), [basename(clips[1].path)]);
  });
});
