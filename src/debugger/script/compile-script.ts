// Binds a script's expressions to one build and one console, and finds their mistakes before anything runs.
import type { Diagnostic } from '../../base/diagnostic';
import { attempt, UserError } from '../../base/errors';
import { quoted } from '../../base/format';
import { textTrigger, type CodeSite } from '../breakpoints/triggers';
import type { Edit } from '../edits';
import { Assertion } from '../expression/assertion';
import { compile, compileCondition } from '../expression/compile';
import { withWarning, type Context, type Term } from '../expression/term';
import { checkShown } from '../expression/warnings';
import type { Command, Written } from './commands';

type Of<Kind extends Command['kind']> = Command & { kind: Kind };

export type CompiledCommand =
  | Exclude<Command, { expression: Written }>
  | (Of<'until'> & { condition: Term; context: Context })
  | (Of<'until at'> & { sites: CodeSite[] })
  | (Of<'set'> & { edits(): Edit[] })
  | (Of<'assert'> & { assertion: Assertion })
  | (Of<'print'> & { term: Term });

export interface CompiledScript {
  /** Whole only if no diagnostic is an error. */
  commands: CompiledCommand[];
  diagnostics: Diagnostic[];
}

export const BAD_SCRIPT = 'bad-script';

/** After these, the CPU may be anywhere. */
const MOVING_KINDS: Command['kind'][] = ['press', 'wait', 'until', 'until at', 'repeat', 'end'];

/** Expressions see the program's global names, and after `until at` also the local names of that place. */
export function compileScript(written: readonly Command[], start: Context): CompiledScript {
  const diagnostics: Diagnostic[] = [];
  let context = start;

  function checked<T>({ text, span }: Written, make: (text: string, context: Context) => T): T | undefined {
    const outcome = attempt(() => withWarning(context, (withWarnings) => make(text, withWarnings)));
    if (outcome instanceof UserError) return void diagnostics.push({ ...outcome.diagnostic, code: BAD_SCRIPT, span });
    if (outcome.warning)
      diagnostics.push({ severity: 'warning', code: 'doubtful-script', message: outcome.warning, span });
    return outcome.result;
  }

  function compileCommand(command: Command): CompiledCommand | undefined {
    if (!('expression' in command)) return command;
    const { kind, expression } = command;
    switch (kind) {
      case 'until': {
        const condition = checked(expression, compileTest);
        return condition && { ...command, kind, condition, context };
      }
      case 'until at': {
        const sites = checked(expression, codeSitesOf);
        return sites && { ...command, kind, sites };
      }
      case 'set': {
        const assign = checked(command.target, compileTarget);
        const term = checked(expression, (text, within) => compileValue(text, within, assign));
        return assign && term && { ...command, edits: () => assign(term.value()) };
      }
      case 'assert': {
        const isValid = checked(expression, compileTest);
        const { text, span } = expression;
        return isValid && { ...command, kind, assertion: new Assertion({ expression: text, span }, context) };
      }
      case 'print': {
        const term = checked(expression, compileShown);
        return term && { ...command, kind, term };
      }
    }
  }

  const commands = written.flatMap((command) => {
    const compiled = compileCommand(command);
    if (MOVING_KINDS.includes(command.kind)) {
      const [site] = compiled?.kind === 'until at' ? compiled.sites : [];
      context = { ...start, near: site?.space === 'rom' ? site.offset : undefined };
    }
    return compiled ?? [];
  });
  return { commands, diagnostics };
}

function compileTest(text: string, context: Context): Term {
  const term = compileCondition(text, context);
  // This throws for a definition that is text.
  if (term.text !== undefined) term.value();
  return term;
}

function compileShown(text: string, context: Context): Term {
  const term = compile(text, context);
  checkShown(term, context);
  return term;
}

function codeSitesOf(text: string, context: Context): CodeSite[] {
  const trigger = textTrigger(text, context);
  const remedy = "Name a routine, a label in one, or an address. To wait for a value, leave out 'at'.";
  if (trigger.kind !== 'code') throw new UserError(`${quoted(text)} is not a place in the code.`, { remedy });
  const [place] = context.info.placesNamed(text);
  if (place?.space === 'ram' && place.type?.kind === 'number')
    context.warn?.(`${quoted(text)} is a variable, so the CPU is unlikely to come there. ${remedy}`);
  return trigger.sites;
}

function compileTarget(text: string, context: Context): (value: number) => Edit[] {
  const { assign } = compile(text, context);
  if (assign) return assign;
  throw new UserError(`${quoted(text)} cannot be changed.`, {
    remedy: 'Registers, flags, variables, banks and memory (@address) can.',
  });
}

function compileValue(text: string, context: Context, assign?: (value: number) => Edit[]): Term {
  const term = compile(text, context);
  const known = term.text === undefined ? (term.constant ?? term.place?.address) : term.value();
  // If even 0 is refused, the cause is the console's state, such as its paging, and that may change.
  if (!assign || known === undefined || attempt(() => assign(0)) instanceof UserError) return term;
  const refusal = attempt(() => assign(known));
  if (!(refusal instanceof UserError)) return term;
  const { warning } = withWarning(context, (withWarnings) => checkShown(term, withWarnings));
  throw warning ? new UserError(refusal.message, { remedy: warning }) : refusal;
}
