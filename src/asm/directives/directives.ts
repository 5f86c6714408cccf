import { type Directives, DirectiveTable } from '../assembling/directive-table';
import { BANK_DIRECTIVES } from './banks';
import { CONTROL_DIRECTIVES } from './control';
import { bitDirectives, DATA_DIRECTIVES } from './data';
import { definitionDirectives } from './definitions';
import { fileReadingDirectives } from './file-reading';
import { BINARY_DIRECTIVES, INCLUDE_DIRECTIVES } from './files';
import { HEADER_DIRECTIVES } from './headers';
import { MACRO_DIRECTIVES } from './macros';
import { MESSAGE_DIRECTIVES } from './messages';
import { sectionDirectives } from './sections';
import { STRUCTURE_DIRECTIVES } from './structures';
import { tableDirectives } from './tables';

/** The opener of each closing directive. One of these reaches the table only if nothing is open for it to close. */
const OPENERS = {
  endme: '.memorymap',
  endro: '.rombankmap',
  ende: '.enum',
  endst: '.struct',
  'endu nextu': '.union',
  enda: '.asciitable',
  endsms: '.smsheader',
  endhex: '.hex block',
};
const CLOSING_DIRECTIVES: Directives = {};
for (const [names, opener] of Object.entries(OPENERS)) CLOSING_DIRECTIVES[names] = (unit) => unit.failWithout(opener);

/** Every directive. Each unit gets its own table, since the groups that are functions keep state between statements. */
export function createDirectives(): DirectiveTable {
  return new DirectiveTable()
    .add('any body', CONTROL_DIRECTIVES, definitionDirectives(), MACRO_DIRECTIVES, MESSAGE_DIRECTIVES)
    .add('any body', INCLUDE_DIRECTIVES, fileReadingDirectives())
    .add('data body', DATA_DIRECTIVES, bitDirectives(), tableDirectives(), BINARY_DIRECTIVES)
    .add(undefined, BANK_DIRECTIVES, HEADER_DIRECTIVES, sectionDirectives(), STRUCTURE_DIRECTIVES, CLOSING_DIRECTIVES);
}
