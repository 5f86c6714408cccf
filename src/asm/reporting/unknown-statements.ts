// Diagnostics for statements that are not recognised.
import type { Unit } from '../assembling/unit';
import { isMnemonic, mnemonics, syntaxesOf } from '../instructions/forms';
import { type Source, Token } from '../syntax/source';
import { StatementError, type Problem } from './reporter';
import { nearest, suggest } from '../../base/suggestions';

const MAX_FORMS = 8;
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

const OTHER_MACHINES = {
  'the Game Boy':
    'gbheader endgb cartridgetype computegbchecksum computechecksum computegbcomplementcheck computecomplementcheck ' +
    'countrycode destinationcode licenseecodenew licenseecodeold name nintendologo ramsize romsize romdmg romgbc ' +
    'romgbconly romsgb version',
  'the SNES':
    '24bit accu index wdc nowdc lorom hirom exhirom slowrom fastrom smc snesheader snesexpandedheader endsnes ' +
    'snesemuvector endemuvector snesnativevector endnativevector computesneschecksum',
  'the 6502 family': '8bit 16bit inesheader endines lynxheader endlynx',
  'the 68000':
    'smdheader endsmd computesmdchecksum mdvectors endmdvectors mcdheader endmcdheader mcdspheader endmcdspheader ' +
    'ngheader endng ngsoftdip endngsoftdip ngvectors endngvectors',
  'the eZ80': 'adl',
};

/** Why a directive of WLA-DX is not supported, as the rest of a sentence that starts with its name. */
export function unsupportedReason(lowerName: string): string | undefined {
  if (lowerName[0] !== '.') return undefined;
  if (lowerName === '.input') return 'needs keyboard input, which a build does not have; pass a definition instead';
  const entry = Object.entries(OTHER_MACHINES).find(([, names]) => names.split(' ').includes(lowerName.slice(1)));
  return entry && `is for ${entry[0]}, not for the Z80`;
}

/** Other assemblers write these after a label, with neither colon nor dot. */
const DATA_WORDS = new Set(['db', 'dw', 'dl', 'dd', 'ds', 'dsb', 'dsw', 'incbin']);

function remedyFor(unit: Unit, name: string): string {
  const lower = name.toLowerCase();
  const { word } = unit;
  if (word === 'equ' || word === '.equ') return `Write '.define ${name} ...' instead.`;
  const equivalent = EQUIVALENTS.get(lower) ?? (unit.directives.get(`.${lower}`) ? `.${lower}` : undefined);
  if (equivalent) return `Did you mean '${equivalent}'?`;
  if (DATA_WORDS.has(word) && name[0] !== '.') return `Write '${name}: .${word}'.`;
  const asLabel = "If it is a label, put ':' after it; a macro must be defined before it is called.";
  if (name[0] === '.') return suggest(name, [...unit.directives.names(), ...unit.macros.keys()], 'Check its spelling.');
  return suggest(name, [...unit.macros.keys(), ...mnemonics()], asLabel);
}

/** The cursor is after the name. */
export function failWithUnknownStatement(unit: Unit, name: string): never {
  const { build } = unit;
  const machine = unsupportedReason(name.toLowerCase());
  if (machine) unit.fail('unsupported-directive', `'${name}' ${machine}.`, 'Remove it.');
  // It may be a label or a definition with wrong syntax.
  if (unit.atEnd || unit.word.endsWith('equ')) build.skippedNames.add(name);
  if (build.hasMissingSource || build.skippedMacros.has(name)) throw new StatementError();
  if (name[0] === '.') unit.fail('unknown-directive', `There is no directive '${name}'.`, () => remedyFor(unit, name));
  unit.fail('unknown-instruction', `'${name}' is not an instruction or a macro.`, () => remedyFor(unit, name));
}

/** A misspelt instruction in the first column would pass silently as a label. */
export function warnIfMisspelt(unit: Unit, name: string): void {
  const lower = name.toLowerCase();
  if (!unit.source.isInFirstColumn(unit.statementAt)) return warnIfLikeMacro(unit, name);
  if (name[0] === '.') return warnOfLabel(unit, name, () => `There is no such directive. ${remedyFor(unit, name)}`);
  if (!unit.atEnd || (name !== lower && name !== name.toUpperCase()) || name.length > 6) return;
  unit.build.countSteps(SEARCH_STEPS);
  const meant = isMnemonic(lower) ? lower : nearest(lower, mnemonics());
  if (meant === undefined || (meant !== lower && !syntaxesOf(meant).includes(meant))) return;
  warnOfLabel(unit, name, `Put ':' after it if it is one; otherwise check the '${meant}'.`);
}

/** A word that starts with `_` is a label in any column. */
function warnIfLikeMacro(unit: Unit, name: string): void {
  unit.build.countSteps(unit.macros.size);
  const meant = unit.atEnd ? nearest(name, unit.macros.keys()) : undefined;
  if (meant === undefined) return;
  unit.warn('accidental-label', `'${name}' is not a macro, so it is taken as a label.`, `Did you mean '${meant}'?`);
}

export function warnOfLabel(unit: Unit, name: string, remedy: Problem['remedy']): void {
  unit.warn('accidental-label', `'${name}' is taken as a label, because it is in the first column.`, remedy);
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
  const list = shown.slice(0, MAX_FORMS).map((syntax) => `'${syntax}'`);
  return [message, `${shown.length > MAX_FORMS ? 'Its forms include' : 'It has only'} ${list.join(', ')}.`];
}
