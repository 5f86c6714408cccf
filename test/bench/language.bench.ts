// How soon the language server answers, through `mode4 lsp`, on the example and on a large project.
//   MODE4_BENCH_LARGE  a source file, with code in it, of a large project that builds. Nothing is written there.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, MAP, ROOT } from '../language/support';
import { median, report } from './report';

const KEYSTROKES = 12;
const FILES = 90;
const ROUTINES = 50;

/** 90,000 lines in 90 files, nearly all of them code. */
function generated() {
  const files: Record<string, string> = {};
  const routine = (number: number) => `; Routine ${number}.
Routine${number}:
  ld hl, Table${number}
  ld a, (actors.${1 + (number % 8)}.x)
  add a, STEP_${number % 100}
  ld b, ${number % 200}
@loop:
  ld (hl), a
  inc hl
  djnz @loop
  put ${number % 256}, $be
  or a
  jr z, +
  call Routine${(number * 7919) % (FILES * ROUTINES)}
+:
  ld (ix+Actor.y), a
  ret
Table${number}:
  .db 1, 2, 3, ${number % 256}
  .dw Routine${number}
`;
  const many = (count: number, piece: (number: number) => string) =>
    Array.from({ length: count }, (_, at) => piece(at)).join('');
  for (let file = 0; file < FILES; file++) {
    const code = many(ROUTINES, (at) => routine(file * ROUTINES + at));
    files[`part${file}.asm`] = `.section "Part ${file}" superfree\n${code}.ends\n`;
  }
  files['main.asm'] = `${MAP.replace('.rombanks 4', '.rombanks 32')}
.struct Actor\n  x db\n  y db\n.endst
.ramsection "Actors" slot 3\n  actors instanceof Actor 8\n.ends
.macro put args value, port\n  ld a, value\n  out (port), a\n.endm
${many(100, (at) => `.define STEP_${at} ${at}\n`)}${many(FILES, (at) => `.include "part${at}.asm"\n`)}`;
  return files;
}

async function timed(action: () => Promise<unknown>) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Types a call of a label that does not exist, a letter at a time, and asks while each is being assembled. */
async function measure(client: Client, title: string, name: string, limit: number) {
  const text = readFileSync(client.path(name), 'utf8');
  report(
    `${title}: opened, to the first answer`,
    await timed(() => client.open(name, text).then(() => client.settled())),
    'ms',
  );
  const [error] = (await client.allProblems()).filter(({ severity }) => severity === 1);
  if (error) throw new Error(`${title} does not build: ${error.message}`);
  const call = /^[ \t]+call[ \t]+[A-Za-z]\w+/m.exec(text);
  if (!call) throw new Error(`${name} calls nothing.`);
  const line = text.slice(0, call.index).split('\n').length - 1;
  const times = { diagnostics: [] as number[], hover: [] as number[], completion: [] as number[] };

  for (let key = 1; key <= KEYSTROKES; key++) {
    const typed = `Q${'z'.repeat(key)}`;
    let isDone = false;
    const reported = new Promise<void>((resolve) => {
      client.onDiagnostics = (_, diagnostics) =>
        diagnostics.some(({ message }) => message.includes(`'${typed}'`)) && resolve();
    });
    const edited = `${text.slice(0, call.index)}  call ${typed}\n${text.slice(call.index)}`;
    const waiting = timed(() => (client.change(name, edited), reported));
    void reported.then(() => client.settled()).then(() => (isDone = true));
    const ask = async (method: 'hover' | 'completion', position: object) => {
      const start = performance.now();
      const answer = await client.request(method, name, { position });
      times[method].push(performance.now() - start);
      if (!(answer?.contents ?? answer?.items.length)) throw new Error(`${title}: ${method} has no answer.`);
    };
    while (!isDone) {
      await ask('hover', { line: line + 1, character: call[0].length - 1 });
      // With nothing typed, every name of the program is a candidate.
      await ask('completion', { line, character: '  call '.length });
      await sleep(30);
    }
    times.diagnostics.push(await waiting);
  }

  report(`${title}: keystroke to diagnostics, median`, median(times.diagnostics), 'ms', { atMost: limit });
  report(`${title}: keystroke to diagnostics, worst`, Math.max(...times.diagnostics), 'ms', { atMost: limit });
  for (const method of ['hover', 'completion'] as const) {
    report(`${title}: ${method} meanwhile, median`, median(times[method]), 'ms', { atMost: 50 });
    report(`${title}: ${method} meanwhile, worst of ${times[method].length}`, Math.max(...times[method]), 'ms', {
      atMost: 50,
    });
  }
}

async function main() {
  const large = process.env.MODE4_BENCH_LARGE;
  const subjects: [title: string, limit: number, prepare: (client: Client) => Promise<string> | string][] = [
    ['example', 100, (client) => ((client.folder = join(ROOT, 'examples/game')), 'main.asm')],
    [
      '90,000 generated lines',
      1000,
      async (client) => {
        await client.project({});
        for (const [name, text] of Object.entries(generated())) client.write(name, text);
        return 'part45.asm';
      },
    ],
  ];
  if (large) subjects.push([basename(large), 1000, (client) => ((client.folder = dirname(large)), basename(large))]);
  else console.log('  MODE4_BENCH_LARGE is not set, so no real project of that size is measured.');
  for (const [title, limit, prepare] of subjects) {
    const client = await Client.start();
    try {
      await measure(client, title, await prepare(client), limit);
    } finally {
      await client.stop();
    }
  }
}

void main();
