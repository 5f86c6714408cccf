// Every directive, by its name in lower case.
import type { Body, Unit } from '../assembling/unit';
import { BANK_DIRECTIVES } from './banks';
import { CONTROL_DIRECTIVES } from './control';
import { DATA_DIRECTIVES } from './data';
import { DEFINITION_DIRECTIVES } from './definitions';
import { BINARY_DIRECTIVES, FILE_DIRECTIVES } from './files';
import { HEADER_DIRECTIVES } from './headers';
import { MACRO_DIRECTIVES } from './macros';
import { MESSAGE_DIRECTIVES } from './messages';
import { SECTION_DIRECTIVES } from './sections';
import { STRUCTURE_DIRECTIVES } from './structures';
import { TABLE_DIRECTIVES } from './tables';

/** The cursor is after the directive's name. */
export type Directive = (unit: Unit) => void;

/** A key holds a directive's names, with spaces between them and without their dots. */
export type Directives = Record<string, Directive>;

interface Entry {
  run: Directive;
  /** What it may stand in, besides ordinary source: any block, or one that takes data. */
  fitsIn: 'blocks' | 'data' | undefined;
}

const CLOSERS = {
  '.endme': '.memorymap',
  '.endro': '.rombankmap',
  '.ende': '.enum',
  '.endst': '.struct',
  '.endu': '.union',
  '.nextu': '.union',
  '.enda': '.asciitable',
  '.endsms': '.smsheader',
  '.endhex': '.hex block',
};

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

let table: Map<string, Entry> | undefined;

/** Built on first use, since the directives and the main loop import each other. */
function buildTable(): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  const add = (fitsIn: Entry['fitsIn'], ...groups: Directives[]): void => {
    for (const [names, run] of groups.flatMap((group) => Object.entries(group))) {
      for (const name of names.split(' ')) entries.set(`.${name}`, { run, fitsIn });
    }
  };
  add('blocks', CONTROL_DIRECTIVES, DEFINITION_DIRECTIVES, MACRO_DIRECTIVES, MESSAGE_DIRECTIVES, FILE_DIRECTIVES);
  add('data', DATA_DIRECTIVES, TABLE_DIRECTIVES, BINARY_DIRECTIVES);
  add(undefined, BANK_DIRECTIVES, HEADER_DIRECTIVES, SECTION_DIRECTIVES, STRUCTURE_DIRECTIVES);
  for (const [closer, opener] of Object.entries(CLOSERS)) {
    entries.set(closer, { run: (unit) => failAsUnopened(unit, opener), fitsIn: undefined });
  }
  return entries;
}

export function failAsUnopened(unit: Unit, opener: string): never {
  unit.fail('unopened', `'${unit.directive}' has no '${opener}' before it.`, 'Remove it, or add what it belongs to.');
}

export function directiveOf(lowerName: string): Directive | undefined {
  return lowerName.charCodeAt(0) === 46 ? (table ??= buildTable()).get(lowerName)?.run : undefined;
}

export function directiveNames(): Iterable<string> {
  return (table ??= buildTable()).keys();
}

export function isAllowedIn(body: Body, lowerName: string): boolean {
  const fitsIn = (table ??= buildTable()).get(lowerName)?.fitsIn;
  return fitsIn === 'blocks' || (fitsIn === 'data' && body.takesData === true);
}

/** For a directive of WLA-DX that is left out: why, to follow its name in a sentence. */
export function otherMachineOf(lowerName: string): string | undefined {
  if (lowerName[0] !== '.') return undefined;
  if (lowerName === '.input') return 'asks for typed input, which a build has none of; a definition can be passed in';
  const entry = Object.entries(OTHER_MACHINES).find(([, names]) => names.split(' ').includes(lowerName.slice(1)));
  return entry && `is for ${entry[0]}, not for the Z80`;
}
