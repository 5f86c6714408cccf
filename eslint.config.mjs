import js from '@eslint/js';
import { builtinModules } from 'node:module';
import globals from 'globals';
import ts from 'typescript-eslint';

// A layer may import only the layers before it. See docs/architecture.md.
const LAYERS = [
  'base',
  'core',
  'asm',
  'symbols',
  'assets',
  'debugger',
  'host',
  'project',
  'adapter',
  'language',
  'extension',
  'cli',
];
const PORTABLE = ['base', 'core', 'asm', 'symbols', 'assets', 'debugger', 'host', 'project'];

function layerRules(layer, index) {
  const portable = PORTABLE.includes(layer);
  const barred = LAYERS.slice(index + 1);
  const patterns = [{ regex: `^(\\.\\./)+(${[...barred, 'webview'].join('|')})(/|$)`, message: 'Wrong layer.' }];
  if (layer !== 'extension') patterns.push({ regex: '^vscode$', message: 'Only src/extension imports vscode.' });
  if (portable) {
    const regex = `^(node:|@vscode/|(${builtinModules.join('|')})$)`;
    patterns.push({ regex, message: `${layer} must also run in a browser.` });
    patterns.push({ regex: '/node/', message: 'Only a front end makes a Node host.' });
  }
  return {
    files: [`src/${layer}/**/*.ts`],
    ignores: ['src/host/node/**'],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      ...(portable && { 'no-restricted-globals': ['error', 'process', 'Buffer', 'require', '__dirname'] }),
    },
  };
}

export default ts.config(
  { ignores: ['dist', 'out', '.cache', '.vscode-test', '**/*.generated.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' },
  },
  {
    files: ['src/**/*.ts', 'webview/**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  LAYERS.map(layerRules),
  {
    files: ['src/core/**/*.ts'],
    rules: {
      'no-restricted-globals': ['error', 'process', 'Buffer', 'require', '__dirname', 'Date', 'performance'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random', message: 'Stay deterministic.' }],
    },
  },
  {
    files: ['webview/**/*.{ts,tsx}'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '/src/(?!.*messages$|base/|views/message-schema$)',
              message: 'Webviews import only messages and src/base.',
            },
          ],
        },
      ],
    },
  },
  // The editor tests' own extension, which VS Code loads as it is, and which runs the functions that it is sent.
  {
    files: ['test/editor/**/*.cjs'],
    rules: { '@typescript-eslint/no-require-imports': 'off', 'no-new-func': 'off' },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
