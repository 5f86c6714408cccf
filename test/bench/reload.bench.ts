// From saving a source file of the example to the first changed picture, as the session's worker has it.
import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Session } from '../../src/adapter/session';
import { BUTTONS } from '../../src/core/buttons';
import { ProgramLoader } from '../../src/project/loader';
import { median, report } from './report';

const MINUTE = 3600;

async function measure(reload: string) {
  const folder = mkdtempSync(join(tmpdir(), 'mode4-reload-'));
  cpSync(join(__dirname, '../../examples/game'), folder, { recursive: true });
  const loader = new ProgramLoader();
  const session = new Session({ load: (request) => loader.load(request), ended() {} });
  const told: string[] = [];
  session.server.onDidSendMessage(({ event, body }: any) => event === 'output' && told.push(body.output));
  const send = (command: string, args = {}) =>
    session.server.handleMessage({ type: 'request', seq: 1, command, arguments: args } as any);
  send('launch', { program: folder, speed: 0, reload });
  send('configurationDone');
  await session.server.idle;

  const { player } = session;
  const frameWhere = (holds: () => boolean) =>
    new Promise<void>((resolve) => {
      const stop = player.subscribe(({ kind }) => kind === 'frame' && holds() && (stop(), resolve()));
    });
  await frameWhere(() => {
    player.setButtons(BUTTONS.b1 | (player.machine.frame & 32 ? BUTTONS.up : BUTTONS.down));
    if (player.machine.frame >= MINUTE) player.setSpeed(1);
    return player.machine.frame >= MINUTE;
  });

  const file = join(folder, 'scenery.asm');
  const source = readFileSync(file, 'utf8');
  const times = [];
  for (const colour of ['0, 3, 0', '0, 3, 1', '0, 3, 2', '1, 3, 0', '1, 3, 1']) {
    const { machine } = player;
    const began = performance.now();
    writeFileSync(file, source.replace('colour 3, 3, 2', `colour ${colour}`));
    await frameWhere(() => player.machine !== machine);
    times.push(performance.now() - began);
    assert.match(told.at(-1)!, reload === 'patch' ? /by patching/ : /by replaying/);
  }
  send('disconnect');
  rmSync(folder, { recursive: true });
  return median(times);
}

async function main() {
  report('Save to the next picture, by patch', await measure('patch'), 'ms', { atMost: 300 });
  report('Save to the next picture, by replay of a minute', await measure('replay'), 'ms', { atMost: 2000 });
}

void main();
