// Builds of the c template, against SDCC run by a plain script.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { host } from '../support/host';
import { findSdcc } from '../../src/project/toolchains/sdcc/compiler';
import { ROOT, temporaryFolder } from '../editor/support/browser';
import { playExample } from './example-session';
import { median, report } from './report';

const ROUNDS = 7;

function timed(program: string, args: string[], cwd: string, env = {}) {
  const began = performance.now();
  execFileSync(program, args, { cwd, env: { ...process.env, ...env }, stdio: 'pipe' });
  return performance.now() - began;
}

const mode4 = (args: string[], cwd: string, env = {}) =>
  timed(process.execPath, [join(ROOT, 'dist/cli.js'), ...args], cwd, env);

/** What a user's own script would do. It has the converted assets as C, as assets2banks gives them. */
async function plainScript() {
  const { compiler, assembler } = await findSdcc(host, undefined, {});
  const folder = temporaryFolder();
  cpSync(join(ROOT, 'examples/c'), folder, { recursive: true });
  mode4(['assets'], folder);
  const arrays = host.files.list(join(folder, 'converted'), 'file').flatMap((path) => {
    const name = /\w+\.\w+\.bin$/.exec(path)?.[0].replaceAll('.', '_');
    return name ? { name, bytes: [...readFileSync(path)] } : [];
  });
  const declarations = arrays.map(
    ({ name, bytes }) =>
      `extern const unsigned char ${name}[];\n#define ${name}_size ${bytes.length}\n#define ${name}_bank 2\n`,
  );
  writeFileSync(join(folder, 'assets.h'), `#include "converted/bird.h"\n${declarations.join('')}`);
  writeFileSync(
    join(folder, 'bank2.c'),
    arrays.map(({ name, bytes }) => `const unsigned char ${name}[] = {${bytes}};\n`).join(''),
  );
  const compile = (...args: string[]) =>
    timed(compiler, ['-c', '-mz80', '--debug', `-I${join(ROOT, 'lib')}`, ...args], folder);
  const linkFlags = [
    '-mz80',
    '--debug',
    '--no-std-crt0',
    '--data-loc',
    '0xC000',
    '-Wl-b_BANK2=0x28000',
    '-o',
    'game.ihx',
  ];
  const save = () =>
    compile('main.c') + timed(compiler, [...linkFlags, 'crt0.rel', 'main.rel', 'sms.rel', 'bank2.rel'], folder);
  const rest = () =>
    timed(assembler, ['-g', '-o', 'crt0.rel', join(ROOT, 'lib/mode4/crt0.s')], folder) +
    compile('sms.c') +
    compile('--constseg', 'BANK2', 'bank2.c');
  return { save, all: () => mode4(['assets'], folder) + rest() + save() };
}

async function main() {
  const script = await plainScript();
  const [project, caches] = [temporaryFolder(), temporaryFolder()];
  cpSync(join(ROOT, 'examples/c'), project, { recursive: true });
  const rounds = Array.from({ length: ROUNDS }, (_, round) => {
    const env = { XDG_CACHE_HOME: join(caches, String(round)) };
    const [full, unchanged] = [mode4(['build'], project, env), mode4(['build'], project, env)];
    return { ratio: full / script.all(), unchanged, start: timed(process.execPath, ['-e', ''], project) };
  });
  report('A full build, against a script that runs the same tools', median(rounds.map(({ ratio }) => ratio)), 'x', {
    atMost: 1,
  });
  report('mode4 build with no change', median(rounds.map(({ unchanged }) => unchanged)), 'ms', { atMost: 200 });
  report("Of that, Node's own start", median(rounds.map(({ start }) => start)), 'ms');

  const told: string[] = [];
  const { folder, events, game, disconnect } = await playExample('replay', (text) => told.push(text), 'c');
  const { emulator, player } = game;
  player.setSpeed(1);
  const file = join(folder, 'main.c');
  const source = readFileSync(file, 'utf8');
  const saves = [];
  for (let round = 1; round <= ROUNDS; round++) {
    const sdccAlone = script.save();
    const { machine } = emulator;
    const began = performance.now();
    writeFileSync(file, source.replace('{120,', `{${120 + round},`));
    await new Promise<void>((resolve) => {
      const stop = events.subscribe(
        ({ kind }) => kind === 'frame' && emulator.machine !== machine && (stop(), resolve()),
      );
    });
    saves.push({ sdccAlone, extra: performance.now() - began - sdccAlone });
    assert.match(told.at(-1)!, /by replaying/);
  }
  disconnect();
  report(
    "A save of main.c: SDCC's own time to compile and link",
    median(saves.map(({ sdccAlone }) => sdccAlone)),
    'ms',
  );
  report('The time to the next picture, beyond that', median(saves.map(({ extra }) => extra)), 'ms', { atMost: 500 });
}

void main();
