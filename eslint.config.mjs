import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';
import { LAYERS, layersRule } from './scripts/lint-layers.mjs';

const NODE_GLOBALS = Object.keys(globals.node).filter((name) => !(name in globals.browser));

export default ts.config(
  { ignores: ['dist', 'out', '.cache', '.vscode-test', '**/*.generated.ts', 'examples'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.ts', 'webview/**/*.{ts,tsx}'],
    plugins: { mode4: { rules: { layers: layersRule } } },
    rules: {
      'mode4/layers': 'error',
      // The tests' loader copies a module's exports.
      'no-restricted-syntax': ['error', { selector: 'ExportNamedDeclaration > [kind="let"]', message: 'Use const.' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: [`src/{${LAYERS}}/**/*.ts`, 'webview/**/*.{ts,tsx}'],
    ignores: ['src/host/node/**'],
    rules: { 'no-restricted-globals': ['error', ...NODE_GLOBALS] },
  },
  {
    files: ['src/core/**/*.ts'],
    rules: {
      'no-restricted-globals': ['error', ...NODE_GLOBALS, 'Date', 'performance'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random', message: 'Stay deterministic.' }],
    },
  },
  // The editor tests' own extension, which VS Code loads as it is, and which runs the functions that it is sent.
  {
    files: ['test/editor/**/*.cjs'],
    rules: { 'no-new-func': 'off' },
  },
  { files: ['test/**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
