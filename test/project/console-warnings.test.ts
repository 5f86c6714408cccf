import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { ProgramLoader } from '../../src/project/loader';
import { host } from '../support/host';
import { bootableRom, source, Tree, type Files } from './support';

/** What running says, which must be what building says too. */
async function said(files: Files, request = {}) {
  const tree = new Tree(files);
  const messages = tree.messages(await tree.load('.', request));
  assert.equal(tree.messages(await new ProgramLoader(host).check({ program: tree.root, ...request })), messages);
  return messages;
}

describe("source that uses a Game Gear's ports", () => {
  const STEREO = source('.define STEREO 6\n ld a,$ff\n out (STEREO),a');

  it('gets one hint, at the first use, when it is built for a Master System', async () => {
    assert.match(
      await said({ 'main.asm': `${STEREO} in a,(0)` }),
      /^main\.asm:15:\d+: warning: Only a Game Gear has port \$06.*"model": "gg".*$/,
    );
    assert.match(await said({ 'main.asm': source(' in a,($00)') }), /port \$00/);
  });

  it('gets none once a console is chosen', async () => {
    assert.equal(await said({ 'main.gg.asm': STEREO }), '');
    for (const model of ['gg', 'sms2']) assert.equal(await said({ 'main.asm': STEREO }, { console: { model } }), '');
  });

  it('gets none for data, or for a section that is discarded', async () => {
    const main = source('.db $d3,6,$db,0\n.section "unused" free\nUnused: out (6),a\n.ends');
    assert.equal(await said({ 'main.asm': main }, { discardUnused: true }), '');
    assert.match(await said({ 'main.asm': main }), /port \$06/);
  });
});

describe("a cartridge in another console's model", () => {
  const [GG, SMS] = ['gg', 'sms2'].map((model) => ({ console: { model } }));

  it('gets a note that a Master System one runs at its own size on a Game Gear', async () => {
    const note = /warning: The model is a Game Gear, but game\.sms is a Master System cartridge.*256 x 192.*\.gg/;
    assert.match(await said({ 'main.asm': source('nop'), 'mode4.json': '{ "output": "game.sms" }' }, GG), note);
    assert.match(await said({ 'game.sms': bootableRom() }, GG), note);
    const tree = new Tree({ 'main.asm': source('nop') });
    assert.match(
      tree.messages(await new ProgramLoader(host).build({ program: tree.root, ...GG }, tree.path('game.sms'))),
      note,
    );
  });

  it('gets a note that a Game Gear one is on a Master System, and none where the two match', async () => {
    assert.match(
      await said({ 'game.gg': bootableRom(6) }, SMS),
      /game\.gg is a Game Gear cartridge, but the model is sms2/,
    );
    assert.equal(await said({ 'game.gg': bootableRom(6) }, GG), '');
    assert.equal(await said({ 'main.asm': source('nop') }, GG), '');
  });
});
