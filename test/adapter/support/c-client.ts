import { readFileSync } from 'node:fs';
import { buildC, lineOf, type Built } from '../../support/sdcc';
import { Client } from './client';

/** A session on a ROM that SDCC built. A line of C is known by its text. */
export class CClient extends Client {
  static async launch(files: Built = buildC(), args: object = {}) {
    const client = new CClient(files);
    return client.launch({ program: client.path('game.sms'), ...args });
  }

  /** Run to a line, with no breakpoint left. */
  static async at(file: string, text: string, files?: Built) {
    const client = await CClient.launch(files);
    await client.breakIn(file, text);
    await client.go('configurationDone');
    await client.breakIn(file);
    return client;
  }

  async breakIn(file: string, ...wanted: (string | { at: string; [option: string]: string })[]) {
    const breakpoints = wanted.map((each) => {
      const { at, ...options } = typeof each === 'string' ? { at: each } : each;
      return { line: lineOf(readFileSync(this.path(file)), at), ...options };
    });
    return (await this.request('setBreakpoints', { source: { path: this.path(file) }, breakpoints })).breakpoints;
  }

  textAt({ source, line }: any): string | undefined {
    return source?.path && readFileSync(source.path, 'utf8').split('\n')[line - 1].trim();
  }

  /** Each frame as the text of its line, or else its name. */
  override async stack() {
    return (await this.frames()).map((frame) => this.textAt(frame) ?? frame.name);
  }

  /** The line that each of a run of commands stops on. */
  async lines(commands: string, args?: object) {
    const lines = [];
    for (const command of commands.split(' ')) lines.push(await this.walk(command, args));
    return lines;
  }

  async locals(frameId = 1) {
    const { scopes } = await this.request('scopes', { frameId });
    const locals = await this.children(scopes.find(({ name }: any) => name === 'Locals'));
    return Object.fromEntries(locals.map(({ name, value }) => [name, value]));
  }

  get warnings() {
    const outputs: string[] = this.bodies('output').map(({ output }) => output);
    return outputs.filter((output) => output.includes('warning:')).join('');
  }
}
