import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { InspectorHub } from '../../src/views/inspector-hub';

const TILE = { kind: 'tile', tile: 1 } as const;

function joined() {
  const sent: any[] = [];
  const hub = new InspectorHub((message) => sent.push(message));
  function page(inspector?: any, names = inspector ? [inspector] : ['history', 'palettes']) {
    const got: any[] = [];
    const made = {
      inspector,
      post: (message) => got.push(message),
      got: (kind: string) => got.filter((message) => message.kind === kind),
      watch: (subject?: any) => hub.fromPage(made, { kind: 'watchInspectors', names, outlines: false, subject }),
    };
    made.watch();
    return made;
  }
  return { hub, sent, page };
}

describe('the pages that inspect a game', () => {
  it('ask the feed for what any of them shows, until they leave', () => {
    const { hub, sent, page } = joined();
    const [screen, tiles] = [page(), page('tiles')];
    assert.deepEqual([sent.at(-1).names, sent.at(-1).inTabs], [['history', 'palettes', 'tiles'], true]);
    hub.leave(tiles);
    assert.deepEqual([sent.at(-1).names, sent.at(-1).inTabs], [['history', 'palettes'], false]);
    hub.leave(screen);
    assert.deepEqual(sent.at(-1).names, []);
  });

  it('share the selection, its line and its origins, also with one that opens later', () => {
    const { hub, sent, page } = joined();
    const [screen, tiles] = [page(), page('tiles')];
    hub.fromPage(tiles, { kind: 'trace', id: 1, of: TILE, line: 96 });
    tiles.watch(TILE);
    const selected = [{ kind: 'selected', id: 1, of: TILE, line: 96 }];
    assert.deepEqual([screen.got('selected'), tiles.got('selected')], [selected, []]);

    hub.fromFeed({ kind: 'traced', id: 1, origins: { parts: [] } });
    const late = page('tilemap');
    assert.deepEqual([late.got('selected'), late.got('traced').length], [selected, 1]);
    assert.deepEqual([sent.at(-1).subject, sent.at(-1).line], [TILE, 96]);

    hub.fromPage(screen, { kind: 'trace', id: 2 });
    screen.watch();
    assert.equal(sent.at(-1).subject, undefined);
  });

  it('give a tab only its own samples, and no picture or sound', () => {
    const { hub, page } = joined();
    const tab = page('registers');
    hub.fromFeed({ kind: 'output', serial: 7, sound: new Int16Array(2), inspections: { registers: [], channels: [] } });
    hub.fromFeed({ kind: 'output', serial: 8, inspections: { channels: [] } });
    assert.deepEqual(tab.got('output'), [{ kind: 'output', serial: 0, inspections: { registers: [] } }]);
  });

  it('leave the card to its own tab while that is on view', () => {
    const { hub, page } = joined();
    const screen = page();
    hub.leave(page('selection'));
    assert.deepEqual(
      screen.got('card').map(({ inTab }) => inTab),
      [false, true, false],
    );
  });

  it('cancel the search for origins when the last of them leaves', () => {
    const { hub, sent, page } = joined();
    const screen = page();
    hub.fromPage(screen, { kind: 'trace', id: 1, of: TILE });
    hub.leave(screen);
    assert.deepEqual(sent.at(-1), { kind: 'trace', id: 1 });
    assert.deepEqual(page().got('selected'), []);
  });
});
