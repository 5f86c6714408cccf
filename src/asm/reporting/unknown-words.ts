// What to say about a statement that is not understood.
import type { Unit } from '../assembling/unit';
import { directiveNames, directiveOf, otherMachineOf } from '../directives/directives';
import { isMnemonic, mnemonics, syntaxesOf } from '../instructions/forms';
import { type Source, Token } from '../syntax/source';
import { Fault, type Problem } from './reporter';
import { nearest, suggest } from './wording';

const MOST_FORMS = 8;
const SEARCH_STEPS = 200;

/** What other assemblers and other processors call things. */
const EQUIVALENTS = new Map(
  Object.entries({
    ...{
      defb: '.db',
      defm: '.db',
      defw: '.dw',
      defs: '.dsb',
      '.ascii': '.db',
      '.elseif': '.elif',
      '.endmacro': '.endm',
    },
    ...{
      '.endsection': '.ends',
      '.endstruct': '.endst',
      '.endenum': '.ende',
      '.endrept': '.endr',
      '.set': '.redefine',
    },
    ...{ mov: 'ld', mvi: 'ld', lda: 'ld', sta: 'ld', jmp: 'jp', jsr: 'call', rts: 'ret', cmp: 'cp', hlt: 'halt' },
  }),
);

/** Other assemblers write these after a label, with neither colon nor dot. */
const DATA_WORDS = new Set(['db', 'dw', 'dl', 'dd', 'ds', 'dsb', 'dsw', 'incbin']);

function remedyFor(unit: Unit, name: string): string {
  const lower = name.toLowerCase();
  const { word } = unit;
  if (word === 'equ' || word === '.equ') return `Write '.define ${name} ...' instead.`;
  const equivalent = EQUIVALENTS.get(lower) ?? (directiveOf(`.${lower}`) ? `.${lower}` : undefined);
  if (equivalent) return `Did you mean '${equivalent}'?`;
  if (DATA_WORDS.has(word) && name[0] !== '.') return `Write '${name}: .${word}'.`;
  const asLabel = "If it is a label, put ':' after it; a macro must be defined before it is called.";
  if (name[0] === '.') return suggest(name, [...directiveNames(), ...unit.macros.keys()], 'Check its spelling.');
  return suggest(name, [...unit.macros.keys(), ...mnemonics()], asLabel);
}

/** The cursor is after the name. */
export function failAsUnknown(unit: Unit, name: string): never {
  const { build } = unit;
  const machine = otherMachineOf(name.toLowerCase());
  if (machine) unit.fail('unsupported-directive', `'${name}' ${machine}.`, 'Remove it.');
  // It may well be a label or a definition that is written wrongly.
  if (unit.atEnd || unit.word.endsWith('equ')) build.excused.add(name);
  if (build.isIncomplete || build.excusedMacros.has(name)) throw new Fault();
  if (name[0] === '.') unit.fail('unknown-directive', `There is no directive '${name}'.`, () => remedyFor(unit, name));
  unit.fail('unknown-instruction', `'${name}' is not an instruction or a macro.`, () => remedyFor(unit, name));
}

/** A misspelt instruction in the first column would pass silently as a label. */
export function warnIfMisspelt(unit: Unit, name: string): void {
  const lower = name.toLowerCase();
  if (!unit.source.isInFirstColumn(unit.statementAt)) return warnIfLikeMacro(unit, name);
  if (name[0] === '.') return warnOfLabel(unit, name, () => `There is no such directive. ${remedyFor(unit, name)}`);
  if (!unit.atEnd || (name !== lower && name !== name.toUpperCase()) || name.length > 6) return;
  unit.build.spend(SEARCH_STEPS);
  const meant = isMnemonic(lower) ? lower : nearest(lower, mnemonics());
  if (meant === undefined || (meant !== lower && !syntaxesOf(meant).includes(meant))) return;
  warnOfLabel(unit, name, `Put ':' after it if it is one; otherwise check the '${meant}'.`);
}

/** A word that starts with `_` is a label wherever it stands. */
function warnIfLikeMacro(unit: Unit, name: string): void {
  unit.build.spend(unit.macros.size);
  const meant = unit.atEnd ? nearest(name, unit.macros.keys()) : undefined;
  if (meant === undefined) return;
  unit.warn('accidental-label', `'${name}' is no macro, so it is taken as a label.`, `Did you mean '${meant}'?`);
}

export function warnOfLabel(unit: Unit, name: string, remedy: Problem['remedy']): void {
  unit.warn('accidental-label', `'${name}' is taken as a label, because it stands in the first column.`, remedy);
}

/** For the instruction that starts at the token `from`. */
export function badOperands(source: Source, from: number): [message: string, remedy: string] {
  const written = source.textOf(from, source.statementEnd(from)).replace(/\s+/g, ' ');
  const message = `The Z80 has no instruction '${written}'.`;
  if (/[([] ?i[xy] ?[)\]]/i.test(written)) return [message, "Give the index register an offset, as in '(ix+0)'."];
  const mnemonic = source.textOf(from).toLowerCase();
  const all = syntaxesOf(mnemonic).map((syntax) => syntax.replace(/[{}]/g, '').replace('rel', 'label'));
  if (/[ ,]\\\d/.test(written)) return [message, 'To pass a register or a condition to a macro, put it in quotes.'];
  const first = source.kinds[from + 1] > Token.EndOfFile ? written.toLowerCase().split(',')[0].trim() : '';
  const alike = all.filter((syntax) => syntax.startsWith(`${first},`));
  const shown = alike.length > 0 ? alike : all;
  const list = shown.slice(0, MOST_FORMS).map((syntax) => `'${syntax}'`);
  return [message, `${shown.length > MOST_FORMS ? 'Its forms include' : 'It has only'} ${list.join(', ')}.`];
}
