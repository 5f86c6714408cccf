import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { crc32 } from '../../src/base/crc32';
import { attempt, UserError } from '../../src/base/errors';
import { CONTROLLERS, MAPPERS, MODELS, REGIONS } from '../../src/core/config';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { loadState, saveState } from '../../src/core/save-state';
import { decode, encode, VERSION, type Fields } from '../../src/core/save-state/file';
import { advance, fixturePath, probe } from './save-state-support';
import { between, listen, near, pitch } from './sound/listen';
import { shown } from './support';

/** Writes random values to the ports and the mapper without end, with interrupts on. */
function busyRom(seed: number) {
  const ports = [0xbe, 0xbe, 0xbe, 0xbe, 0x7f, 0x7f, 0xf1, 0xf1, 0xf2, 0x3f, 0x06];
  const next = () => (seed = (Math.imul(seed, 1103515245) + 12345) >>> 0) >>> 24;
  const out = (port: number, value = next()) => [0x3e, value, 0xd3, port];
  const code = [0x31, 0xf0, 0xc3, 0xed, 0x56, 0xfb];
  for (let i = 0; i < 700; i++) {
    code.push(...out(ports[next() % ports.length]), ...out(0xf0, next() & 0x3f), 0x06, 1 + (next() & 15), 0x10, 0xfe);
    if (i % 4 === 0) code.push(...out(0xbf), ...out(0xbf, next() & 1 ? 0x80 + (next() % 11) : next()));
    if (i % 64 === 0) code.push(0x3e, next() & 0x0c, 0x32, 0xfc, 0xff, 0x32, next(), 0xa1);
  }
  const rom = new Uint8Array(0x8000);
  rom.set([0xc3, 0x00, 0x01]);
  rom.set([0xf5, 0xdb, 0xbf, 0xf1, 0xfb, 0xc9], 0x38);
  rom.set([0xed, 0x45], 0x66);
  rom.set([...code, 0xc3, 0x00, 0x01], 0x100);
  return rom;
}

const anyMachine = fc
  .record({
    seed: fc.nat(),
    model: fc.constantFrom(...MODELS),
    region: fc.constantFrom(...REGIONS),
    mapper: fc.constantFrom(...MAPPERS),
    controller: fc.constantFrom(...CONTROLLERS),
    japanese: fc.boolean(),
  })
  .map(({ seed, ...options }) => configure(busyRom(seed), options));

function edited(file: Uint8Array, edit: (fields: Fields) => void, version?: number) {
  const fields = decode(file);
  edit(fields);
  return encode(fields, version);
}

const samePixels = (...machines: [Machine, Machine]) => {
  const [a, b] = machines.map(({ picture }) => Buffer.from(picture.pixels.slice().buffer));
  return a.equals(b);
};

function withChecksum(file: Uint8Array) {
  new DataView(file.buffer).setUint32(file.length - 4, crc32(file.subarray(0, -4)), true);
  return file;
}

function refused(machine: Machine, file: Uint8Array, pattern: RegExp) {
  const before = machine.snapshot();
  assert.throws(
    () => loadState(machine, file),
    (error) => error instanceof UserError && pattern.test(error.message),
  );
  assert.deepEqual(machine.snapshot(), before);
}

