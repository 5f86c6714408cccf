// Builds dist/. Usage: node esbuild.mjs [--watch] [generate|cli|extension|language|workers|webview|player]...
import * as esbuild from 'esbuild';
import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { licenceComment, writeNotices } from './scripts/notices.mjs';

const root = fileURLToPath(new URL('.', import.meta.url));
const common = { absWorkingDir: root, bundle: true, sourcemap: true, metafile: true, logLevel: 'warning' };
// Names are kept, for the stack traces that users report.
const compact = { minifyWhitespace: true, lineLimit: 200 };
const node = {
  ...common,
  ...compact,
  platform: 'node',
  target: 'node20',
  outdir: 'dist',
  mainFields: ['module', 'main'],
};

/** Without its WebAssembly the Z80 runs as JavaScript. That is ample for real time, and the page is far smaller. */
const withoutWasm = {
  name: 'without-wasm',
  setup(build) {
    build.onLoad({ filter: /wasm\.generated\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/(WASM_BASE64[^']*)'[^']*'/, "$1''"),
      loader: 'ts',
    }));
  },
};

/** For what `mode4 export --web` puts in a page. It runs in any recent browser, and names no source. */
const player = {
  ...common,
  target: ['chrome104', 'firefox100', 'safari15.4'],
  outdir: 'dist/player',
  minify: true,
  sourcemap: 'external',
  loader: { '.html': 'text' },
  plugins: [withoutWasm],
};

/** Every `import * as vscode` would copy the whole API as the bundle loads. This way all share one copy. */
const sharedApi = {
  name: 'shared-api',
  setup(build) {
    build.onResolve({ filter: /^vscode$/ }, ({ path, kind, namespace }) =>
      kind === 'require-call' || namespace === 'api' ? { external: true } : { path, namespace: 'api' },
    );
    build.onLoad({ filter: /^/, namespace: 'api' }, () => ({ contents: "export * from 'vscode';" }));
  },
};

/** Commander loads `child_process`, and with it Node's network code, for a feature that `mode4` does not use. */
const lazyChildProcess = {
  name: 'lazy-child-process',
  setup(build) {
    build.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /[\\/]commander[\\/]/.test(importer) ? { path, namespace: 'lazy' } : undefined,
    );
    build.onLoad({ filter: /^/, namespace: 'lazy' }, () => ({
      contents: "exports.spawn = (...args) => require('node:child_process').spawn(...args);",
    }));
  },
};

/**
 * One bundle for parts that hold nearly the same code. It exports a function for each part, which loads that part alone.
 * The parts in `scripts` also get a small script that starts them.
 */
function sharedBundle(bundle, parts, scripts = Object.keys(parts), plugins = []) {
  const loaders = Object.entries(parts).map(([name, path]) => `exports['${name}'] = () => require('${path}');`);
  const plugin = {
    name: 'shared-bundle',
    setup(build) {
      build.onResolve({ filter: /^part:/ }, ({ path }) => ({ path: path.slice('part:'.length), namespace: 'part' }));
      build.onResolve({ filter: new RegExp(`^\\./${bundle}\\.js$`) }, () => ({ external: true }));
      build.onLoad({ filter: /^/, namespace: 'part' }, ({ path }) => ({
        contents: path === bundle ? loaders.join('\n') : `require('./${bundle}.js')['${path}']();`,
        resolveDir: root,
      }));
    },
  };
  return {
    ...node,
    plugins: [plugin, lazyChildProcess, ...plugins],
    entryPoints: [bundle, ...scripts].map((out) => ({ in: `part:${out}`, out })),
  };
}

/**
 * Each part becomes `NAME.bundle.js`, and a small `NAME.js` that loads it with the bytecode of an earlier run.
 * `saveAfterMs` is that of `requireCached`.
 */
function withBytecodeCache(parts, plugins) {
  const plugin = {
    name: 'bytecode-cache',
    setup(build) {
      build.onResolve({ filter: /^cached:/ }, ({ path }) => ({ path: path.split(':')[1], namespace: 'cached' }));
      build.onLoad({ filter: /^/, namespace: 'cached' }, ({ path }) => ({
        contents: `const { requireCached } = require('./src/host/node/bytecode-cache.ts');
          const bundle = require('node:path').join(__dirname, '${path}.bundle.js');
          module.exports = requireCached(bundle, '${path}', ${parts[path].saveAfterMs});`,
        resolveDir: root,
      }));
    },
  };
  const entryPoints = Object.entries(parts).flatMap(([out, { entry }]) => [
    { in: entry, out: `${out}.bundle` },
    { in: `cached:${out}`, out },
  ]);
  return { ...node, plugins: [plugin, ...plugins], entryPoints };
}

