import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { VideoEdit } from '../../../src/debugger/video/video-messages';
import { ProgramLoader } from '../../../src/project/loader';
import { planSourceEdit } from '../../../src/project/source-edits/plan';
import { Inspector } from '../../../src/views/inspection/inspector';
import { sourceEditRequest } from '../../../src/views/inspection/source-request';
import { Client } from '../../adapter/support/client';
import { host } from '../../support/host';
import type { Files } from '../support';

export const pixel = (tile: number, x: number, y: number, colour: number): VideoEdit => ({
  kind: 'pixel',
  tile,
  x,
  y,
  colour,
});
export const colour = (number: number, raw: number): VideoEdit => ({ kind: 'colour', colour: number, raw });
export const cell = (column: number, row: number, entry: number, mask?: number): VideoEdit => ({
  kind: 'cell',
  column,
  row,
  entry,
  mask,
});

/** A game that has loaded its art, and is stopped. `source` is its main.asm. */
export async function playing(source: string | undefined, files: Files = {}, args = {}) {
  const client = new Client({ ...(source && { 'main.asm': source }), ...files });
  await client.launch({ program: client.folder, ...args });
  async function run(command: string) {
    await client.breakOn({ name: 'Idle', condition: 'frame >= 14' });
    await client.go(command);
  }
  await run('configurationDone');
  const { game } = client.session;
  const inspector = new Inspector(game);
  const path = (name: string) => join(dirname(game.emulator.program.entry), name);
  /** The whole name table in its colours, and the sprites. */
  const look = () => {
    const views = [inspector.model.tilemap(), inspector.model.sprites()];
    const [map, sprites] = views.map(({ pixels, colours }) => Array.from(pixels, (index) => colours[index]));
    return [...map.slice(0, 256 * 192), ...sprites.slice(0, 64)].join();
  };

  async function plan(edits: VideoEdit[], unsaved?: Map<string, Uint8Array>) {
    for (const edit of edits) inspector.edit(edit);
    const result = await planSourceEdit(
      new ProgramLoader(host),
      structuredClone(await sourceEditRequest(game)),
      unsaved,
    );
    return { ...result, said: [...result.refused, ...result.applied].join('\n') };
  }

  /** Applies the edits, and builds and plays the game again. It must then look as it did with the edits. */
  async function apply(...edits: VideoEdit[]) {
    const before = look();
    const { files: changed, said, refused } = await plan(edits);
    assert.deepEqual(refused, []);
    const edited = look();
    assert.ok(edited !== before, 'The edits show.');
    for (const file of changed) writeFileSync(file.path, file.after);
    await client.go('restart');
    assert.ok(look() === edited, `The new build looks as the edited game did. ${said}`);
    return said;
  }

  /** Why the edits cannot be applied. They are then undone. */
  async function refusal(...edits: VideoEdit[]) {
    const { files: changed, refused } = await plan(edits);
    assert.deepEqual(changed, []);
    while (inspector.history.can('undo')) inspector.history.step('undo');
    return refused.join('\n');
  }

  const entryAt = (column: number, row: number) => inspector.model.tilemap().entries[32 * row + column];
  return { client, inspector, path, plan, apply, refusal, entryAt, stored: (name: string) => readFileSync(path(name)) };
}
