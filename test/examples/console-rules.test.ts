// What an emulator forgives and a console does not.
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { bootProblem } from '../../src/core/cartridge/header';
import { StepKind } from '../../src/core/machine';
import { buildExample, Playing } from './playing';

const SAFE_VRAM_SPACING = 29;
const KEPT_REGISTERS = ['a', 'f', 'b', 'c', 'd', 'e', 'h', 'l', 'ix', 'iy', 'af2', 'bc2', 'de2', 'hl2'] as const;

/** Plays an instruction at a time, pressing everything in turn, and returns the rules that were broken. */
function faultsOf(playing: Playing, frames: number) {
  const { machine } = playing;
  const { cpu, vdp } = machine;
  const faults = new Set<string>();
  const fault = (what: string) => faults.add(`${what} near $${cpu.state.pc.toString(16)}`);
  const written = new Uint8Array(0x2000);
  const registersSet = new Set<number>();
  let lastVramWrite = -Infinity;

  machine.observer = {
    read: (address) => address >= 0xc000 && !written[address & 0x1fff] && fault('RAM read before it was written'),
    write: (address) => (address >= 0xc000 ? (written[address & 0x1fff] = 1) : fault('write to ROM')),
    portIn: () => {},
    portOut(port, value) {
      if (port !== 0xbe && port !== 0xbf) return;
      const drawing = (vdp.state.regs[1] & 0x40) !== 0 && machine.beam.line < vdp.activeLines;
      if (drawing && machine.cycles - lastVramWrite < SAFE_VRAM_SPACING) fault('VDP written too fast');
      if (port === 0xbe) lastVramWrite = machine.cycles;
      else if (vdp.state.secondByte && value >> 6 === 2) registersSet.add(value & 15);
    },
  };

  const registers = () => KEPT_REGISTERS.map((name) => cpu.state[name]).join();
  const interrupted: { sp: number; registers: string }[] = [];
  while (machine.frame < frames) {
    const second = Math.floor(machine.frame / 60);
    playing.hold(
      ...([[], [], ['b1'], ['b1', 'up'], ['pause'], ['right'], ['pause'], ['b2', 'down']] as const)[second % 8],
    );
    const kind = machine.step();
    if (kind === StepKind.Interrupt && vdp.state.secondByte) fault('interrupt between the bytes of a command');
    if (kind === StepKind.Interrupt || kind === StepKind.Nmi)
      interrupted.push({ sp: cpu.state.sp, registers: registers() });
    else if (cpu.state.sp > (interrupted.at(-1)?.sp ?? Infinity) && interrupted.pop()!.registers !== registers()) {
      fault('interrupt handler changed a register');
    }
  }
  if (registersSet.size !== 11) faults.add(`only VDP registers ${[...registersSet]} were set`);
  return [...faults];
}

for (const name of ['starter', 'game']) {
  describe(`the ${name} example on a real console`, () => {
    it('builds without a warning, with a header and checksum that the BIOS accepts', async () => {
      assert.equal(bootProblem((await buildExample(name)).rom), undefined);
    });

    it('keeps the rules of the VDP, of interrupts and of RAM', async () => {
      assert.deepEqual(faultsOf(await Playing.start(name), 600), []);
    });

    it('shows the same picture whatever RAM, video RAM and the palettes held at power-on', async () => {
      const dirty = await Playing.start(name);
      for (const space of ['ram', 'vram', 'cram'] as const) {
        dirty.machine.memory(space).forEach((_, at) => dirty.machine.patch(space, at, (at * 73 + 41) & 0xff));
      }
      const picture = (playing: Playing) => playing.play(80).play(200, 'b1').lines();
      assert.deepEqual(picture(dirty), picture(await Playing.start(name)));
    });

    it('shows the same picture on a Master System 1', async () => {
      const picture = async (model: 'sms1' | 'sms2') =>
        (await Playing.start(name, { model })).play(80).play(200, 'b1').lines();
      assert.deepEqual(await picture('sms1'), await picture('sms2'));
    });
  });
}
