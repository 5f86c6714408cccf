import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import * as v from 'valibot';
import { MemoryFeed } from '../../src/views/memory-feed';
import { MemoryUpdateSchema, type Space } from '../../src/views/memory-messages';
import { fakeSession } from './fake-session';

function watching(space: Space, offset: number, count = 64) {
  const { game, player, machine } = fakeSession();
  const clock = { now: 0 };
  const sent: any[] = [];
  const send = (update) => {
    assert.ok(v.is(MemoryUpdateSchema, update));
    sent.push(update);
  };
  const feed = new MemoryFeed(game, send, () => clock.now);
  feed.watch({ space, offset, count });

  /** What the view shows once it has answered. */
  function shown() {
    feed.received();
    feed.received();
    return sent.at(-1).window;
  }
  function stop() {
    player.status.running = false;
    feed.stopped();
  }
  function frame() {
    clock.now += 20;
    feed.frameEnded();
  }
  const marked = () => [...shown().changed.keys()].filter((index) => sent.at(-1).window.changed[index]);
  return { feed, game, machine, sent, shown, stop, frame, marked };
}

describe('memory feed', () => {
  it('sends just the window, cut short at the end of the space', () => {
    const window = watching('rom', 0xfff0).shown();
    assert.equal(window.size, 0x10000);
    assert.deepEqual(window.bytes, new Uint8Array(16).fill(0x33));
    assert.equal(window.bytes.buffer.byteLength, 16);
    assert.equal(watching('cram', 0x4000).shown().bytes.length, 0);
  });

  it('names what is paged in, and what reaches into the window from before it', () => {
    const { feed, machine, shown } = watching('cpu', 0x8000);
    assert.deepEqual(shown().labels, [{ name: 'InBank2', offset: 0x8010, size: 4 }]);
    machine.setBank(2, 3);
    feed.refresh();
    assert.deepEqual(shown().labels, [{ name: 'InBank3', offset: 0x8020, size: 4 }]);
    feed.watch({ space: 'cpu', offset: 0xc3f0, count: 64 });
    assert.deepEqual(shown().labels, [{ name: 'Buffer', offset: 0xc300, size: 0x200 }]);
  });

  it('marks what changed between two stops, until the next one', () => {
    const { machine, stop, marked } = watching('cpu', 0xc000);
    machine.runFrame();
    while (machine.cpu.state.pc !== 4) machine.step();
    stop();
    assert.deepEqual(marked(), []);
    machine.step();
    stop();
    assert.deepEqual(marked(), [0]);
    stop();
    assert.deepEqual(marked(), [0], 'the same stop, reported twice');
    machine.step();
    stop();
    assert.deepEqual(marked(), []);
  });

  it('does not take a bank switch for a change', () => {
    const { machine, stop, marked, shown } = watching('cpu', 0x8000);
    stop();
    machine.setBank(2, 3);
    machine.step();
    stop();
    assert.deepEqual([shown().bytes[0], marked()], [0x33, []]);
  });

  it('marks a change for a moment while running', () => {
    const { machine, frame, marked } = watching('vram', 0);
    const after = (frames: number) => Array.from({ length: frames }, () => (frame(), marked())).at(-1);
    machine.patch('vram', 5, machine.memory('vram')[5] ^ 1);
    assert.deepEqual(after(10), [5]);
    assert.deepEqual(after(40), []);
  });

  it('has one window in flight at most, and sends the latest when that is answered', () => {
    const { machine, sent, frame, shown } = watching('vram', 0);
    for (let value = 1; value <= 50; value++) {
      machine.patch('vram', 0, value);
      frame();
    }
    assert.equal(sent.length, 1);
    assert.equal(shown().bytes[0], 50);
  });

  it('shows nothing of the moments that a search of the past goes through', () => {
    const { feed, game, machine, shown } = watching('vram', 0);
    const before = shown().bytes[0];
    game.emulator.isSearching = true;
    machine.patch('vram', 0, before ^ 1);
    feed.refresh();
    assert.equal(shown().bytes[0], before);
  });

  it('shows an edit as a change, and ignores one past the end', () => {
    const { feed, stop, shown, marked } = watching('cram', 0);
    stop();
    feed.write('cram', 3, 0x2a);
    feed.write('cram', 36, 0x15);
    assert.deepEqual([shown().bytes[3], marked()], [0x2a, [3]]);
  });

  it('goes to hex addresses in the space on view, and to names before numbers', () => {
    const { feed, sent } = watching('vram', 0);
    const find = (expression: string) => (feed.locate(expression, 'vram'), sent.at(-1));
    for (const text of ['3800', ' $3800 ', '0x3800', '3800h']) {
      assert.deepEqual(find(text), { kind: 'located', space: 'vram', offset: 0x3800 });
    }
    assert.deepEqual(find('de'), { kind: 'located', space: 'cpu', offset: 0x1234 });
    assert.deepEqual(find('ad'), { kind: 'located', space: 'vram', offset: 0xad });
    assert.match(find('4000').reason, /ends at \$3FFF/);
    assert.match(find('Nowhere').reason, /'Nowhere' is unknown/);
  });
});