/** `mode4 build` starts far sooner from a bundle that has none of the other commands' code. */
const onlyBuild = {
  name: 'only-build',
  setup(build) {
    build.onResolve({ filter: /^\./ }, ({ path, kind, importer }) =>
      kind === 'dynamic-import' && importer.endsWith('command-line.ts') && path !== './build'
        ? { external: true }
        : undefined,
    );
  },
};

/** The library's types are written by hand, and its code is checked against them. */
const libraryTypes = {
  name: 'library-types',
  setup: (build) => build.onEnd(() => copyFileSync(join(root, 'src/api/mode4.d.ts'), join(root, 'dist/api.d.ts'))),
};

const BUNDLES = {
  cli: [
    sharedBundle(
      'commands',
      { cli: './src/cli/main.ts', library: './src/api/library.ts', 'mcp-worker': './src/mcp/worker.ts' },
      ['mcp-worker'],
    ),
    sharedBundle('build-command', { cli: './src/cli/main.ts' }, [], [onlyBuild]),
    {
      ...node,
      plugins: [libraryTypes],
      entryPoints: { cli: 'src/cli/launcher.ts', api: 'src/api/entry.ts', 'mcp-server': 'src/mcp/server.ts' },
    },
  ],
  extension: withBytecodeCache(
    {
      extension: { entry: 'src/extension/main.ts', saveAfterMs: 1500 },
      'language-client': { entry: 'src/extension/language/language-client.ts', saveAfterMs: 3000 },
      'build-worker': { entry: 'src/extension/workers/build-worker.ts', saveAfterMs: 3000 },
      // At its exit, so that no game stalls for it.
      'session-worker': { entry: 'src/extension/workers/session-worker.ts' },
    },
    [sharedApi],
  ),
  language: { ...node, entryPoints: { 'language-server': 'src/language/main.ts' } },
  workers: sharedBundle('workers', {
    'test-worker': './src/extension/workers/test-worker.ts',
    'art-worker': './src/extension/workers/art-worker.ts',
    'music-worker': './src/extension/workers/music-worker.ts',
    'language-worker': './src/language/analysis/worker.ts',
  }),
  webview: {
    ...common,
    target: 'chrome120',
    outdir: 'dist/webview',
    minify: true,
    loader: { '.ttf': 'file' },
    entryPoints: {
      screen: 'webview/screen/main.tsx',
      live: 'webview/live/main.tsx',
      inspector: 'webview/inspector/main.tsx',
      memory: 'webview/memory/main.tsx',
      art: 'webview/art/main.tsx',
      music: 'webview/music/main.tsx',
      profile: 'webview/profile/main.tsx',
      'sound-worklet': 'webview/screen/sound-worklet.ts',
    },
  },
  player: [
    {
      ...player,
      entryPoints: { player: 'webview/player/main.ts', 'sound-worklet': 'webview/screen/sound-worklet.ts' },
    },
    {
      ...player,
      entryPoints: ['webview/player/start.ts'],
      banner: { js: licenceComment(root, ['fflate', 'valibot']) },
    },
  ],
};

const runScript = (path) =>
  execFileSync(process.execPath, ['--require', 'tsx/cjs', path], { cwd: root, stdio: ['ignore', 'ignore', 'inherit'] });

const args = process.argv.slice(2);
const named = args.filter((arg) => !arg.startsWith('--'));

// The Z80's instruction handlers are generated from the opcode table.
runScript('scripts/generate-z80.ts');

const inputs = [];
for (const [name, bundles] of Object.entries(BUNDLES)) {
  if (named.length > 0 && !named.includes(name)) continue;
  for (const options of [bundles].flat()) {
    if (args.includes('--watch')) await (await esbuild.context(options)).watch();
    else inputs.push(...Object.keys((await esbuild.build(options).catch(() => process.exit(1))).metafile.inputs));
  }
}
if (named.length === 0 && !args.includes('--watch')) writeNotices(root, inputs);
