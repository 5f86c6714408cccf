import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { decode } from 'fast-png';

/** The SDK's own client, on `mode4 mcp` in a folder. */
export async function connect(cwd: string, flags: string[] = [], cli = join(__dirname, '../../dist/cli.js')) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StdioClientTransport({ command: process.execPath, args: [cli, 'mcp', ...flags], cwd }));

  async function call(name: string, args = {}, signal?: AbortSignal) {
    const { content, isError } = (await client.callTool({ name, arguments: args }, undefined, { signal })) as any;
    const [{ text }, ...images] = content;
    return { text, isError: !!isError, pictures: images.map(({ data }: any) => decode(Buffer.from(data, 'base64'))) };
  }

  const expecting =
    (isError: boolean) =>
    async (name: string, args = {}) => {
      const answer = await call(name, args);
      assert.equal(answer.isError, isError, answer.text);
      return answer.text as string;
    };
  return { client, call, ask: expecting(false), refusal: expecting(true) };
}

export type Agent = Awaited<ReturnType<typeof connect>>;
