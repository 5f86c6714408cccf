import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type * as vscode from 'vscode';
import { ROOT } from './browser';
import { PATIENCE, until } from './until';

/** What the driver extension has observed. */
interface Seen {
  /** The ids of the sessions that are running. */
  sessions: Set<string>;
  /** The marker files that VS Code has reported. */
  fileEvents: Set<string>;
  /** How often a program has stopped in this window, and whether VS Code has finished showing the last stop. */
  stops: number;
  stopIsShown: boolean;
  /** How often a running program has been reloaded in this window. */
  reloads: number;
}

/** Is sent as its source text, so it may use nothing but its arguments. */
export type HostAction<A, R> = (api: typeof vscode, argument: A, seen: Seen) => R | PromiseLike<R>;

/** The test's end of a connection to the extension host of the newest window. */
export class Driver {
  private readonly server: Server;
  private readonly waiting = new Map<number, (answer: { result?: any; error?: string }) => void>();
  private socket?: Socket;
  private lastId = 0;

  /** Puts the extension into a profile that VS Code has not used yet, which then takes it as installed. */
  constructor(profile: string) {
    const socketPath = join(profile, 'driver.sock');
    const folder = join(profile, 'extensions', 'test.driver-1.0.0');
    const manifest = {
      name: 'driver',
      publisher: 'test',
      version: '1.0.0',
      engines: { vscode: '^1.90.0' },
      main: 'main.js',
      activationEvents: ['*'],
      capabilities: { untrustedWorkspaces: { supported: true } },
      socketPath,
    };
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
    copyFileSync(join(ROOT, 'test/editor/support/driver-extension.cjs'), join(folder, 'main.js'));
    this.server = createServer((socket) => this.accept(socket)).listen(socketPath);
  }

  private accept(socket: Socket) {
    this.forgetWindow();
    this.socket = socket;
    socket.on('close', () => this.socket === socket && this.forgetWindow());
    createInterface({ input: socket })
      .on('error', () => {})
      .on('line', (line) => {
        const answer = JSON.parse(line);
        this.waiting.get(answer.id)?.(answer);
      });
  }

  /** Call this as a window is left, so that the next call waits for the next window. */
  forgetWindow() {
    this.socket?.destroy();
    this.socket = undefined;
    for (const settle of this.waiting.values()) settle({ error: 'The window has closed.' });
  }

  async call<A, R>(action: HostAction<A, R>, argument?: A): Promise<R> {
    const socket = (await until('the extension host', () => this.socket, 2 * PATIENCE))!;
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      const settle = ({ result, error }: { result?: R; error?: string }) => {
        clearTimeout(timer);
        this.waiting.delete(id);
        if (error === undefined) resolve(result!);
        else reject(new Error(`${error}\nIn the extension host, given ${JSON.stringify(argument)}: ${action}`));
      };
      const timer = setTimeout(settle, PATIENCE, { error: `No answer in ${PATIENCE / 1000} s.` });
      this.waiting.set(id, settle);
      socket.write(`${JSON.stringify({ id, source: String(action), argument })}\n`);
    });
  }

  close() {
    this.forgetWindow();
    this.server.close();
  }
}
