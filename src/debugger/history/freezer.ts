import { orUndefined, UserError } from '../../base/errors';
import type { Edit } from '../edits';
import { findVariable } from '../expression/names';
import type { Context, Term } from '../expression/term';
import { compileLive, NAMES } from '../inspect/live-terms';
import { REGISTERS } from '../registers';
import type { Change, Frozen } from './event-log';

const isInRam = (edit: Edit): edit is Edit & { kind: 'byte' } => edit.kind === 'byte' && edit.space !== 'rom';

/** Throws if the value cannot be frozen. Between frames a register holds anything, so what it points at is refused too. */
export function freezeEdits({ expression, value }: Frozen, context: Context): Edit[] {
  const edits = compileLive(expression, context).assign?.(value);
  const isRegister = (name: string): boolean => REGISTERS.has(name.toLowerCase()) && !findVariable(name, context);
  if (edits?.every(isInRam) && !expression.match(NAMES)?.some(isRegister))
    return edits.map((edit) => ({ ...edit, isFrozen: true }));
  throw new UserError(`'${expression}' cannot be frozen. Choose a variable or a fixed address in RAM.`);
}

/**
 * Puts frozen values back between frames. Each change is an edit in the log, so the history needs no names to play
 * again. Only a reload does, which finds them in the log's input.
 */
export class Freezer {
  private compiled?: { frozen: readonly Frozen[]; terms: (Term | undefined)[] };

  constructor(
    private readonly context: Context,
    private readonly record: (change: Change) => void,
  ) {}

  /** A name that this build lacks, or a value that no longer fits, is left alone. Its row says so. */
  restore(frozen: readonly Frozen[] | undefined): void {
    if (!frozen) return;
    const { context } = this;
    if (this.compiled?.frozen !== frozen)
      this.compiled = {
        frozen,
        terms: frozen.map(({ expression }) => orUndefined(() => compileLive(expression, context))),
      };
    this.compiled.terms.forEach((term, index) => {
      for (const edit of orUndefined(() => term?.assign?.(frozen[index].value)) ?? []) {
        if (isInRam(edit) && context.machine.memory(edit.space)[edit.offset] !== edit.value)
          this.record({ ...edit, isFrozen: true });
      }
    });
  }
}
