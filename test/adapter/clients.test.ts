// The adapter with clients that are not VS Code.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { describe, it } from 'mocha';
import { CLI } from '../cli/support';
import { StdioClient } from '../support/stdio-client';
import { Client, debug } from './support/client';
import { program, TICKING } from './support/program';

const SOURCE = `${TICKING}\n.ramsection "table" slot 3\n  table dsb 300\n.ends\n.define ONE 1\n.define TWO 2`;

async function stoppedWith(features: unknown, launch = {}) {
  const client = new Client({ 'main.asm': program(SOURCE) });
  await client.request('initialize', features);
  await client.request('launch', { program: client.path('main.asm'), speed: 0, stopOnEntry: true, ...launch });
  await client.go('configurationDone');
  return client;
}

/** The names of all fields in the answers that describe variables and frames. */
async function fieldsGiven(client: Client) {
  const { parent, ...table } = await client.variable('Variables', 'table');
  const answers = [
    table,
    ...(await client.frames()),
    ...(await client.request('scopes', { frameId: 1 })).scopes,
    await client.request('evaluate', { expression: 'table' }),
    await client.request('setVariable', { variablesReference: parent, name: 'pad', value: '1' }),
    await client.request('setExpression', { expression: 'pad', value: '2' }),
  ];
  return new Set(answers.flatMap(Object.keys));
}

describe('what a client says that it supports', () => {
  const fieldsOf = {
    supportsVariableType: ['type'],
    supportsVariablePaging: ['indexedVariables', 'namedVariables'],
    supportsMemoryReferences: ['memoryReference', 'instructionPointerReference'],
  };
  const all = Object.values(fieldsOf).flat();
  for (const [flag, fields] of Object.entries(fieldsOf)) {
    it(`${flag} decides on ${fields.join(' and ')}`, async () => {
      for (const value of [true, undefined, false]) {
        const given = await fieldsGiven(await stoppedWith({ [flag]: value }));
        const missing = all.filter((field) => !given.has(field));
        assert.deepEqual(missing, value === false ? fields : []);
      }
    });
  }

  it('decides whether it is told that variables and memory have changed', async () => {
    const eventsAfterEdit = async (features: object) => {
      const client = await stoppedWith(features);
      await client.request('readMemory', { memoryReference: '0xC000', offset: 16, count: 16 });
      await client.request('readMemory', { memoryReference: '0xC000', offset: -8, count: 4 });
      await client.set('1', 'Variables', 'pad');
      return [client.bodies('invalidated').length, client.bodies('memory')];
    };
    assert.deepEqual(await eventsAfterEdit({}), [0, []]);
    assert.deepEqual(await eventsAfterEdit({ supportsInvalidatedEvent: true }), [1, []]);
    const change = { memoryReference: '0xC000', offset: -8, count: 40 };
    assert.deepEqual(await eventsAfterEdit({ supportsMemoryEvent: true }), [0, [change]]);
  });

  it('decides whether it is sent progress', async () => {
    for (const supportsProgressReporting of [true, false]) {
      const client = await stoppedWith({ supportsProgressReporting });
      for (const event of ['progressStart', 'progressUpdate', 'progressEnd']) client.server.send(event, {});
      const sent = client.events.filter(({ event }) => event.startsWith('progress'));
      assert.equal(sent.length, supportsProgressReporting ? 3 : 0);
    }
  });

  it('counts lines and columns from 0, and gives URIs, in every request', async () => {
    const client = await stoppedWith({ linesStartAt1: false, columnsStartAt1: false, pathFormat: 'uri' });
    const [path, line] = [pathToFileURL(client.path('main.asm')).href, client.mark('tick').line - 1];
    const { breakpoints } = await client.request('setBreakpoints', { source: { path }, breakpoints: [{ line }] });
    await client.go('continue');
    const [frame] = await client.frames();
    const { targets } = await client.request('gotoTargets', { source: { path }, line });
    const listing = { memoryReference: frame.instructionPointerReference, instructionCount: 1 };
    const [row] = (await client.request('disassemble', listing)).instructions;
    assert.deepEqual([breakpoints[0].line, frame.line, targets[0].line, row.line], [line, line, line, line]);
    assert.deepEqual([frame.column, frame.source.path, row.location.path], [0, path, path]);
    const completed = await client.request('completions', { text: '1 +\ntic + 1', line: 1, column: 3 });
    assert.equal(completed.targets.find(({ label }: any) => label === 'ticks').length, 3);
    assert.match(await client.refusal('gotoTargets', { source: { path: 'file:///a%2Fb' }, line }), /names no file/);
  });
});

