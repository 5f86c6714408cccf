// The Model Context Protocol on standard input and output. The tools themselves run in a worker.
import { join, resolve } from 'node:path';
// `McpServer` takes only zod's schemas, and ours are valibot's.
import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import * as mcp from '@modelcontextprotocol/sdk/types.js';
import { toJsonSchema } from '@valibot/to-json-schema';
import * as v from 'valibot';
import { version } from '../../package.json';
import { parseArguments } from '../base/arguments';
import { errorMessage, UserError } from '../base/errors';
import { listOf, quoted } from '../base/format';
import { suggest } from '../base/suggestions';
import { createNodeHost } from '../host/node/node-host';
import { INSTRUCTIONS, TOOLS, type ToolName } from './catalogue';
import { Manual } from './manual';
import { ToolRunner } from './tool-runner';
import type { Answer } from './tools/answer';

export interface ServerOptions {
  folder: string;
  allowRun?: boolean;
  /** For each call, in seconds. */
  timeLimit: number;
}

const PROGRESS_MS = 2000;

const describeTools = (): mcp.Tool[] =>
  Object.entries(TOOLS).map(([name, tool]) => ({
    name,
    title: tool.title,
    description: tool.description,
    inputSchema: toJsonSchema(v.strictObject(tool.arguments)) as mcp.Tool['inputSchema'],
    annotations: { readOnlyHint: 'isReadOnly' in tool, destructiveHint: false, openWorldHint: false },
  }));

function checkArguments(name: ToolName, given: object): object {
  const known = Object.keys(TOOLS[name].arguments);
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown === undefined) return parseArguments(TOOLS[name].arguments, given);
  const remedy = suggest(unknown, known, `It takes ${listOf(known, 'and') || 'none'}.`);
  throw new UserError(`${name} has no argument ${quoted(unknown)}.`, { remedy });
}

function toResult({ text, pictures = [], isError }: Answer): mcp.CallToolResult {
  const images = pictures.map((png): mcp.ImageContent => ({
    type: 'image',
    mimeType: 'image/png',
    data: Buffer.from(png).toString('base64'),
  }));
  return { content: [{ type: 'text', text }, ...images], isError };
}

/** Serves until the client goes away. */
export async function serve({ folder: given, allowRun = false, timeLimit }: ServerOptions): Promise<void> {
  const host = createNodeHost();
  const { libraryFolder, variable } = host.environment;
  const manual = new Manual(host, join(__dirname, '..', 'docs'));
  // The system gives the current folder without links, and a client may name it as the shell does.
  const shellFolder = variable('PWD');
  const folder = shellFolder && host.files.isSame(shellFolder, given) ? shellFolder : resolve(given);
  host.trust.confineTo([folder], {
    alsoReadable: [manual.folder, libraryFolder].filter((each) => each !== undefined),
    mayRunPrograms: allowRun,
  });
  const runner = new ToolRunner(host, join(__dirname, 'mcp-worker.js'), folder, timeLimit);
  const server = new Server(
    { name: 'mode4', title: 'Mode 4', version },
    { capabilities: { tools: {}, resources: {} }, instructions: INSTRUCTIONS },
  );

  server.setRequestHandler(mcp.ListToolsRequestSchema, () => ({ tools: describeTools() }));
  server.setRequestHandler(mcp.CallToolRequestSchema, async ({ params }, { signal, sendNotification }) => {
    const name = params.name as ToolName;
    if (!Object.hasOwn(TOOLS, name))
      throw new mcp.McpError(mcp.ErrorCode.InvalidParams, `There is no tool ${quoted(name)}.`);
    const stopProgress = reportProgress(params._meta?.progressToken, sendNotification);
    try {
      return toResult(await runner.call(name, checkArguments(name, params.arguments ?? {}), signal));
    } catch (error) {
      return toResult({ text: errorMessage(error), isError: true });
    } finally {
      stopProgress();
    }
  });
  server.setRequestHandler(mcp.ListResourcesRequestSchema, () => ({ resources: manual.list() }));
  server.setRequestHandler(mcp.ListResourceTemplatesRequestSchema, () => ({ resourceTemplates: [] }));
  server.setRequestHandler(mcp.ReadResourceRequestSchema, ({ params }) => ({ contents: [manual.read(params.uri)] }));

  const end = (): void => void runner.close().then(() => process.stdout.write('', () => process.exit(0)));
  // A client may send its requests, close the pipe, and then read the answers.
  process.stdin.once('end', () => setImmediate(() => void runner.idle().then(() => setImmediate(end))));
  process.stdout.on('error', end);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, end);
  await server.connect(new StdioServerTransport());
}

/** Says how long a call has run, if the client has asked. Returns the function that stops. */
function reportProgress(
  progressToken: mcp.ProgressToken | undefined,
  send: (notification: mcp.ProgressNotification) => Promise<void>,
): () => void {
  if (progressToken === undefined) return () => {};
  let progress = 0;
  const timer = setInterval(() => {
    progress += PROGRESS_MS / 1000;
    void send({ method: 'notifications/progress', params: { progressToken, progress, message: `${progress} s` } });
  }, PROGRESS_MS);
  return () => clearInterval(timer);
}
