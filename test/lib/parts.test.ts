// What holds for every file in lib/mode4.
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUTTONS } from '../../src/core/buttons';
import { DebugInfo } from '../../src/symbols/debug-info';
import { Client } from '../language/support';
import { MAP, source, Tree } from '../project/support';
import { contractOf, PARTS } from './contract';
import { BANKED_MAP, CONSOLES, LibraryConsole } from './support';

const include = (names: string[]) => names.map((name) => `.include "mode4/${name}"\n`).join('');

/** The labels whose comment says what they change. */
const ROUTINES = [...PARTS.values()].flatMap((text) =>
  [...text.matchAll(/^; {3}Changes .*\n(?:;.*\n)*(\w+):/gm)].map(([, label]) => label),
);

describe('the Z80 library', () => {
  it('has parts that build alone and twice over, in a map with one slot of ROM', async () => {
    for (const name of PARTS.keys()) {
      const tree = new Tree({ 'a.asm': source(`${include([name, name])}.section "Main" free\nMain: jr Main\n.ends`) });
      assert.equal(tree.messages(await tree.load('a.asm')), '', name);
    }
  });

  it('takes its RAM from the slot that the program names, and leaves its names alone', async () => {
    const map = MAP.replace('slot 1 $c000 $2000', 'slot 1 $d000 $0800');
    const own = '.define MODE4_RAM_SLOT 1\n.define PORT_VDP_DATA $be\n';
    const tree = new Tree({ 'a.asm': `${map}.bank 0 slot 0\n${own}${include(['pads.asm'])}` });
    const info = new DebugInfo((await tree.program('a.asm')).debug);
    assert.equal(info.placesNamed('PadHeld')[0].address, 0xd000);
  });

  it('costs no ROM and no RAM while it is unused', async () => {
    const passive = [...PARTS.keys()].filter((name) => !['system.asm', 'fade.asm'].includes(name));
    const tree = new Tree({ 'a.asm': `${BANKED_MAP}${include(passive)}` });
    const { rom, debug } = await tree.program('a.asm', { discardUnused: true });
    assert.deepEqual([new Set(rom), new DebugInfo(debug).variables.filter(({ type }) => type)], [new Set([0]), []]);
  });

  it('warns of a Game Gear build without GAME_GEAR', async () => {
    const tree = new Tree({ 'a.gg.asm': source(include(['palette.asm'])) });
    assert.match(tree.messages(await tree.load('a.gg.asm')), /warning: .* built for a Master System.*"GAME_GEAR": 1/);
    assert.equal(tree.messages(await tree.load('a.gg.asm', { defines: { GAME_GEAR: 1 } })), '');
  });

  it("shows each routine's registers and cycles on hover", async () => {
    const client = await Client.start();
    try {
      const calls = ROUTINES.map((label) => `call ${label};`).join('\n');
      await client.project({
        'main.asm': `${BANKED_MAP}${include([...PARTS.keys()])}.section "Main" free\nMain:\n${calls}\n.ends\n`,
      });
      assert.ok(ROUTINES.includes('UnpackZx7') && ROUTINES.includes('FrameWait'));
      for (const label of ROUTINES) {
        contractOf(label);
        assert.match(await client.hover('main.asm', `call |${label};`), /Changes.*Cycles/s, label);
      }
    } finally {
      await client.stop();
    }
  });

  it("runs the manual's first program on every console", async () => {
    const [, text] = /```asm\n(.*?)```/s.exec(readFileSync(join(__dirname, '../../docs/z80-library.md'), 'utf8'))!;
    const tree = new Tree({ 'a.asm': text });
    for (const console of CONSOLES) {
      const defines = console.model === 'gg' ? { GAME_GEAR: 1 } : undefined;
      const { rom, debug } = await tree.program('a.asm', { defines, console, discardUnused: true });
      const z80 = new LibraryConsole(rom, new DebugInfo(debug), console);
      z80.runFrames(26);
      for (const buttons of [BUTTONS.b1, BUTTONS.b1, 0, BUTTONS.b1]) {
        z80.machine.setButtons(buttons);
        z80.runFrames(2);
      }
      assert.deepEqual(z80.vram(0x3800 + 12 * 64 + 28, 6), [17, 0, 17, 0, 19, 0]);
      assert.equal(z80.machine.memory('cram')[z80.isGameGear ? 2 : 1] & 0x3f, 0x3f);
    }
  });
});
