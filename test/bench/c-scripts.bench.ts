// A build of a C project by Mode 4, against its own Makefile. MODE4_BENCH_PROJECT names a real one, whose tools must be on PATH.
import { execFileSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findSdcc } from '../../scripts/setup/sdcc.mjs';
import { ROOT, temporaryFolder } from '../editor/support/browser';
import { median, report } from './report';

const REAL = process.env.MODE4_BENCH_PROJECT;
const ROUNDS = REAL ? 1 : 3;

const MAKEFILE = `BIN = $(dir $(SDCC))
OBJECTS = crt0.rel library.rel $(patsubst %.c,%.rel,$(wildcard *.c src/*.c))
game.sms: $(OBJECTS)
\t$(BIN)sdcc -o game.ihx -mz80 --debug --no-std-crt0 --data-loc 0xC000 $(OBJECTS)
\t$(BIN)makebin game.ihx $@
%.rel: %.c
\t$(BIN)sdcc -c -mz80 --debug -o $@ $<
%.rel: %.s
\t$(BIN)sdasz80 -g -o $@ $<
`;

function timed(program: string, args: string[], cwd: string, env = {}) {
  const began = performance.now();
  execFileSync(program, args, { cwd, env: { ...process.env, SDCC: findSdcc(), ...env }, stdio: 'pipe' });
  return performance.now() - began;
}

function testProject() {
  const folder = temporaryFolder();
  cpSync(join(ROOT, 'test/support/c'), folder, { recursive: true });
  writeFileSync(join(folder, 'Makefile'), MAKEFILE);
  return folder;
}

const project = REAL ?? testProject();
const rounds = Array.from({ length: ROUNDS }, () => {
  const [ours, theirs] = [temporaryFolder(), temporaryFolder()];
  for (const folder of [ours, theirs]) cpSync(project, folder, { recursive: true });
  const env = { XDG_CACHE_HOME: temporaryFolder(), MODE4_SDCC: findSdcc() };
  const build = () => timed(process.execPath, [join(ROOT, 'dist/cli.js'), 'build'], ours, env);
  const [full, unchanged, make] = [build(), build(), timed('make', [], theirs)];
  return { full, unchanged, make, start: timed(process.execPath, ['-e', ''], ours) };
});
const figure = (of: (round: (typeof rounds)[number]) => number) => median(rounds.map(of));
report(
  "The project's own Makefile",
  figure(({ make }) => make),
  'ms',
);
report(
  'A full build, against that',
  figure(({ full, make }) => full / make),
  'x',
  { atMost: 1 },
);
report(
  'mode4 build with no change',
  figure(({ unchanged }) => unchanged),
  'ms',
  { atMost: 200 },
);
report(
  "Of that, Node's own start",
  figure(({ start }) => start),
  'ms',
);
