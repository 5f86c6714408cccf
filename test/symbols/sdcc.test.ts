import assert from 'node:assert/strict';
import { utimesSync } from 'node:fs';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { cExpressionAt } from '../../src/extension/debug/c-text';
import { findEntries } from '../../src/project/search/entries';
import { DebugInfo } from '../../src/symbols/debug-info';
import { whyNoLines } from '../../src/symbols/missing-lines';
import { parseCdb } from '../../src/symbols/sdcc/cdb';
import { parseIntelHex, parseNoi, parseSdccMap } from '../../src/symbols/sdcc/linker-files';
import { hexMatches, instructionsMatch } from '../../src/symbols/sdcc/rom-match';
import { debugDataFromSdcc, layoutOf } from '../../src/symbols/sdcc/sdcc-data';
import { Tree, utf16, type Files } from '../project/support';
import { host } from '../support/host';
import { buildC, GAME, lineOf, needsSdcc, without, type Built } from '../support/sdcc';
import { mutations } from './mutations';

async function load(files: Files, rom = 'game.sms', request: (tree: Tree) => object = () => ({})) {
  const tree = new Tree(files);
  const result = await tree.load(rom, request(tree));
  const info = new DebugInfo(result.program!.debug);
  const lines = info.lines.code.map(
    ({ romOffset, size, file, line }) => `${romOffset}+${size} ${file.replace(/.*[\\/]/, '')}:${line}`,
  );
  return {
    tree,
    info,
    lines,
    messages: tree.messages(result),
    files: info.lines.files.map((file) => tree.name(file)).sort(),
  };
}

const moved = (files: Built, to: (name: string) => string) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [to(name), bytes]));

const isSource = (name: string) => /\.[ch]$/.test(name);
const edited = () => ({ ...GAME, 'main.c': `${GAME['main.c']}`.replace('ticks++;', 'ticks++;\n  lives--;') });

