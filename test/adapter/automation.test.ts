import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { describe, it } from 'mocha';
import { Starter } from '../api/support';
import { Client } from './support/client';

describe('a client without a screen', () => {
  it('presses buttons and takes screenshots', async () => {
    const project = new Starter();
    const client = await new Client({}).launch({ program: project.folder, stopOnEntry: true });
    await client.go('configurationDone');
    const runFrames = async (count: number) => {
      for (let frame = 0; frame < count; frame++) await client.go('sms/stepFrame');
    };
    await runFrames(10);
    const before = await client.request('sms/screenshot');
    await client.request('sms/setButtons', { buttons: ['right', 'Down'] });
    await runFrames(5);
    await client.request('sms/setButtons', { buttons: [] });
    await runFrames(5);
    const { result } = await client.request('evaluate', { expression: '@PlayerX == 125 && @PlayerY == 93' });
    assert.equal(result, '$01 (1)');

    const { data, width, frame } = await client.request('sms/screenshot', { path: project.path('shot.png') });
    const png = Buffer.from(data, 'base64');
    assert.deepEqual([decode(png).width, width, frame, readFileSync(project.path('shot.png'))], [256, 256, 20, png]);
    assert.notEqual(data, before.data);
    assert.match(await client.refusal('sms/setButtons', { buttons: ['rihgt'] }), /Did you mean 'right'/);
    assert.match(await client.refusal('sms/screenshot', { path: project.main }), /Cannot write/);
  });
});