describe('save states', () => {
  let good: Uint8Array;
  const running = () => advance(probe('fm-tone.sms'), 2);
  const goodFile = () => (good ??= saveState(advance(probe('fm-tone.sms'), 30, 12345)));

  it('change nothing, at any cycle on any console: state, picture and samples', () => {
    fc.assert(
      fc.property(
        anyMachine,
        fc.nat(5),
        fc.noBias(fc.nat(72000)),
        fc.nat(0x7fff),
        (config, frames, cycles, buttons) => {
          const original = new Machine(config);
          original.setButtons(buttons);
          original.setPointer(cycles % 300, buttons % 250);
          const file = saveState(advance(original, frames, cycles));
          const copy = advance(new Machine(config), 1, 999);
          loadState(copy, file);
          assert.ok(Buffer.from(saveState(copy)).equals(file), 'The files differ.');
          assert.ok(samePixels(copy, original), 'The pictures differ as loaded.');
          for (const machine of [original, copy]) {
            machine.takeSamples();
            advance(machine, 3);
          }
          assert.deepEqual(copy.snapshot(), original.snapshot());
          assert.deepEqual(copy.takeSamples(), original.takeSamples());
          assert.ok(isDeepStrictEqual(shown(copy).rgb, shown(original).rgb), 'The pictures differ.');
        },
      ),
      { seed: 4, numRuns: 60 },
    );
  });

  it('load from the middle of a larger buffer', () => {
    const buffer = new Uint8Array(goodFile().length + 9);
    buffer.set(goodFile(), 3);
    loadState(running(), buffer.subarray(3, -6));
  });

  it('use the standard CRC-32', () => assert.equal(crc32(Buffer.from('123456789')), 0xcbf43926));

  it('of version 2 hold the picture, with the changes within its frame', () => {
    const machine = probe('raster-x.sms');
    loadState(machine, readFileSync(fixturePath('raster-x.sms', 2)));
    const original = advance(probe('raster-x.sms'), 60, 40000);
    original.drawToBeam();
    assert.ok(samePixels(machine, original));
  });

  it('of version 1 get a picture drawn from their video memory', () => {
    const original = advance(probe('bg-tiles.sms'), 60);
    const machine = probe('bg-tiles.sms');
    loadState(
      machine,
      edited(saveState(original), (fields) => fields.delete('picture.rgb'), 1),
    );
    assert.ok(new Set(machine.picture.pixels).size > 2 && samePixels(machine, original));
    assert.equal(machine.cycles, original.cycles);
  });

  // The release that wrote version 1 made its fixtures.
  for (const version of [1, 2, 3])
    describe(`of version ${version}`, () => {
      function loaded(name: string) {
        const machine = probe(name);
        loadState(machine, readFileSync(fixturePath(name, version)));
        assert.equal(machine.frame, 60);
        return machine;
      }

      it('continue the note that was playing', () =>
        near(pitch(between(listen(loaded('fm-tone.sms').sound, 0.1).left, 0, 0.1)), 523.4, 0.2));

      it('continue the picture', () =>
        assert.deepEqual(shown(advance(loaded('raster-x.sms'), 2)).rgb, shown(advance(probe('raster-x.sms'), 62)).rgb));

      it('bring back RAM, cartridge RAM and banks', () => {
        const parts = (machine: Machine) => [machine.memory('ram'), machine.batteryRam!.slice(), machine.banks];
        assert.deepEqual(parts(loaded('mapper-ram.sms')), parts(advance(probe('mapper-ram.sms'), 60)));
      });
    });

  describe('are refused, and the game continues', () => {
    it('from another ROM, even by one byte', () => {
      refused(advance(probe('psg-tone.sms'), 2), goodFile(), /another ROM/);
      const { config } = running();
      const rom = Uint8Array.from(config.rom);
      rom[0x7000] ^= 1;
      refused(new Machine({ ...config, rom }), goodFile(), /another build/);
    });

    it('from another console, naming the setting', () => {
      refused(probe('fm-tone.sms', { model: 'sms1' }), goodFile(), /Set model to sms2/);
      refused(probe('fm-tone.sms', { region: 'pal' }), goodFile(), /Set region to ntsc/);
      refused(probe('fm-tone.sms', { japanese: true }), goodFile(), /Set japanese to false/);
      refused(probe('fm-tone.sms', { mapper: 'codemasters' }), goodFile(), /Set mapper to sega/);
      refused(probe('fm-tone.sms', { controller: 'paddle' }), goodFile(), /Set controller to pad/);
      refused(probe('fm-tone.sms', { fm: false }), goodFile(), /Set fm to true/);
      refused(new Machine({ ...running().config, cartridge: 'gg' }), goodFile(), /extension \.sms/);
    });

    it('with another BIOS, or none', () => {
      const withBios = (fill: number) => probe('fm-tone.sms', {}, new Uint8Array(0x2000).fill(fill));
      refused(withBios(0), goodFile(), /without a BIOS/);
      refused(withBios(0), saveState(withBios(1)), /with that BIOS/);
    });

    it('from a newer release', () =>
      refused(
        running(),
        edited(goodFile(), () => {}, VERSION + 1),
        /newer release/,
      ));

    it('when they are something else', () => {
      for (const file of [new Uint8Array(), running().config.rom, Buffer.from('GENPLUS-GX 1.7.6')]) {
        refused(running(), file, /not a Mode 4 save state/);
      }
    });

    it('with any bit flipped, or cut short anywhere, or with a tail', () => {
      const machine = running();
      const place = fc.integer({ min: 8, max: goodFile().length - 1 });
      fc.assert(
        fc.property(place, fc.nat(7), (at, bit) => {
          const flipped = goodFile().slice();
          flipped[at] ^= 1 << bit;
          refused(machine, flipped, /damaged/);
          refused(machine, goodFile().subarray(0, at), /damaged/);
        }),
        { seed: 4 },
      );
      refused(machine, Buffer.concat([goodFile(), Buffer.from('\n')]), /damaged/);
    });

    it('when any field is missing, of another kind or absurd, or one is unknown', () => {
      const machine = running();
      for (const [name, value] of decode(goodFile())) {
        const wrong: unknown[] = [typeof value === 'string' ? '<b>sms2</b>\n' : 'text'];
        if (typeof value === 'number') wrong.push(NaN, 0.5, 1e300, -(2 ** 40));
        if (typeof value === 'object') wrong.push(new (value.constructor as any)(0x8001));
        const named = new RegExp(`damaged: ${name} `);
        for (const other of wrong)
          refused(
            machine,
            edited(goodFile(), (fields) => fields.set(name, other as any)),
            named,
          );
        refused(
          machine,
          edited(goodFile(), (fields) => fields.delete(name)),
          named,
        );
      }
      refused(
        machine,
        edited(goodFile(), (fields) => fields.set('cpu.turbo', 1)),
        /damaged/,
      );
    });

    it('when no console could be in that state', () => {
      const cases = [
        ['vdp.line', 262],
        ['vdp.activeLines', 200],
        ['vdp.lineStart', 50000],
        ['cpu.im', 3],
        ['cpu.clock', 1e9],
        ['sound.psg.due', Int32Array.of(0, 0, 0, -2e9)],
        ['sound.psg.attenuations', Uint8Array.of(0, 16, 0, 0)],
      ] as const;
      for (const [name, value] of cases) {
        refused(
          running(),
          edited(goodFile(), (fields) => fields.set(name, value)),
          new RegExp(name),
        );
      }
    });
  });

  it('are refused or keep running after any edit with a valid checksum', () => {
    const machine = running();
    const names = [...decode(goodFile()).keys()];
    const number = fc.oneof(fc.nat(3), fc.nat(255), fc.integer({ min: -300, max: 70000 }), fc.integer());
    let accepted = 0;
    const tryToRun = (file: Uint8Array) => {
      if (attempt(() => loadState(machine, file)) instanceof UserError) return;
      accepted++;
      const { cycles } = machine;
      assert.ok(advance(machine, 2).cycles - cycles < 200000);
    };
    fc.assert(
      fc.property(fc.noBias(fc.constantFrom(...names)), number, (name, number) => {
        const change = (old: any) =>
          typeof old === 'object' ? old.fill(number) : typeof old === 'boolean' ? !old : number;
        tryToRun(edited(goodFile(), (fields) => fields.set(name, change(fields.get(name)))));
      }),
      { seed: 4, numRuns: 300 },
    );
    fc.assert(
      fc.property(fc.noBias(fc.nat(900)), fc.nat(255), (at, byte) =>
        tryToRun(
          withChecksum(
            goodFile()
              .slice()
              .fill(byte, at, at + 1),
          ),
        ),
      ),
      { seed: 4, numRuns: 200 },
    );
    assert.ok(accepted > 100, `Only ${accepted} were accepted.`);
  });
});
