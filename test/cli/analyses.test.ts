import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { linesOf, program } from '../adapter/support/program';
import { BLACK, SET_UP } from '../debugger/analysis-support';
import { Tree } from '../project/support';
import { mode4, succeed } from './support';

/** Its VRAM writes are 26 cycles apart. */
const SOURCE = program(
  `${SET_UP}${BLACK}  SHOW\n- in a,($7E)\n  cp 20\n  jr nz,-\n  VDP $4000\n  ld hl,0\n  ld bc,$04BE\n- outi ;@outi\n  jp nz,-\nrest: jr rest`,
);
const [, LINE] = linesOf(SOURCE).find(([mark]) => mark === 'outi')!;
const RUN = 'run main.asm --frames 5';

describe('mode4 run --check', () => {
  it('fails with a warning that ends in the id, and still writes its files', () => {
    const tree = new Tree({ 'main.asm': SOURCE });
    assert.equal(succeed(tree, `${RUN} --check`).stderr, '');
    const { status, stderr } = mode4(tree, `${RUN} --check --vram-spacing strict --dump cram=cram`);
    assert.equal(status, 1);
    assert.match(
      stderr,
      new RegExp(`^main\\.asm:${LINE}:3: warning: .*26 cycles.*29.* 3 times\\. \\[vram-too-fast\\]\\n$`),
    );
    assert.equal(readFileSync(tree.path('cram')).length, 32);
    assert.equal(mode4(tree, `${RUN} --check --vram-spacing slow`).status, 2);
  });

  it('takes the spacing and the silenced checks from mode4.json, and says what is wrong with them', () => {
    const run = (settings: string) => mode4(new Tree({ 'main.asm': SOURCE, 'mode4.json': settings }), `${RUN} --check`);
    assert.match(run('{ "vramSpacing": 28 }').stderr, /needs 28/);
    assert.equal(run('{ "vramSpacing": 28, "checks": { "vram-too-fast": false } }').status, 0);
    assert.match(
      run('{ "checks": { "vram-to-fast": false } }').stderr,
      /mode4\.json:1:15: .*Did you mean "vram-too-fast"/,
    );
    assert.match(run('{ "vramSpacing": "29" }').stderr, /mode4\.json:1:18: error: .*"strict"/);
  });

  it('finds nothing in the examples, even when strict', () => {
    const tree = new Tree({
      'play.input': '100 b1\n104 right b1\n300 up b2\n400 pause\n402\n440 pause\n442 down b1\n',
    });
    for (const example of ['game', 'starter']) {
      cpSync(join(__dirname, '../../examples', example), tree.path(example), { recursive: true });
      const { stderr } = succeed(tree, `run ${example} --frames 900 --check --vram-spacing strict --input play.input`);
      assert.equal(stderr, '');
    }
  });
});

describe('mode4 run --profile and --coverage', () => {
  it('write a .cpuprofile and lcov, but never over the source', () => {
    const tree = new Tree({ 'main.asm': SOURCE });
    succeed(tree, `${RUN} --profile a.cpuprofile --coverage lcov.info`);
    const { nodes } = JSON.parse(readFileSync(tree.path('a.cpuprofile'), 'utf8'));
    assert.ok(
      nodes.some(({ callFrame }: any) => callFrame.functionName === 'main' && callFrame.url.endsWith('/main.asm')),
    );
    assert.ok(readFileSync(tree.path('lcov.info'), 'utf8').includes(`\nDA:${LINE},4\n`));
    assert.match(mode4(tree, `${RUN} --coverage main.asm`).stderr, /would be lost/);
  });
});
