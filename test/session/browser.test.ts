import { build } from 'esbuild';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { linesOf, program } from '../adapter/support/program';
import { ROOT } from '../editor/support/root';

/** Each frame in which Right is held adds STEP to Total. */
const MAIN = program(`
.include "step.inc"
.define Total $C100
  xor a
  ld (Total),a
-:
  in a,($7E)
  cp 200
  jr nz,-
  in a,($DC)
  and %1000
  jr nz,-
  ld a,(Total)
  add a,STEP
  ld (Total),a ;@store
  ld b,20 ;@stored
--:
  djnz --
  jr -
`);

const WEB_GLOBALS = {
  ...{ AbortController, MessageChannel, TextDecoder, TextEncoder, URL },
  ...{ atob, clearTimeout, performance, queueMicrotask, setTimeout, structuredClone },
};

describe('a session in a browser', () => {
  it('builds, plays, steps back and reloads a project in memory', async () => {
    // An import from Node fails the bundling, and a global of Node's fails the run.
    const { outputFiles } = await build({
      entryPoints: [join(ROOT, 'test/session/in-browser.ts')],
      bundle: true,
      platform: 'browser',
      globalName: 'page',
      write: false,
    });
    const page = runInNewContext(`${outputFiles[0].text}; page`, { ...WEB_GLOBALS });
    const { store, stored } = Object.fromEntries(linesOf(MAIN));
    const result = structuredClone(await page.play(MAIN, stored));

    assert.deepEqual(result.played, { reason: 'hit', line: stored, total: 3 });
    assert.deepEqual(result.steppedBack, { reason: 'step', line: store, total: 2 });
    assert.deepEqual([result.error.file, result.error.line], ['/game/step.inc', 2]);
    assert.deepEqual([result.reloaded, result.framesMoved], [{ reason: 'reload', line: store, total: 20 }, 0]);
    assert.match(result.written.join(), /\.state/);
    assert.deepEqual(result.toViews, ['status', 'notice']);
  });
});
