// Cold builds and warm rebuilds beside WLA-DX, and how time and memory grow with the program.
//   MODE4_BENCH_WLA       the folder that holds wla-z80 and wlalink
//   MODE4_BENCH_PROJECTS  a JSON list of { name, folder, entry, defines?, includeDirs?, discardUnused?, root? };
//                         `root` is a folder above `folder` that holds all that the program includes
import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { ProgramLoader } from '../../src/project/loader';
import { host } from '../support/host';
import { median, report } from './report';

interface Project {
  name: string;
  folder: string;
  entry: string;
  defines?: string[];
  includeDirs?: string[];
  discardUnused?: boolean;
  root?: string;
}

const CLI = join(__dirname, '../../dist/cli.js');
const ROUNDS = 9;
const wla = process.env.MODE4_BENCH_WLA;
const scratch = mkdtempSync(join(tmpdir(), 'mode4-bench-'));
// The bytecode cache starts empty, as after an installation.
process.env.XDG_CACHE_HOME = join(scratch, 'cache');

async function timed(action: () => unknown) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

function run(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8', maxBuffer: 1 << 28 });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? stderr.slice(0, 1000)}`);
  return stdout;
}

const repeat = (count: number, piece: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => piece(n)).join('');
const inBanks = (count: number, perBank: number, piece: (n: number) => string) =>
  repeat(count, (n) => (n % perBank === 0 ? `.bank ${n / perBank} slot 0\n.org 0\n` : '') + piece(n));

/** For each way in which a program can be large: the smaller count that is measured, and a program of any count. */
const GENERATORS: Record<string, [number, (count: number) => string]> = {
  lines: [50_000, (count) => inBanks(count, 5000, (n) => `  ld hl,${n % 50_000}+2*3 ; line ${n}\n`)],
  labels: [20_000, (count) => inBanks(count, 5000, (n) => `Label${n}: jp Label${(n * 7919) % count}\n`)],
  sections: [
    5000,
    (count) =>
      inBanks(
        count,
        1000,
        (n) => `.section "s${n}" superfree\nS${n}: call S${(n + 1) % count}\n.dsb ${1 + (n % 7)}, 1\n.ends\n`,
      ),
  ],
  'macro calls': [
    20_000,
    (count) =>
      `.macro Put args port, value\n  ld a,value & 255\n  out (port),a\n.endm\n${inBanks(count, 4000, (n) => `  Put $be, ${n}\n`)}`,
  ],
};

function generated(kind: string, count: number): Project {
  const folder = join(scratch, 'generated', `${kind}-${count}`, 'program');
  mkdirSync(join(folder, '.git'), { recursive: true });
  const map = '.memorymap\ndefaultslot 0\nslot 0 0 $4000\n.endme\n.rombanksize $4000\n.rombanks 128\n';
  writeFileSync(join(folder, 'main.asm'), map + GENERATORS[kind][1](count));
  return { name: `${count} ${kind}`, folder, entry: 'main.asm' };
}

/** The rebuilds edit the source, so they get a copy. */
function copied(project: Project, index: number): Project {
  const { root = project.folder } = project;
  const copy = join(scratch, `project-${index}`);
  cpSync(root, copy, { recursive: true });
  mkdirSync(join(copy, '.git'), { recursive: true });
  return { ...project, folder: join(copy, relative(root, project.folder)) };
}