describe("SDCC's files", () => {
  needsSdcc();

  it('give functions, true sizes and lines that cover each function', async () => {
    const { info, messages } = await load(buildC());
    assert.equal(messages, '');
    const sizes = Object.fromEntries(info.variables.map(({ name, size }) => [name, size]));
    assert.deepEqual([sizes.actors, sizes.score, sizes.calls, sizes.fixed], [42, 4, 2, 2]);
    for (const { name, romOffset, size } of info.c!.data.functions) {
      for (let offset = romOffset; offset < romOffset + size; offset++) {
        assert.equal(info.lines.at(offset)?.kind, 'code', `${name}+${offset - romOffset}`);
        assert.equal(info.routineAt(offset)?.name, name);
      }
    }
    const [{ offset }] = info.placesNamed('primes');
    assert.deepEqual(
      [info.lines.at(offset + 7)?.kind, info.lines.at(offset)?.line],
      ['data', lineOf(GAME['main.c'], 'primes[]')],
    );
    assert.equal(info.describe('rom', offset + 7), 'primes+7');
    assert.equal(info.routineAt(info.placesNamed('_send')[0].offset + 1)?.name, 'send');
  });

  it('give names without --debug, from the .noi or the .map, and say why there are no lines', async () => {
    for (const dropped of [/\.map$/, /\.noi$/]) {
      const { info, messages } = await load(without(buildC({ flags: [] }), dropped));
      assert.equal(messages, '');
      assert.deepEqual([info.placesNamed('actors')[0].size, info.placesNamed('_other_bank')[0].bank], [42, 2]);
      assert.match(whyNoLines('main.c', info)!, /no C lines.*--debug/);
    }
  });

  it('tell apart the banks that ihx2sms puts at one address, by the map', async () => {
    const sources = {
      'main.c': 'void on_frame(void) {}\nvoid main(void) {}',
      'bank2.c': 'const char level_tiles[] = {1, 2};',
      'bank3.c': 'const char level_tiles_too[] = {3, 4, 5};',
    };
    const files = buildC({ sources, bankAddress: () => 0x8000 });
    const offsets = ({ info }: { info: DebugInfo }) =>
      ['level_tiles', 'level_tiles_too'].map((name) => info.placesNamed(name)[0]?.offset);
    assert.deepEqual(offsets(await load(files)), [0x8000, 0xc000]);
    assert.deepEqual(offsets(await load(without(files, /\.cdb$/))), [0x8000, 0xc000]);
    assert.deepEqual(offsets(await load(without(files, /\.map$/))), [undefined, undefined]);
  });

  it('are found in a build folder, under another name, and with the sources elsewhere', async () => {
    const { lines } = await load(buildC());
    const layouts: [string, (name: string) => string][] = [
      ['game.sms', (name) => (isSource(name) ? `source/${name}` : name === 'game.sms' ? name : `build/${name}`)],
      ['build/game.sms', (name) => (isSource(name) ? `source/${name}` : `build/${name}`)],
      ['My Game.SMS', (name) => (name === 'game.sms' ? 'My Game.SMS' : name)],
      ['main.sms', (name) => name.replace('game.sms', 'main.sms').replace(/^game\.(cdb|noi|map|ihx)/, 'main.$1')],
    ];
    for (const [rom, to] of layouts) {
      const found = await load(moved(buildC(), to), rom);
      assert.deepEqual([found.messages, found.lines], ['', lines], rom);
      const source = found.tree.path(to('src/actor.c'));
      for (const asked of [source, found.tree.root])
        assert.deepEqual(await findEntries(host, asked, found.tree.root), [found.tree.path(rom)]);
    }
  });

  it('do not claim a C file that is in no ROM', async () => {
    const tree = new Tree({ ...buildC(), 'tools/convert.c': 'int main() {}' });
    assert.deepEqual(await findEntries(host, tree.path('tools/convert.c'), tree.root), []);
    assert.match(
      await new Tree({ 'a.c': 'int main() {}' }).refusal('a.c'),
      /no ROM that this C file went into.*--debug/s,
    );
  });

  it('read the same with CRLF, a BOM or UTF-16, and with spaces in names', async () => {
    const { lines } = await load(buildC());
    for (const form of [
      (text: string) => `\ufeff${text.replace(/\r?\n/g, '\r\n')}`,
      utf16,
      (text: string) => text.trim(),
    ]) {
      const files = Object.entries(buildC()).map(([name, bytes]) => [
        name,
        name === 'game.sms' ? bytes : form(`${bytes}`),
      ]);
      const found = await load(Object.fromEntries(files));
      assert.deepEqual([found.messages, found.lines], ['', lines]);
    }
    const files = buildC({ sources: { 'my game.c': 'void on_frame(void) {\n}\nvoid main(void) {\n}' } });
    for (const each of [files, without(files, /\.asm$/)]) assert.deepEqual((await load(each)).files, ['my game.c']);
  });

  it('choose the compiled one of two sources with one name', async () => {
    const files = { ...moved(buildC(), (name) => name.replace('src/', 'new/')), 'actor.c': '\n\nvoid move(void) {}' };
    for (const each of [files, without(files as Built, /\.asm$/)])
      assert.ok((await load(each)).files.includes('new/actor.c'));
  });

  it('warn of sources that have moved, which sourceRoots finds', async () => {
    const files = moved(buildC(), (name) => (isSource(name) ? `elsewhere/${name}` : `here/${name}`));
    const lost = await load(files, 'here/game.sms');
    assert.match(lost.messages, /^here.game.cdb:1:1: warning: Cannot find .*main.c, .*sourceRoots/s);
    assert.match(whyNoLines('main.c', lost.info)!, /sourceRoots/);
    assert.ok(lost.info.c!.variableNamed('actors', 0));
    const found = await load(files, 'here/game.sms', (tree) => ({ sourceRoots: [tree.path('elsewhere')] }));
    assert.deepEqual([found.messages, found.lines], ['', (await load(buildC())).lines]);
  });

  it('show no lines of a source that has been edited, and keep those of the others', async () => {
    for (const dropped of [/^$/, /\.asm$/]) {
      const { messages, files, info } = await load({ ...without(buildC(), dropped), ...edited() });
      assert.match(messages, /warning: Lines in main.c are not shown: the source is newer.*Build the ROM again/s);
      assert.deepEqual(files, ['bank1.c', 'bank2.c', 'src/actor.c', 'twice.h']);
      assert.match(whyNoLines('main.c', info)!, /has changed since/);
    }
  });

  it('use the age of a source when its text is not recorded', async () => {
    const messages = [/^$/, /\.asm$/].map(async (dropped) => {
      const tree = new Tree(without(buildC(), dropped));
      utimesSync(tree.path('main.c'), new Date(), new Date(Date.now() + 60_000));
      return tree.messages(await tree.load('game.sms'));
    });
    assert.equal(await messages[0], '');
    assert.match(await messages[1], /Lines in main.c may be misplaced/);
  });

  it("are not used on another build's ROM", async () => {
    const rom = buildC({ sources: edited() })['game.sms'];
    for (const dropped of [/^$/, /\.ihx$/, /\.(ihx|noi|map)$/, /\.(ihx|cdb)$/, /\.(ihx|cdb|noi)$/]) {
      const { messages, info } = await load({ ...without(buildC(), dropped), 'game.sms': rom });
      assert.match(messages, /warning: These symbols are from another build.*--debug/s, `${dropped}`);
      assert.deepEqual([info.lines.code, info.names], [[], []]);
    }
  });

  it('keep the new names when a link without --debug has left an old .cdb', async () => {
    const { messages, info } = await load({
      ...buildC({ sources: edited(), flags: [] }),
      'game.cdb': buildC()['game.cdb'],
    });
    assert.match(messages, /^game.cdb:1:1: warning: .*another build/);
    assert.deepEqual([info.lines.code.length, info.placesNamed('main').length], [0, 1]);
  });

  it('give a warning, and what is left, when damaged', async () => {
    const cdb = `${buildC()['game.cdb']}`;
    const cut = await load({ ...buildC(), 'game.cdb': cdb.slice(0, cdb.indexOf('L:G$main$')) });
    assert.match(cut.messages, /^game.cdb:\d+:1: warning: .*damaged/);
    assert.ok(cut.lines.length > 10 && cut.info.placesNamed('main').length === 1);
    const whole = await load(buildC());
    assert.deepEqual(cut.lines.filter((line) => !whole.lines.includes(line)).slice(1), []);
    const noise = await load({ ...buildC(), 'game.cdb': buildC()['game.sms'] });
    assert.match(noise.messages, /^game.cdb:1:1: warning: .*damaged/);
    assert.ok(noise.lines.length > 10);
  });

  it('never throw, and keep every place inside the ROM, whatever the damage', () => {
    const built = buildC();
    const rom = built['game.sms'];
    const names = [
      'game.cdb',
      'game.cdb',
      'game.cdb',
      'game.noi',
      'game.map',
      'game.ihx',
      'main.asm',
      'main.c',
      'game.h',
    ];
    const damaged = fc
      .constantFrom(...names)
      .chain((name) => mutations(`${built[name]}`).map((text) => ({ [name]: text })));
    const property = fc.property(damaged, (changed) => {
      const text = (name: string) => `${changed[name] ?? built[name] ?? built[`src/${name}`] ?? ''}`;
      const files = {
        cdb: parseCdb(text('game.cdb')),
        noi: parseNoi(text('game.noi'))?.symbols,
        map: parseSdccMap(text('game.map')),
      };
      hexMatches(parseIntelHex(text('game.ihx')), rom);
      if (files.cdb) instructionsMatch(files.cdb, layoutOf(files, rom), rom);
      const find = (name: string) => (text(name) ? [{ path: name, lines: text(name).split('\n') }] : []);
      const { labels, emissions } = new DebugInfo(structuredClone(debugDataFromSdcc(files, rom, find).data)).data;
      assert.ok(labels.every(({ romOffset = 0, size }) => romOffset >= 0 && romOffset < rom.length && size >= 0));
      assert.ok(emissions.every(({ romOffset, size, line }) => size > 0 && romOffset + size <= rom.length && line > 0));
    });
    fc.assert(property, { seed: 9, numRuns: 100 });
  });
});

describe('a hover in C', () => {
  it('takes a name with all that it is a member of', () => {
    const line = '  x = all[n + 1].at . y + (*p).z - q->next->hp; // all';
    const at = (text: string) => {
      const found = cExpressionAt(line, line.indexOf(text));
      return found && line.slice(found.start, found.end);
    };
    assert.deepEqual(['x =', 'll[', 'n +', '].at', 'at .', 'y +', 'z -', 'next', 'hp', '= ', '// '].map(at), [
      ...['x', 'all', 'n', 'all[n + 1]', 'all[n + 1].at', 'all[n + 1].at . y', '(*p).z', 'q->next', 'q->next->hp'],
      ...[undefined, undefined],
    ]);
  });
});