describe('variables by the page', () => {
  it('join up to the whole, for every scope and for an array', async () => {
    const client = await stoppedWith({ supportsVariablePaging: true });
    const { scopes } = await client.request('scopes', { frameId: 1 });
    const table = await client.variable('Variables', 'table');
    for (const parent of [...scopes, table, await client.variable('Registers', 'HL')]) {
      const names = async (paging = {}) => (await client.children(parent, paging)).map(({ name }) => name);
      const [filter, other] = parent === table ? ['indexed', 'named'] : ['named', 'indexed'];
      const whole = await names();
      assert.equal(parent.indexedVariables ?? parent.namedVariables ?? whole.length, whole.length);
      assert.deepEqual(await names({ filter, start: 1, count: 1 }), whole.slice(1, 2));
      assert.deepEqual(await names({ count: 2 }), whole.slice(0, 2));
      assert.deepEqual(await names({ start: 2, count: 0 }), whole.slice(2));
      assert.deepEqual(await names({ start: whole.length, count: 5 }), []);
      assert.deepEqual(await names({ filter: other }), []);
    }
  });
});

describe("Lua's empty table", () => {
  it('is taken for an empty object and for an empty list', async () => {
    const client = await stoppedWith([], { defines: [], includeDirs: {} });
    assert.equal((await client.request('threads', [])).threads.length, 1);
    await client.request('setExceptionBreakpoints', { filters: {}, filterOptions: {} });
    await client.request('setBreakpoints', { source: { path: client.path('main.asm') }, breakpoints: {} });
    assert.equal((await client.go('restart', { arguments: [] })).reason, 'entry');
    assert.match(await client.refusal('threads', [1]), /must be an object/);
    assert.match(await client.refusal('evaluate', { expression: [] }), /Give a string/);
  });
});

describe('paths in a session', () => {
  const files = { 'game/main.asm': program('.include "loop.inc"'), 'game/loop.inc': TICKING };

  it('come back as the client spelt them, and one file has one set of breakpoints', async () => {
    const client = new Client(files);
    symlinkSync(client.path('game'), client.path('door'), 'dir');
    await client.launch({ program: client.path('game/main.asm') });
    const setIn = (name: string, mark: string) =>
      client.request('setBreakpoints', {
        source: { path: client.path(name) },
        breakpoints: [{ line: client.mark(mark).line }],
      });
    await setIn('game/loop.inc', 'read');
    await setIn('door/loop.inc', 'tick');
    await client.go('configurationDone');
    const [{ source, line }] = await client.frames();
    assert.deepEqual([source.path, line], [client.path('door/loop.inc'), client.mark('tick').line]);
  });

  it('are spelt from the workspace folder', async () => {
    const client = new Client(files);
    symlinkSync(client.path('game'), client.path('door'), 'dir');
    await client.launch({ program: client.path('game/main.asm'), searchRoot: client.path('door'), stopOnEntry: true });
    await client.go('configurationDone');
    assert.equal((await client.frames())[0].source.path, client.path('door/main.asm'));
  });

  it('that differ in case are two files where the disk says so', async () => {
    const client = new Client(files);
    const isOneFile = existsSync(client.path('game/LOOP.inc'));
    client.write('game/LOOP.inc', TICKING);
    await client.launch({ program: client.path('game/main.asm') });
    assert.equal((await client.breakAt('tick'))[0].verified, isOneFile);
  });
});

describe('output', () => {
  it('has its control characters spelt out', async () => {
    const client = await debug(' ld d,d\n jr +\n .dw $6464,0\n .db 27,"[2J",7\n+: nop\n-: jr - ;@end');
    await client.breakAt('end');
    await client.go('configurationDone');
    assert.equal(client.printed, '\\x1b[2J\\x07\n');
  });

  async function flooding() {
    const files = new Client({ 'main.asm': program(' ld hl,0\n-: inc hl ;@count\n jr -') });
    const client = new StdioClient([CLI, 'dap']);
    const { path, line } = files.mark('count');
    await client.request('initialize', {});
    await client.request('launch', { program: path, speed: 0, checks: false });
    await client.request('setBreakpoints', { source: { path }, breakpoints: [{ line, logMessage: '{hl}' }] });
    await client.request('configurationDone');
    await client.until(({ body }) => body?.category === 'stdout');
    client.child.stdout.pause();
    // Time for the pipe to fill. On a slow machine that shows less, but the tests still pass.
    await sleep(1000);
    return client;
  }

  it('waits for a client that is not reading, and loses no line', async () => {
    const client = await flooding();
    try {
      const before = client.messages.length;
      const paused = client.request('pause', { threadId: 1 });
      client.child.stdout.resume();
      await paused;
      const backlog = client.messages.slice(before).reduce((sum, each) => sum + JSON.stringify(each).length, 0);
      assert.ok(backlog < 4 << 20, `${backlog} bytes were held`);
      const lines = client.messages.filter(({ body }) => body?.category === 'stdout');
      assert.ok(
        lines.every(({ body }, at) => body.output.includes(`(${at & 0xffff})`)),
        lines[0].body.output,
      );
    } finally {
      await client.dispose();
    }
  });

  it('that is unread does not keep a signal from ending the adapter', async () => {
    const client = await flooding();
    client.child.kill('SIGTERM');
    await once(client.child, 'exit');
    await client.dispose();
  });
});
