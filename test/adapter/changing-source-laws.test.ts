import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { Client } from './support/client';
import { program } from './support/program';

const LOADS = 8;
const BROKEN = '  ld q,1';
const load = (value: number) => `  ld a,${value}`;

const place = fc.nat(99);
const action = fc.oneof(
  fc.record({ kind: fc.constant('insert'), place, text: fc.constantFrom('', '; A comment', '  nop', BROKEN) }),
  fc.record({ kind: fc.constantFrom('delete', 'toggle', 'toggle', 'another tool'), place }),
  fc.record({ kind: fc.constantFrom('save', 'save', 'revert', 'fix', 'restart', 'continue', 'continue') }),
);

/** A user who edits a loop of loads. Each load is different, so the ROM tells which one the CPU is at. */
class User {
  private saved = Array.from({ length: LOADS }, (_, value) => [load(value), '  nop']).flat();
  private typed = this.saved;
  private readonly wanted = new Set([0]);
  /** The client's own record of each breakpoint, by the value that its line loads. */
  private sent = new Map<number, { id: number; line: number; events: number }>();
  readonly client = new Client({ 'main.asm': this.textOf(this.saved) });
  private readonly source = { path: this.client.path('main.asm') };

  /** A client that `sendsText` tells the session of unsaved text. Another saves each edit at once. */
  constructor(private readonly sendsText: boolean) {}

  async start(reload: string) {
    await this.client.launch({ reload, checks: false });
    await this.edit(this.typed);
    await this.sendBreakpoints();
    await this.client.go('configurationDone');
  }

  async act({ kind, place = 0, text = '' }: any) {
    const { client, typed } = this;
    const at = place % typed.length;
    if (kind === 'insert') await this.edit(typed.toSpliced(at, 0, text));
    if (kind === 'delete' && !typed[at].startsWith('  ld a')) await this.edit(typed.toSpliced(at, 1));
    if (kind === 'fix') await this.edit(typed.filter((line) => line !== BROKEN));
    if (kind === 'revert') await this.edit(this.saved);
    if (kind === 'save') await this.write(typed);
    if (kind === 'another tool')
      await this.write(this.saved.toSpliced(place % this.saved.length, 0, '  nop', '; Tool'));
    if (kind === 'toggle') {
      if (this.wanted.size === 1 || !this.wanted.delete(place % LOADS)) this.wanted.add(place % LOADS);
      await this.sendBreakpoints();
    }
    if (kind === 'restart') {
      const stops = client.bodies('stopped').length;
      const { success } = await client.send('restart');
      assert.equal(success, !this.saved.includes(BROKEN));
      if (success) assert.equal(await this.nextStop(stops), Math.min(...this.wanted));
    }
    if (kind === 'continue') {
      const [stops, from] = [client.bodies('stopped').length, this.valueAtPc];
      const later = [...this.wanted].filter((value) => value > from);
      await client.request('continue');
      assert.equal(await this.nextStop(stops), Math.min(...(later.length > 0 ? later : this.wanted)));
    }
    await this.check();
  }

  private async check() {
    const { client } = this;
    const [{ line }] = await client.frames();
    assert.equal(line, this.lineOf(this.valueAtPc), 'the stop');
    for (const [value, { id, line, events }] of this.sent) {
      const changes = client.bodies('breakpoint').slice(events);
      const known = changes.findLast(({ breakpoint }) => breakpoint.id === id)?.breakpoint.line ?? line;
      assert.equal(known, this.lineOf(value), 'a breakpoint');
    }
  }

  private get valueAtPc() {
    const { machine } = this.client;
    assert.equal(machine.peek(machine.cpu.state.pc), 0x3e);
    return machine.peek(machine.cpu.state.pc + 1);
  }

  private async nextStop(stops: number) {
    while (this.client.bodies('stopped').length <= stops) await this.client.stopped();
    return this.valueAtPc;
  }

  private textOf(lines: string[]) {
    return program(`${lines.join('\n')}\n  jp main`);
  }

  private lineOf(value: number) {
    return this.textOf(this.typed).split('\n').indexOf(load(value)) + 1;
  }

  private async edit(lines: string[]) {
    if (!this.sendsText) return this.write(lines);
    this.typed = lines;
    await this.client.request('sms/editorText', { source: this.source, text: this.textOf(lines) });
  }

  /** An editor reads a file again unless it has unsaved changes. */
  private async write(lines: string[]) {
    const isUnsaved = this.sendsText && this.typed !== this.saved;
    this.saved = lines;
    this.client.write('main.asm', this.textOf(lines));
    if (!this.sendsText) this.typed = lines;
    else if (!isUnsaved) await this.edit(lines);
    await this.client.send('sms/reload');
  }

  private async sendBreakpoints() {
    const { client, source } = this;
    const values = [...this.wanted];
    const lines = values.map((value) => ({ line: this.lineOf(value) }));
    const { breakpoints } = await client.request('setBreakpoints', {
      source,
      breakpoints: lines,
      sourceModified: true,
    });
    values.forEach((value, at) => assert.equal(breakpoints[at].id, this.sent.get(value)?.id ?? breakpoints[at].id));
    const events = client.bodies('breakpoint').length;
    this.sent = new Map(values.map((value, at) => [value, { ...breakpoints[at], events }]));
  }
}

describe('any run of edits, saves, broken builds, changes on disk and restarts', () => {
  for (const sendsText of [true, false]) {
    it(`leaves stops and breakpoints on their code, ${sendsText ? 'with' : 'without'} unsaved text`, async () => {
      const actions = fc.array(action, { minLength: 15, maxLength: 30 });
      const law = fc.asyncProperty(fc.constantFrom('replay', 'patch', 'off'), actions, async (reload, steps) => {
        const user = new User(sendsText);
        try {
          await user.start(reload);
          for (const step of steps) await user.act(step);
        } finally {
          user.client.session.close();
        }
      });
      await fc.assert(law, { seed: 4, numRuns: 12, endOnFailure: true });
    });
  }
});
