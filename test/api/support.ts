import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Tree } from '../project/support';
import { host } from '../support/host';

/** A copy of the starter project, in a folder of a new tree. */
export class Starter extends Tree {
  readonly folder = this.path('game');
  readonly main = this.path('game/main.asm');

  constructor() {
    super();
    cpSync(join(__dirname, '../../examples/starter'), this.folder, { recursive: true });
  }

  /** Replaces a text in main.asm. */
  edit(old: string, replacement: string) {
    this.lineOf(old);
    this.write({ 'game/main.asm': readFileSync(this.main, 'utf8').replace(old, () => replacement) });
    return this;
  }

  /** Adds a target `far`, and a tool that makes an included file. With the file `hang`, the tool writes its id there and waits. */
  withTool() {
    const tool = `
      const fs = require('fs');
      if (fs.existsSync('hang')) fs.writeFileSync('hang', String(process.pid)), setInterval(() => {}, 1000);
      else fs.writeFileSync('made.inc', '.define START 33'), console.log('made it');`;
    const assets = [{ run: [process.execPath, 'tool.js'], inputs: ['tool.js'], outputs: ['made.inc'] }];
    const project = { defines: { MORE: 0 }, targets: { far: { defines: { MORE: 100 } } }, assets };
    this.write({ 'game/tool.js': tool, 'game/mode4.json': JSON.stringify(project) });
    return this.edit('    ld a, 120', '.include "made.inc"\n    ld a, START + MORE');
  }

  /** Starts a job whose tool hangs, cancels it, and waits until the tool has ended. Gives the job's error. */
  async cancelTool(job: (signal: AbortSignal) => Promise<unknown>) {
    this.write({ 'game/hang': '' });
    const controller = new AbortController();
    const failed = job(controller.signal).catch((error) => error);
    const processId = () => Number(readFileSync(this.path('game/hang'), 'utf8'));
    while (!processId()) await sleep(10);
    controller.abort(new Error('not wanted'));
    while (host.environment.isRunning(processId())) await sleep(10);
    rmSync(this.path('game/hang'));
    return failed;
  }

  lineOf(text: string) {
    const [before, after] = readFileSync(this.main, 'utf8').split(text);
    if (after === undefined) throw new Error(`main.asm has no '${text}'.`);
    return before.split('\n').length;
  }
}