async function compare({ name, folder, entry, defines = [], includeDirs = [], discardUnused = false }: Project) {
  const flags = [...defines.flatMap((define) => ['-D', define]), ...includeDirs.flatMap((dir) => ['-I', dir])];
  const [ours, theirs, object, link] = ['ours.sms', 'theirs.sms', 'theirs.o', 'link'].map((file) =>
    join(scratch, file),
  );
  writeFileSync(link, `[objects]\n${object}\n`);
  const buildOurs = () =>
    run(
      folder,
      process.execPath,
      CLI,
      'build',
      entry,
      ...flags,
      `--${discardUnused ? '' : 'no-'}discard-unused`,
      '-o',
      ours,
    );
  // WLA-DX writes symbols but no line map, which would slow it down; we write both.
  const buildTheirs = () => {
    run(folder, join(wla!, 'wla-z80'), ...flags, '-o', object, entry);
    run(folder, join(wla!, 'wlalink'), ...(discardUnused ? ['-d'] : []), '-r', '-S', link, theirs);
  };

  const loader = new ProgramLoader(host);
  const request = {
    program: join(folder, entry),
    defines: Object.fromEntries(defines.map((define) => [define.split('=')[0], define.split('=')[1] ?? null])),
    includeDirs: includeDirs.map((dir) => join(folder, dir)),
    discardUnused,
  };
  const load = async () => {
    const { program, diagnostics } = await loader.load(request);
    // The editor needs the line map and the names, which are worked out on demand.
    if (!program?.debug.emissions.length || !program.debug.labels)
      throw new Error(`${name}: ${diagnostics[0]?.message}`);
  };

  const times = { cold: [] as number[], wla: [] as number[], warm: [] as number[], unchanged: [] as number[] };
  // The first build fills the bytecode cache.
  buildOurs();
  for (let round = 0; round < ROUNDS; round++) {
    times.cold.push(await timed(buildOurs));
    if (wla) times.wla.push(await timed(buildTheirs));
    if (wla && !readFileSync(ours).equals(readFileSync(theirs))) throw new Error(`${name}: the ROMs differ.`);
  }
  // Rebuilds come after, since this process's compiler and collector would compete with a cold build for the cores.
  await load();
  for (let round = 0; round < ROUNDS; round++) {
    appendFileSync(request.program, `\n.define Edit${round} ${round}\n`);
    times.warm.push(await timed(load));
    times.unchanged.push(await timed(load));
  }

  report(`${name}: cold build`, median(times.cold), 'ms');
  report(`${name}: rebuild after a one-line edit to the root file`, median(times.warm), 'ms');
  report(`${name}: load with nothing changed`, median(times.unchanged), 'ms');
  if (!wla) return;
  report(`${name}: WLA-DX, assemble and link`, median(times.wla), 'ms');
  report(`${name}: cold build / WLA-DX`, median(times.cold) / median(times.wla), 'x', { atMost: 0.8 });
  report(`${name}: rebuild / WLA-DX`, median(times.warm) / median(times.wla), 'x', { atMost: 0.3 });
}

/** The time and peak memory of a cold build. */
async function cost({ folder, entry }: Project) {
  const meter = join(scratch, 'meter.js');
  // On Linux a child's `maxRSS` starts from its parent's.
  const peak =
    process.platform === 'linux'
      ? "/VmHWM:\\s*(\\d+)/.exec(require('fs').readFileSync('/proc/self/status', 'utf8'))[1]"
      : 'process.resourceUsage().maxRSS';
  writeFileSync(meter, `process.on('exit', () => console.log('\\npeak', ${peak}));`);
  const rounds = [];
  while (rounds.length < 3) {
    let output = '';
    const ms = await timed(() => (output = run(folder, process.execPath, '-r', meter, CLI, 'build', entry)));
    rounds.push({ ms, megabytes: Number(/peak (\d+)/.exec(output)![1]) / 1024 });
  }
  return { ms: median(rounds.map(({ ms }) => ms)), megabytes: median(rounds.map(({ megabytes }) => megabytes)) };
}

async function growth() {
  const floor = await cost(generated('lines', 1));
  console.log(
    "  Growth, less the cost of a one-line program. Linear growth is 10x; the target allows for a heap's steps.",
  );
  for (const [kind, [count]] of Object.entries(GENERATORS)) {
    const [small, large] = [await cost(generated(kind, count)), await cost(generated(kind, count * 10))];
    report(`${count * 10} ${kind}: cold build`, large.ms, 'ms');
    report(`${count * 10} ${kind}: peak memory`, large.megabytes, 'MB');
    report(`ten times the ${kind}: time`, (large.ms - floor.ms) / (small.ms - floor.ms), 'x', { atMost: 12 });
    const memory = (large.megabytes - floor.megabytes) / (small.megabytes - floor.megabytes);
    report(`ten times the ${kind}: memory`, memory, 'x', { atMost: 12 });
  }
}

async function main() {
  try {
    const listed = process.env.MODE4_BENCH_PROJECTS;
    if (!wla) console.log('  MODE4_BENCH_WLA is not set, so nothing is compared with WLA-DX.');
    if (!listed) console.log('  MODE4_BENCH_PROJECTS is not set, so these are generated programs, not real projects.');
    const projects: Project[] = listed
      ? JSON.parse(listed).map(copied)
      : [generated('lines', 100_000), generated('macro calls', 40_000)];
    const starts = [];
    while (starts.length < ROUNDS) starts.push(await timed(() => run(scratch, process.execPath, '-e', '0')));
    report("Node's own start, which is a part of each cold build", median(starts), 'ms');
    for (const project of projects) await compare(project);
    await growth();
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

void main();
