// Lets Mocha load TypeScript. tsx finds the files, but its own output runs the console and the assembler several times
// slower than the bundles do: it reads each import through a getter, and sets the name of each closure that is made.
require('tsx/cjs');
const { transformSync } = require('esbuild');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');

const SOURCE = join(__dirname, '../../src/');
const OPTIONS = {
  loader: 'ts',
  format: 'cjs',
  target: 'node20',
  supported: { 'dynamic-import': false },
  sourcemap: 'inline',
  sourcesContent: false,
  banner: '"use strict";',
};

const loadWithTsx = require.extensions['.ts'];
require.extensions['.ts'] = (module, file) => {
  if (!file.startsWith(SOURCE)) return loadWithTsx(module, file);
  module._compile(transformSync(readFileSync(file, 'utf8'), { ...OPTIONS, sourcefile: file }).code, file);
  // A copy is safe, because the linter allows no import cycle and no `export let` there.
  module.exports = Object.defineProperty({ ...module.exports }, '__esModule', { value: true });
};
