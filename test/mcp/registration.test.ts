// test/editor/mcp.test.ts has the real editor, which is always a new one. This has the older ones, and trust.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';
import { before, describe, it } from 'mocha';

describe("the extension's MCP server", () => {
  let code: string;
  before(() => {
    const entryPoints = [join(__dirname, '../../src/extension/mcp-registration.ts')];
    code = buildSync({ entryPoints, bundle: true, platform: 'node', external: ['vscode'], write: false }).outputFiles[0]
      .text;
  });

  function registerIn(vscode: object) {
    const module: any = {};
    compileFunction(code, ['module', 'require'])(module, (name: string) =>
      name === 'vscode' ? vscode : createRequire(__filename)(name),
    );
    return module.exports.registerMcpServers({}, {});
  }

  it('is not registered in VS Code 1.90, nor where the API is only proposed', () => {
    assert.deepEqual(registerIn({ version: '1.90.2' }), []);
    const lm = { registerMcpServerDefinitionProvider: () => assert.fail('a proposed API was used') };
    assert.deepEqual(registerIn({ version: '1.100.3', lm, McpStdioServerDefinition: class {} }), []);
  });

  it('is not offered in an untrusted workspace', async () => {
    let provider: any;
    const listen = () => {};
    registerIn({
      version: '1.101.0',
      lm: { registerMcpServerDefinitionProvider: (_: string, given: object) => (provider = given) },
      McpStdioServerDefinition: class {},
      EventEmitter: class {},
      workspace: {
        isTrusted: false,
        workspaceFolders: [{ name: 'game', uri: { scheme: 'file', fsPath: '/game' } }],
        onDidChangeWorkspaceFolders: listen,
        onDidGrantWorkspaceTrust: listen,
        onDidChangeConfiguration: listen,
      },
    });
    assert.deepEqual(await provider.provideMcpServerDefinitions(), []);
  });
});
