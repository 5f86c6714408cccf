import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { ProgramLoader } from '../../src/project/loader';
import type { DebugData } from '../../src/symbols/debug-data';
import { parseWlaSym } from '../../src/symbols/wla-sym';
import { debugDataFromWlaSym } from '../../src/symbols/wla-sym-data';
import { romOf, source, Tree, utf16 } from '../project/support';
import { host } from '../support/host';

const CASES = join(__dirname, '../asm/cases');
const LINE_CASES = ['lines-banks', 'lines-includes', 'lines-macros', 'lines-sections'];

function copyOf(name: string) {
  const tree = new Tree();
  cpSync(join(CASES, name), tree.root, { recursive: true });
  const text = (file: string) => readFileSync(tree.path(file), 'utf8');
  const load = (symbols: string) => tree.load('expected.sms', { symbols: tree.path(symbols) });
  return { tree, text, load };
}

/** WLA-DX gives the code of a macro the line of its outermost call. */
function codeLines({ emissions }: DebugData, outermost: boolean) {
  return emissions
    .filter(({ kind }) => kind === 'code')
    .map((emission) => {
      let place: { file: string; line: number } = emission;
      for (let call = emission.expansion; outermost && call; call = call.parent) place = call;
      return `${emission.romOffset}+${emission.size} ${place.file}:${place.line}`;
    })
    .sort();
}

/** What the file itself says, with no assembling. */
function readAlone(tree: Tree, symbols: string, rom = 'expected.sms') {
  const find = (name: string) => {
    const path = resolve(dirname(tree.path(symbols)), name);
    return { path, lines: readFileSync(path, 'utf8').split('\n') };
  };
  const file = parseWlaSym(readFileSync(tree.path(symbols), 'utf8'))!;
  return debugDataFromWlaSym(file, readFileSync(tree.path(rom)), find);
}

/** AfterLoad is a `.symbol`, which the assembler does not count as a label. */
const places = ({ labels }: DebugData) =>
  labels
    .filter(({ name }) => name !== 'AfterLoad')
    .map(({ name, address, romOffset }) => `${name} ${address} ${romOffset}`)
    .sort();

