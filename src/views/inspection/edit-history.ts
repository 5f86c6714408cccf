import type { Edit } from '../../debugger/edits';
import type { Timeline } from '../../debugger/history/timeline';
import type { Emulator } from '../../session/emulator';

const MAX_STEPS = 1000;

/** Undo and redo for the edits made in the inspectors. A new build or a reset starts it again. */
export class EditHistory {
  /** Each step is the edits that take it back, in the order to make them. */
  private readonly steps = { undo: [] as Edit[][], redo: [] as Edit[][] };
  private timeline?: Timeline;
  /** The last step is a stroke that may go on. */
  private isOpen = false;

  constructor(private readonly emulator: Emulator) {}

  can(direction: 'undo' | 'redo'): boolean {
    if (this.timeline !== this.emulator.timeline) this.steps.undo.length = this.steps.redo.length = 0;
    this.timeline = this.emulator.timeline;
    return this.steps[direction].length > 0;
  }

  /** With `continues`, it is undone together with the edit before, as the pixels of one drag are. */
  edit(edits: Edit[], continues: boolean): void {
    const { undo, redo } = this.steps;
    this.isOpen &&= continues && this.can('undo');
    this.can('redo');
    const reverse = this.apply(edits);
    if (reverse.length === 0) return;
    if (this.isOpen) undo.at(-1)!.unshift(...reverse);
    else if (undo.push(reverse) > MAX_STEPS) undo.shift();
    redo.length = 0;
    this.isOpen = true;
  }

  step(direction: 'undo' | 'redo'): void {
    if (!this.can(direction)) return;
    const [from, to] = [this.steps[direction], this.steps[direction === 'undo' ? 'redo' : 'undo']];
    to.push(this.apply(from.at(-1)!));
    from.pop();
    this.isOpen = false;
  }

  /** Returns the edits that take these back. */
  private apply(edits: Edit[]): Edit[] {
    const { machine } = this.emulator;
    const bytes = edits.flatMap((edit) =>
      edit.kind === 'byte' ? { ...edit, value: machine.memory(edit.space)[edit.offset] } : [],
    );
    this.emulator.edit(edits);
    return bytes.filter(({ space, offset, value }) => machine.memory(space)[offset] !== value);
  }
}
