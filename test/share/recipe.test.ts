import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { CLI } from '../cli/support';
import { readPage } from '../docs/support';
import { Tree } from '../project/support';

describe("the manual's workflow", () => {
  it('builds and checks each target, and exports the page', function () {
    this.timeout(120_000);
    const tree = new Tree({ 'mode4.json': '{ "output": "game.sms", "targets": { "pal": { "region": "pal" } } }' });
    for (const name of ['main.asm', 'graphics.inc', 'hardware.inc'])
      cpSync(join(__dirname, '../../examples/starter', name), tree.path(name));
    const steps = [...readPage('docs/sharing.md').matchAll(/run: \|\n((?: {10}.*\n)+)/g)].map(([, lines]) => lines);
    const script = ['mode4() { "$NODE" "$CLI" "$@"; }', ...steps].join('\n');
    const env = { ...process.env, NODE: process.execPath, CLI };
    const { status, stdout, stderr } = spawnSync('bash', ['-e', '-c', script], {
      cwd: tree.root,
      env,
      encoding: 'utf8',
    });
    assert.equal(status, 0, stdout + stderr);
    const published = readdirSync(tree.path('release')).filter((name) => !name.endsWith('.sym'));
    assert.deepEqual(published.sort(), ['game-pal.sms', 'game.sms', 'web.zip']);
    assert.ok(existsSync(tree.path('site/index.html')));
  });
});
