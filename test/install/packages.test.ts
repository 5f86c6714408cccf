// What users install, made from dist/ as it stands. Set MODE4_TEST_GIT to also install from a fresh clone of HEAD.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { strFromU8, unzipSync } from 'fflate';
import { before, describe, it } from 'mocha';
import manifest from '../../package.json';
import { INSTALLING } from '../../scripts/setup/checkout.mjs';
import { packageExtension } from '../../scripts/setup/vsix.mjs';
import { connect } from '../mcp/support';
import { Tree } from '../project/support';
import { runLibraryExamples } from './library-examples';
import { run } from './support';

const FOR_NPM_ONLY = { types: undefined, exports: undefined };
const ROOT = join(__dirname, '../..');

/** Sends a server some messages, and waits until its output has this text. */
async function answers(cli: string, command: string, messages: object[], expected: RegExp) {
  const server = spawn(process.execPath, [cli, command], { cwd: dirname(cli) });
  for (const text of messages.map((message) => JSON.stringify(message))) {
    server.stdin.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
  }
  let output = '';
  const exited = once(server, 'exit');
  server.stdout.on('data', (data) => expected.test((output += data)) && server.kill());
  await exited;
  assert.match(output, expected);
}

async function worksOutsideTheCheckout(source: string) {
  const tree = new Tree({ 'package.json': '{}' });
  run('npm', ['install', '--no-audit', '--no-fund', '--no-update-notifier', source], tree.root);
  const link = tree.path(`node_modules/.bin/mode4${process.platform === 'win32' ? '.cmd' : ''}`);
  const mode4 = (command: string) => run(link, command.split(' '), tree.root);
  mode4('new game');
  assert.ok(['game/mode4.json', 'game/.gitignore'].every((name) => existsSync(tree.path(name))));
  runLibraryExamples(tree.path('game'));
  mode4('new fox --template platformer');
  mode4('build fox');
  tree.write({ 'game/main.asm': `${readFileSync(tree.path('game/main.asm'))}\n.include "mode4/zx7.asm"\n` });
  mode4('build game');
  mode4('run game/main.sms --frames 30 --dump ram=ram.bin');
  assert.deepEqual([...readFileSync(tree.path('ram.bin')).subarray(0, 2)], [120, 88]);

  const cli = tree.path('node_modules/mode4/dist/cli.js');
  const requests = { initialize: {}, launch: { program: tree.path('game'), stopOnEntry: true }, configurationDone: {} };
  const toAdapter = Object.entries(requests).map(([command, args], at) => ({
    type: 'request',
    seq: at + 1,
    command,
    arguments: args,
  }));
  await answers(cli, 'dap', toAdapter, /"reason":"entry"/);
  const text = readFileSync(tree.path('game/main.asm'), 'utf8').replace('call MovePlayer', 'call MovePlayr');
  const textDocument = { uri: pathToFileURL(tree.path('game/main.asm')).href, languageId: 'wla-z80', version: 1, text };
  const toServer = [
    { jsonrpc: '2.0', id: 1, method: 'initialize', params: { capabilities: {} } },
    { jsonrpc: '2.0', method: 'textDocument/didOpen', params: { textDocument } },
  ];
  await answers(cli, 'lsp', toServer, /Did you mean 'MovePlayer'/);
  const { client, ask } = await connect(tree.path('game'), [], cli);
  try {
    assert.match(await ask('play', { script: 'wait 30\nprint @PlayerX' }), /@PlayerX = 120/);
    await client.readResource({ uri: 'mode4://manual/hardware.md' });
  } finally {
    await client.close();
  }
  assert.ok(existsSync(tree.path('node_modules/mode4/dist/THIRD-PARTY-NOTICES.txt')));
  assert.ok(existsSync(tree.path('node_modules/mode4/CHANGELOG.md')));
}

describe('the command', function () {
  this.timeout(300_000);

  it('works when installed from the tarball', async () => {
    const out = new Tree();
    // Other tests are using dist/, so it must not be built again.
    process.env[INSTALLING] = '1';
    try {
      const name = run(
        'npm',
        ['pack', '--silent', '--no-update-notifier', '--pack-destination', out.root],
        ROOT,
      ).trim();
      await worksOutsideTheCheckout(out.path(name));
    } finally {
      delete process.env[INSTALLING];
    }
  });

  if (process.env.MODE4_TEST_GIT) {
    it('works when installed from a git URL', () => worksOutsideTheCheckout(`git+${pathToFileURL(ROOT).href}`));
  }
});

describe('the .vsix', () => {
  let bytes: Buffer;
  let files: Record<string, Uint8Array>;
  before(async () => {
    const vsix = new Tree().path('mode4.vsix');
    await packageExtension(ROOT, vsix);
    files = unzipSync((bytes = readFileSync(vsix)));
  });

  it('is under 5 MB', () => assert.ok(bytes.length < 5_000_000, `${bytes.length} bytes`));

  it('holds only text, pictures and a font, so no native code', () => {
    const known =
      /\.(js|css|json|md|txt|asm|inc|[chs]|input|play|png|gif|aseprite|tmx|tsx|vgm|ttf|xml|vsixmanifest)$|\/LICENSE$/;
    assert.deepEqual(
      Object.keys(files).filter((name) => !known.test(name)),
      [],
    );
  });

  it("holds the README's clip and the web player", () => {
    const needed = [
      'docs/images/clip.gif',
      ...readdirSync(join(ROOT, 'dist/player'))
        .filter((name) => !name.endsWith('.map'))
        .map((name) => `dist/player/${name}`),
    ];
    assert.deepEqual(
      needed.filter((name) => !files[`extension/${name}`]),
      [],
    );
  });

  it('holds the changelog', () => assert.match(strFromU8(files['extension/changelog.md']), /^# Changelog/));

  it('makes a whole new project', () => {
    const tree = new Tree(files);
    run(process.execPath, ['extension/dist/cli.js', 'new', 'game'], tree.root);
    assert.ok(['game/mode4.json', 'game/.gitignore'].every((name) => existsSync(tree.path(name))));
    assert.match(run(process.execPath, ['extension/dist/cli.js', 'test', 'game'], tree.root), / 0 failed/);
  });

  it('holds the whole platformer', () => {
    const tracked = run('git', ['ls-files', 'examples/platformer'], ROOT).trim().split('\n');
    assert.deepEqual(
      Object.keys(files)
        .filter((name) => name.includes('/platformer/'))
        .sort(),
      tracked.map((name) => `extension/${name}`).sort(),
    );
  });

  it('holds every file that the manifest names', () => {
    const named = JSON.stringify({ ...manifest, ...FOR_NPM_ONLY }).match(
      /(?<=")(\.\/)?(dist|media|docs|syntaxes|schemas)\/[^"]+/g,
    )!;
    assert.ok(named.length > 10);
    assert.deepEqual(
      named.filter((path) => !files[`extension/${path.replace('./', '')}`]),
      [],
    );
  });

  it('passes on the licence of each package in its bundles', () => {
    const notices = strFromU8(files['extension/dist/THIRD-PARTY-NOTICES.txt']);
    const sources: string[] = Object.keys(files)
      .filter((name) => name.endsWith('.js'))
      .flatMap((name) => JSON.parse(readFileSync(join(ROOT, `${name.replace('extension/', '')}.map`), 'utf8')).sources);
    const bundled = sources.flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
    const names = [...new Set([...bundled, '@vscode/codicons'])];
    assert.ok(names.length > 8);
    assert.deepEqual(
      names.filter((name) => !notices.includes(`=\n${name} `)),
      [],
    );
  });
});
