import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tree } from '../project/support';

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

  lineOf(text: string) {
    const [before, after] = readFileSync(this.main, 'utf8').split(text);
    if (after === undefined) throw new Error(`main.asm has no '${text}'.`);
    return before.split('\n').length;
  }
}
