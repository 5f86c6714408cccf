import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { BUTTONS } from '../../src/core/buttons';
import { Bench, romWith } from './support';

function holding(buttons: number, options = {}, extras = {}) {
  const bench = new Bench(options, extras);
  bench.machine.setButtons(buttons);
  return bench;
}

describe('pads and buttons', () => {
  it('each pull their own bit low', () => {
    const names = 'up down left right b1 b2 p2.up p2.down p2.left p2.right p2.b1 p2.b2 reset'.split(' ');
    names.forEach((name, bit) => {
      const bench = holding(BUTTONS[name]);
      assert.equal(bench.in(0xdc) | (bench.in(0xdd) << 8), 0xffff ^ (1 << bit), name);
    });
  });

  it('are silent while port $3E has the I/O chip off', () => {
    const bench = holding(BUTTONS.up);
    bench.out(0x3e, 0xaf);
    assert.equal(bench.in(0xdc), 0xff);
  });

  it('read 0 from output pins on a Japanese console', () => {
    const bench = new Bench({ japanese: true });
    bench.out(0x3f, 0xf5);
    assert.equal(bench.in(0xdd) & 0xc0, 0);
  });

  it('Pause gives one NMI for each press; on a Game Gear, Start does so for a Master System game', () => {
    const rom = romWith([0x76, 0x18, 0xfd]); // halt; jr 0
    rom.set([0x04, 0xed, 0x45], 0x66); // inc b; retn
    const nmis = (button, model, cartridge) => {
      const { machine } = new Bench({ model }, { rom, cartridge });
      for (const buttons of [button, button, 0, button, 0]) {
        machine.setButtons(buttons);
        machine.runFrame();
      }
      return machine.cpu.state.b;
    };
    assert.equal(nmis(BUTTONS.pause, 'sms2', 'sms'), 2);
    assert.equal(nmis(BUTTONS.pause, 'sg1000', 'sg'), 2);
    assert.equal(nmis(BUTTONS.start, 'gg', 'sms'), 2);
    assert.equal(nmis(BUTTONS.start | BUTTONS.pause, 'gg', 'gg'), 0);
  });

  it('Start and the region are in port 0 of a Game Gear', () => {
    assert.equal(holding(BUTTONS.start, {}, { cartridge: 'gg' }).in(0), 0x40);
    assert.equal(holding(0, { japanese: true }, { cartridge: 'gg' }).in(0), 0x80);
  });
});

describe('the Light Phaser', () => {
  it('pulls TH low and latches the H counter as the beam passes its aim', () => {
    const bench = holding(BUTTONS.b1 | BUTTONS.up, { controller: 'phaser' });
    bench.machine.setPointer(100, 80);
    assert.equal(bench.in(0xdc), 0xef);
    const places = [
      [60, 120],
      [80, 90],
      [81, 120],
      [82, 200],
      [100, 120],
    ];
    assert.deepEqual(
      places.map(([line, cycle]) => bench.at(line, cycle).in(0xdd) & 0x40),
      [0x40, 0x40, 0, 0x40, 0x40],
    );
    assert.equal(bench.in(0x7f), 20 + 100 / 2);
  });

  it('sees nothing off the screen', () => {
    const bench = new Bench({ controller: 'phaser' });
    bench.machine.setPointer(-5, 80);
    bench.frame();
    assert.equal(bench.in(0x7f), 0);
  });
});

describe('the paddle', () => {
  function turned() {
    const bench = new Bench({ controller: 'paddle' });
    bench.machine.setPointer(0xa5, 0);
    return bench;
  }

  it('shows both halves of its position by turns, even with TH left as an output', () => {
    const bench = turned();
    bench.out(0x3f, 0x2d);
    const seen = [10, 12, 15, 17].map((line) => bench.at(line, 0).in(0xdc) & 0x3f);
    assert.deepEqual(new Set(seen), new Set([0x15, 0x3a]));
  });

  it('lets an export game choose the half through TH', () => {
    const bench = turned();
    assert.deepEqual(
      [0x0d, 0x2d].map((control) => (bench.out(0x3f, control), bench.in(0xdc) & 0x3f)),
      [0x15, 0x3a],
    );
  });
});

describe('other ports', () => {
  it('find the FM unit at $F2 only when one is fitted', () => {
    const echoes = (fm) => {
      const bench = new Bench({ fm });
      bench.out(0x3e, 0xaf);
      return [1, 0].map((value) => (bench.out(0xf2, value), bench.in(0xf2) & 7));
    };
    assert.deepEqual([true, false].map(echoes), [
      [1, 0],
      [7, 7],
    ]);
  });

  it("read the instruction's last byte from nothing on the first Master System, and $FF on the second", () => {
    const readOn = (model) => {
      const { machine } = new Bench({ model }, { rom: romWith([0xdb, 0x12]) });
      machine.step();
      return machine.cpu.state.a;
    };
    assert.deepEqual(['sms1', 'sms2'].map(readOn), [0x12, 0xff]);
  });

  it('have mirrors on an export Master System, and fewer elsewhere', () => {
    const mirrorsOn = (options) => {
      const bench = holding(BUTTONS.up, options, { cartridge: 'sms' });
      bench.out(0x10, 0xa8);
      return [bench.in(0xe4) !== 0xff, bench.machine.memoryControl === 0xa8];
    };
    assert.deepEqual(mirrorsOn({}), [true, true]);
    assert.deepEqual(mirrorsOn({ japanese: true }), [false, false]);
    assert.deepEqual(mirrorsOn({ model: 'md' }), [false, true]);
  });

  it('hold the CPU while the sound chip of an SG-1000 takes a byte', () => {
    const cyclesOn = (model) => {
      const { machine } = new Bench({ model }, { rom: romWith([0xd3, 0x7f]) });
      machine.step();
      return machine.cycles;
    };
    assert.deepEqual(['sms2', 'sg1000'].map(cyclesOn), [11, 11 + 32]);
  });

  it('pass writes to $FC and $FD to the debug console', () => {
    const bench = new Bench();
    const heard = [];
    bench.machine.onDebugPort = (port, value) => heard.push([port, value]);
    [0xfb, 0xfc, 0xfd, 0xfe].forEach((port, value) => bench.out(port, value));
    assert.deepEqual(heard, [
      [0xfc, 1],
      [0xfd, 2],
    ]);
  });
});
