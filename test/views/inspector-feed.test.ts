import { after, before, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inflateRawSync } from 'node:zlib';
import * as v from 'valibot';
import { Inspector } from '../../src/views/inspection/inspector';
import type { Session } from '../../src/session/session';
import { FromFeedSchema } from '../../src/views/feed-messages';
import { InspectorFeed } from '../../src/views/inspector-feed';
import { dispatch } from '../../src/views/message-schema';
import { InspectionsSchema } from '../../src/views/inspector-messages';
import { ROOT } from '../editor/support/root';
import { Tree } from '../project/support';
import { launchedSession } from '../session/support';

const ALL = ['history', 'selection', 'palettes', 'tiles', 'tilemap', 'sprites', 'registers', 'events', 'channels'];
const BALL = { x: 128, y: 96 };

describe('inspector feed', () => {
  const sent: any[] = [];
  let session: Session;
  let feed: InspectorFeed;
  const watch = (wanted: object) =>
    dispatch(feed.handlers, { kind: 'watchInspectors', names: [], outlines: false, ...wanted });

  before(async () => {
    session = await launchedSession(join(ROOT, 'examples/starter'), { border: true });
    const { game } = session;
    session.start();
    while (game.emulator.machine.frame < 20) await sleep(5);
    game.player.pause();
    feed = new InspectorFeed(game, new Inspector(game), (update) => {
      assert.ok(v.is(FromFeedSchema, update));
      sent.push(update);
    });
  });
  after(() => session.close());

  it('sends every inspector in a form that the screen accepts, at any line', () => {
    for (const line of [undefined, 0, 100, 312]) {
      watch({ names: ALL, line, subject: { kind: 'tile', tile: 1 } });
      const inspections = feed.changed();
      assert.ok(v.is(InspectionsSchema, inspections));
      assert.deepEqual(Object.keys(inspections), ALL);
      assert.equal(inflateRawSync(inspections.tiles!.pixels).length, 512 * 64);
      assert.equal(inspections.selection!.cells.length, 41);
    }
  });

  it('feeds only the inspectors on view, and only what has changed', () => {
    watch({ names: ['palettes'] });
    assert.deepEqual(Object.keys(feed.changed()), ['palettes']);
    dispatch(feed.handlers, { kind: 'edit', edit: { kind: 'pixel', tile: 100, x: 0, y: 0, colour: 3 } });
    assert.deepEqual(feed.changed(), {});
    dispatch(feed.handlers, { kind: 'edit', edit: { kind: 'colour', colour: 9, raw: 0x15 } });
    assert.equal(feed.changed().palettes?.raw[9], 0x15);
  });

  it('sends a running game one inspector at a time, starting with the one that was just opened', () => {
    watch({ names: ['history', 'selection', 'palettes'] });
    watch({ names: ['history', 'selection', 'palettes', 'sprites', 'tiles'] });
    const turns = Array.from({ length: 4 }, () => Object.keys(feed.nextChanged()));
    assert.deepEqual(turns, [['history', 'sprites'], ['tiles'], ['palettes'], []]);
  });

  it('has no value for a subject that this video mode lacks', () => {
    for (const subject of [
      { kind: 'tile', tile: 2000 },
      { kind: 'cell', column: 39, row: 31 },
    ]) {
      watch({ names: ['selection'], subject });
      const { canUndo: _undo, canRedo: _redo, ...selection } = feed.changed().selection!;
      assert.deepEqual(selection, { subject, mode4: true, tiles: [], cells: [], sprites: [] });
    }
  });

  it('allows for the border in outlines and hovers', () => {
    const { picture } = session.game.emulator.machine;
    const [outer, inner] = [picture.area(true), picture.area(false)];
    const [left, top] = [inner.x - outer.x, inner.y - outer.y];
    watch({ names: ['selection'], subject: { kind: 'sprite', sprite: 1 } });
    feed.changed();
    assert.deepEqual(feed.outlines(), [{ x: left + 128, y: top + 89, width: 8, height: 16, style: 'selected' }]);
    dispatch(feed.handlers, { kind: 'hover', x: left + BALL.x, y: top + BALL.y });
    const { x, y, sprite } = sent.at(-1).pixel;
    assert.deepEqual({ x, y, sprite }, { ...BALL, sprite: 1 });
  });

  it("allows for a Game Gear's squeezing in outlines and hovers", async () => {
    const program = new Tree({}).path('game.sms');
    writeFileSync(program, session.game.emulator.machine.config.rom);
    const handheld = await launchedSession(program, { request: { program, console: { model: 'gg' } } });
    const { game } = handheld;
    handheld.start();
    while (game.emulator.machine.frame < 20) await sleep(5);
    game.player.pause();
    game.player.setLcd(true);
    const squeezed = new InspectorFeed(game, new Inspector(game), (update) => sent.push(update));
    dispatch(squeezed.handlers, { kind: 'watchInspectors', names: [], outlines: true });
    const outline = squeezed.outlines()![1];
    dispatch(squeezed.handlers, { kind: 'hover', x: 80, y: 72 });
    handheld.close();
    assert.deepEqual(outline, { x: 80, y: 67, width: 5, height: 11, style: 'plain' });
    const { x, y, sprite } = sent.at(-1).pixel;
    assert.deepEqual({ x, y, sprite }, { ...BALL, sprite: 1 });
  });

  it('says why a pixel has no origins', async () => {
    dispatch(feed.handlers, { kind: 'trace', id: 7, of: { kind: 'pixel', x: 0, y: 0 } });
    while (sent.at(-1)?.id !== 7) await sleep(1);
    assert.deepEqual([sent.at(-1).kind, sent.at(-1).id], ['notTraced', 7]);
  });
});
