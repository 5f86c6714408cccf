import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import { parse } from 'jsonc-parser';
import { describe, it } from 'mocha';
import { Tree } from './project/support';
import { childEnv } from './support/child-env';

const ROOT = join(__dirname, '..');

describe('the linter', () => {
  const eslint = new ESLint({
    cwd: ROOT,
    ruleFilter: ({ ruleId }) => ['mode4/layers', 'no-restricted-globals'].includes(ruleId),
  });
  async function lint(file: string, code: string) {
    const [{ messages }] = await eslint.lintText(code, { filePath: join(ROOT, file) });
    return messages.map(({ message }) => message).join('\n');
  }

  const VIOLATIONS: [file: string, code: string, message: RegExp][] = [
    ['src/core/x.ts', `import '../asm/assemble';`, /only these layers: base\./],
    ['src/session/a/x.ts', `import type { A } from '../../testing/a';`, /src\/session may import only/],
    ['src/testing/x.ts', `export * from '../views/a';`, /src\/testing may import only/],
    ['src/views/x.ts', `void import('../adapter/stdio');`, /src\/views may import only/],
    ['src/project/x.ts', `type A = import('../cli/a').A;`, /src\/project may import only/],
    ['src/host/node/x.ts', `import '../../project/a';`, /src\/host may import only/],
    ['src/extension/x.ts', `import '../../webview/a';`, /src\/extension may import only/],
    ['src/session/x.ts', `import 'node:fs';`, /may import Node/],
    ['src/views/x.ts', `require('path');`, /may import Node/],
    ['webview/x.tsx', `import 'node:path';`, /may import Node/],
    ['src/project/x.ts', `import '../host/node/node-host';`, /make a Node host/],
    ['src/host/x.ts', `import './node/node-host';`, /make a Node host/],
    ['src/testing/x.ts', `process.exit();`, /'process'/],
    ['src/host/memory/x.ts', `Buffer.alloc(1);`, /'Buffer'/],
    ['src/core/x.ts', `setImmediate(() => {});`, /'setImmediate'/],
    ['src/core/x.ts', `Date.now();`, /'Date'/],
    ['webview/x.tsx', `process.exit();`, /'process'/],
    ['src/session/x.ts', `import type { A } from '@vscode/debugprotocol';`, /a protocol/],
    ['src/language/x.ts', `import 'vscode';`, /Only src\/extension/],
    ['src/cli/x.ts', `import '../adapter/requests/handlers';`, /private to src\/adapter/],
    ['src/adapter/x.ts', `import '../language/protocol';`, /private to src\/language/],
    ['webview/a/x.tsx', `import '../../src/views/attach';`, /A webview may import only/],
    ['webview/a/x.tsx', `import '../../src/debugger/a-messages';`, /A webview may import only/],
    ['webview/screen/x.tsx', `import '../../src/core/machine';`, /A webview may import only/],
    ['webview/screen/x.tsx', `import '../player/game';`, /private to the web player/],
    ['webview/player/x.ts', `import '../../src/session/game';`, /A webview may import only/],
    ['src/new/x.ts', ``, /not in the layout/],
  ];
  for (const [file, code, message] of VIOLATIONS)
    it(`refuses \`${code}\` in ${file}`, async () => assert.match(await lint(file, code), message));

  const ALLOWED = [
    ['src/views/x.ts', `import '../session/a';`],
    ['src/asm/a/x.ts', `import '../testing/a';`],
    ['src/host/node/x.ts', `import 'node:fs'; process.exit();`],
    ['src/cli/x.ts', `import '../adapter/stdio'; import '../host/node/node-host'; process.exit();`],
    ['webview/a/x.tsx', `import '../../src/views/art-messages'; import '../../src/base/format';`],
    ['webview/player/x.ts', `import '../../src/core/machine'; import '../screen/keyboard';`],
  ];
  for (const [file, code] of ALLOWED)
    it(`allows \`${code}\` in ${file}`, async () => assert.equal(await lint(file, code), ''));
});

describe('knip, on import cycles,', () => {
  it('refuses those at run time, and allows one of types', () => {
    const { include, rules, cycles } = parse(readFileSync(join(ROOT, 'knip.jsonc'), 'utf8'));
    const WAYS_BACK = {
      named: `import { a } from './a'; a();`,
      bare: `import './a';`,
      star: `export * from './a';`,
      dynamic: `void import('./a');`,
      types: `import type { A } from './a'; let a: A;`,
    };
    const tree = new Tree({
      'package.json': '{}',
      'knip.json': JSON.stringify({ entry: ['*/*.ts'], include, rules, cycles }),
    });
    for (const [way, code] of Object.entries(WAYS_BACK))
      tree.write({ [`${way}/a.ts`]: `import './b'; export type A = 1; export function a() {}`, [`${way}/b.ts`]: code });
    const knip = join(ROOT, 'node_modules/knip/bin/knip.js');
    const { status, stdout } = spawnSync(process.execPath, [knip], {
      cwd: tree.root,
      env: childEnv(),
      encoding: 'utf8',
    });
    const refused = Object.keys(WAYS_BACK).filter((way) => stdout.includes(`${way}/`));
    assert.deepEqual([status, refused], [1, ['named', 'bare', 'star', 'dynamic']], stdout);
    assert.match(stdout, /^Circular/);
  });
});
