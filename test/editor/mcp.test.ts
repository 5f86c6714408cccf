import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { useEditor } from './support/shared-editor';
import { until } from './support/until';

describe("the editor's agents", () => {
  const editor = useEditor(
    { copy: 'examples/starter', open: 'main.asm', settings: { 'chat.disableAIFeatures': false } },
    { newWindow: true },
  );

  it('are offered the MCP server, which plays the game of the workspace', async () => {
    const e = editor();
    await e.command('MCP: List Servers');
    await e.pick('Mode 4');
    await e.pick('Start Server');
    const playTool = () =>
      e.inHost(({ lm }: any) => lm.tools.find(({ name }: any) => /^mcp_mode.*_play$/.test(name))?.name);
    await until('the tools to be listed', playTool);
    const answer = e.inHost(
      async ({ lm }: any, name) => {
        const { content } = await lm.invokeTool(name, { input: { script: 'wait 30\nprint @PlayerX' } });
        return content[0].value;
      },
      await playTool(),
    );
    await e.page.locator('.monaco-dialog-box').getByRole('button', { name: 'Yes' }).click();
    assert.match(await answer, /@PlayerX = 120/);
  });
});