describe('WLA-DX symbol files', () => {
  for (const name of LINE_CASES) {
    it(`${name}: the lines of releases 9.12 and 10.1 are those of our assembler`, async () => {
      const { tree } = copyOf(name);
      const ours = codeLines((await tree.program('main.asm')).debug, true);
      for (const release of ['v9.12.sym', 'v10.1.sym']) {
        const theirs = codeLines(readAlone(tree, release), false);
        assert.ok(theirs.length >= (name === 'lines-macros' && release === 'v9.12.sym' ? 2 : 5));
        assert.deepEqual(
          theirs.filter((record) => !ours.includes(record)),
          [],
          release,
        );
      }
    });

    it(`${name}: scrambled lines are never used, whatever version they claim`, async () => {
      const { tree, text } = copyOf(name);
      tree.write({ 'v10.2.sym': text('v10.6.sym').replace('version 3', 'version 2') });
      for (const release of ['v10.2.sym', 'v10.6.sym', 'expected.sym']) {
        assert.deepEqual(readAlone(tree, release).emissions, []);
      }
      assert.deepEqual(places(readAlone(tree, 'expected.sym')), places((await tree.program('main.asm')).debug));
    });

    it(`${name}: every line is recovered by assembling the source, whatever wrote the symbols`, async () => {
      const { tree, text, load } = copyOf(name);
      tree.write({ 'bare.sym': /\[labels\]([^[]*)/.exec(text('expected.sym'))![1] });
      const ours = codeLines((await tree.program('main.asm')).debug, false);
      for (const release of ['v9.12.sym', 'v10.1.sym', 'v10.6.sym', 'expected.sym', 'bare.sym']) {
        const result = await load(release);
        assert.equal(tree.messages(result), '');
        assert.deepEqual(codeLines(result.program!.debug, false), ours, release);
      }
    });

    it(`${name}: our own file gives back every line and label`, async () => {
      const { tree } = copyOf(name);
      const { debug } = (
        await new ProgramLoader(host).build({ program: tree.path('main.asm') }, tree.path('out/game.sms'))
      ).program!;
      const read = readAlone(tree, 'out/game.sym', 'out/game.sms');
      assert.deepEqual(places(read), places(debug));
      assert.ok([true, false].some((outermost) => `${codeLines(read, false)}` === `${codeLines(debug, outermost)}`));
    });
  }

  it('recovers the lines of a ROM from another day, linked with -d, given its definitions', async () => {
    const body = '.sdsctag 1.0,"a","b","c"\nStart: ld a,LIVES\njr Start\n.section "unused"\nUnused: ret\n.ends';
    const tree = new Tree({ 'a.asm': source(body) });
    const saved = process.env.SOURCE_DATE_EPOCH;
    process.env.SOURCE_DATE_EPOCH = '1000000000';
    await new ProgramLoader(host).build({ program: tree.path('a.asm'), defines: { LIVES: 3 }, discardUnused: true });
    if (saved === undefined) delete process.env.SOURCE_DATE_EPOCH;
    else process.env.SOURCE_DATE_EPOCH = saved;
    tree.write({
      'a.sym': readFileSync(tree.path('a.sym'), 'utf8')
        .replace(/^;.*\n/, '')
        .replace(/version \d/, 'version 3'),
    });

    const recovered = await tree.load('a.sms', { defines: { LIVES: 3 } });
    assert.equal(tree.messages(recovered), '');
    assert.equal(codeLines(recovered.program!.debug, false).length, 2);
    const other = await tree.load('a.sms', { defines: { LIVES: 4 } });
    assert.deepEqual(other.program!.debug.emissions, []);
    assert.match(tree.messages(other), /warning: .*scramble.*does not give this ROM.*"defines"/s);
  });

  it('places the labels of a bare list in 16 KB banks', async () => {
    const list = '00:0038 Irq\r\n00:4010 High\r\n01:4020 One\r\n03:8001 Three ; far\r\n00:C000 Score\r\n';
    const tree = new Tree({ 'a.sms': romOf(0x10000), 'A.SMS.SYM': utf16(list) });
    assert.deepEqual(
      (await tree.program('a.sms')).debug.labels.map(({ romOffset }) => romOffset),
      [0x38, 0x4010, 0x4020, 0xc001, undefined],
    );
  });

  it('tells cartridge RAM from the ROM bank at the same address', () => {
    const text =
      '[labels]\n01:8000 Saved\n02:8000 Level\n[ramsections]\n01:0000 8000 00000010 save\n[breakpoints]\n02:8004';
    const data = debugDataFromWlaSym(parseWlaSym(text)!, romOf(0x10000), () => undefined);
    assert.deepEqual(
      data.labels.map(({ romOffset }) => romOffset),
      [undefined, 0x8000],
    );
    assert.deepEqual(data.breakpoints, [0x8004]);
  });

  describe('that do not fit', () => {
    async function built() {
      const tree = new Tree({ 'src/a.asm': source('Start: di\njr Start') });
      await new ProgramLoader(host).build({ program: tree.path('src/a.asm') }, tree.path('src/a.sms'));
      const outcome = async (rom = 'src/a.sms', request = {}) => {
        const result = await tree.load(rom, request);
        const { labels, emissions } = result.program!.debug;
        return `${labels.length} labels, ${emissions.length} lines. ${tree.messages(result)}`;
      };
      return { tree, outcome, symbols: readFileSync(tree.path('src/a.sym'), 'utf8') };
    }

    it('keeps the names when the source or the ROM has changed', async () => {
      const { tree, outcome } = await built();
      assert.equal(await outcome(), '1 labels, 2 lines. ');
      tree.write({ 'src/a.asm': `\n${source('Start: ei\njr Start')}` });
      assert.match(await outcome(), /^1 labels, 0 lines.*warning: .*source is newer/);
      tree.write({ 'src/a.sms': romOf(0x8000) });
      assert.match(await outcome(), /^1 labels, 0 lines.*warning: .*another build/);
    });

    it('finds moved source through sourceRoots', async () => {
      const { tree, outcome, symbols } = await built();
      tree.write({
        'given/a.sms': readFileSync(tree.path('src/a.sms')),
        'given/a.sym': symbols.replace('a.asm', 'C:\\old\\a.asm'),
      });
      assert.match(await outcome('given/a.sms'), /^1 labels, 0 lines.*warning: Cannot find a.asm.*sourceRoots/s);
      assert.equal(await outcome('given/a.sms', { sourceRoots: [tree.path('src')] }), '1 labels, 2 lines. ');
    });

    it('gives a warning and a working program for a damaged or missing file', async () => {
      const { tree, outcome, symbols } = await built();
      tree.write({ 'src/a.sym': symbols.replace('[labels]\n', '[labels]\n00:zz\n') });
      assert.match(await outcome(), /^1 labels, 2 lines. src.a.sym:\d+:1: warning: .*damaged/);
      tree.write({ 'src/a.sym': romOf(3000) });
      assert.match(await outcome(), /^0 labels, 0 lines.*warning: This is not a symbol file/);
      assert.match(
        await outcome(undefined, { symbols: tree.path('none.sym') }),
        /^0 labels.*warning: .*does not exist/,
      );
    });
  });

  it('keeps every place inside the ROM, whatever the damage', () => {
    const text = readFileSync(join(CASES, 'lines-banks/v10.1.sym'), 'utf8');
    const [rom, lines] = [romOf(0x800), Array(100).fill('nop')];
    const edits = fc.array(fc.tuple(fc.nat(text.length), fc.constantFrom(...'0189f:[] \n;')), { maxLength: 4 });
    const property = fc.property(edits, (changes) => {
      const file = parseWlaSym(
        changes.reduce((old, [at, character]) => old.slice(0, at) + character + old.slice(at + 1), text),
      );
      const { labels, emissions } = debugDataFromWlaSym(file!, rom, () => ({ path: 'a', lines }));
      assert.ok(labels.every(({ romOffset = 0 }) => romOffset >= 0 && romOffset <= rom.length));
      assert.ok(emissions.every(({ romOffset, size }) => size > 0 && romOffset + size <= rom.length));
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });
});
