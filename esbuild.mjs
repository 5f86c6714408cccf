// Builds dist/. Usage: node esbuild.mjs [--watch] [generate|cli|extension|language|workers|webview]...
import * as esbuild from 'esbuild';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { writeNotices } from './scripts/notices.mjs';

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

/** Leaves out the other commands, which the command line imports only when they run. */
const onlyBuildCommand = {
  name: 'only-build-command',
  setup(build) {
    build.onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) =>
      kind === 'dynamic-import' && resolveDir.endsWith('cli') && path !== './build' ? { external: true } : undefined,
    );
  },
};

/** These hold nearly the same code, so they share one bundle. Each has a small script that starts its part. */
const SHARED_WORKERS = {
  'test-worker': './src/extension/workers/test-worker.ts',
  'art-worker': './src/extension/workers/art-worker.ts',
  'language-worker': './src/language/analysis/worker.ts',
};

const sharedWorkers = {
  name: 'shared-workers',
  setup(build) {
    const parts = Object.entries(SHARED_WORKERS).map(
      ([name, path]) => `exports['${name}'] = () => require('${path}');`,
    );
    build.onResolve({ filter: /^worker:/ }, ({ path }) => ({
      path: path.slice('worker:'.length),
      namespace: 'worker',
    }));
    build.onResolve({ filter: /^\.\/workers\.js$/ }, () => ({ external: true }));
    build.onLoad({ filter: /^/, namespace: 'worker' }, ({ path }) => ({
      contents: path === 'workers' ? parts.join('\n') : `require('./workers.js')['${path}']();`,
      resolveDir: root,
    }));
  },
};

const BUNDLES = {
  cli: [
    { ...node, entryPoints: { cli: 'src/cli/launcher.ts', commands: 'src/cli/main.ts' } },
    { ...node, plugins: [onlyBuildCommand], entryPoints: { 'build-command': 'src/cli/main.ts' } },
  ],
  extension: {
    ...node,
    plugins: [sharedApi],
    entryPoints: {
      extension: 'src/extension/main.ts',
      'session-worker': 'src/extension/workers/session-worker.ts',
      'build-worker': 'src/extension/workers/build-worker.ts',
      'language-client': 'src/extension/language-client.ts',
    },
  },
  language: { ...node, entryPoints: { 'language-server': 'src/language/main.ts' } },
  workers: {
    ...node,
    plugins: [sharedWorkers],
    entryPoints: ['workers', ...Object.keys(SHARED_WORKERS)].map((name) => ({ in: `worker:${name}`, out: name })),
  },
  webview: {
    ...common,
    target: 'chrome120',
    outdir: 'dist/webview',
    minify: true,
    loader: { '.ttf': 'file' },
    entryPoints: {
      screen: 'webview/screen/main.tsx',
      memory: 'webview/memory/main.tsx',
      art: 'webview/art/main.tsx',
      profile: 'webview/profile/main.tsx',
      'sound-worklet': 'webview/screen/sound-worklet.ts',
    },
  },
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
