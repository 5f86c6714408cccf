import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { childEnv } from './child-env';

/** A client of `mode4 dap` or `mode4 lsp`, over real pipes. */
export class StdioClient {
  readonly child;
  readonly messages: any[] = [];
  private readonly closed;
  private unread = Buffer.alloc(0);
  private waiting: (() => void)[] = [];
  private ended = false;
  private seq = 0;

  /** `args` are Node's, and end with the subcommand. */
  constructor(
    private readonly args: string[],
    env: Record<string, string> = {},
  ) {
    this.child = spawn(process.execPath, args, { env: childEnv(env) });
    let errors = '';
    this.child.stderr.on('data', (text) => (errors += text));
    this.child.stdout.on('data', (data) => this.read(data));
    this.closed = once(this.child, 'close').then(() => {
      this.ended = true;
      this.wake();
      return errors;
    });
  }

  /** The first message from `from` on that matches, once it has come. */
  async until(matches: (message: any) => boolean, from = 0) {
    for (let at = from; ; at++) {
      while (at >= this.messages.length) {
        if (this.ended) assert.fail(`The server ended. ${await this.closed}`);
        await new Promise<void>((resolve) => this.waiting.push(resolve));
      }
      if (matches(this.messages[at])) return this.messages[at];
    }
  }

  /** The body or the result of a request that must succeed. */
  async request(name: string, given?: unknown) {
    const [id, from] = [++this.seq, this.messages.length];
    if (this.args.at(-1) === 'lsp') {
      this.write({ jsonrpc: '2.0', id, method: name, params: given });
      const { result, error } = await this.until((message) => message.id === id && !message.method, from);
      assert.ok(!error, `${name}: ${error?.message}`);
      return result;
    }
    this.write({ seq: id, type: 'request', command: name, arguments: given });
    const { success, message, body } = await this.until(({ request_seq }) => request_seq === id, from);
    assert.ok(success, `${name}: ${message}`);
    return body;
  }

  notify(method: string, params: unknown) {
    this.write({ jsonrpc: '2.0', method, params });
  }

  async dispose() {
    this.child.stdout.resume();
    this.child.kill('SIGKILL');
    await this.closed;
  }

  private write(message: object) {
    const text = JSON.stringify(message);
    this.child.stdin.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
  }

  private read(data: Buffer) {
    this.unread = Buffer.concat([this.unread, data]);
    for (let end; (end = this.unread.indexOf('\r\n\r\n')) >= 0;) {
      const length = Number(/Content-Length: (\d+)/.exec(this.unread.toString('latin1', 0, end))?.[1]);
      if (this.unread.length < end + 4 + length) break;
      this.messages.push(JSON.parse(this.unread.toString('utf8', end + 4, end + 4 + length)));
      this.unread = this.unread.subarray(end + 4 + length);
    }
    this.wake();
  }

  private wake() {
    for (const resolve of this.waiting.splice(0)) resolve();
  }
}
