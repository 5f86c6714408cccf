// What each statement put in the ROM, and which of them conditions left out.
import { disassemble } from '../../core/z80/disassemble';
import type { Opcode } from '../../core/z80/opcodes';
import type { Place } from '../assembling/block';
import { isPlaced } from '../linking/symbols';
import type { Call, Site } from '../syntax/cursor';
import { BRANCH, DISABLED, findBlockEnd, MACRO } from '../syntax/skipping';
import { type Source, Token } from '../syntax/source';
import { type Places, spotOf, wordAt } from './places';
import type { Recorder } from './recorder';
import { byPosition, type InactiveRow, NONE, Output, type StatementRow } from './source-index';

const opcodes = new Map<number, Opcode | undefined>();

export function opcodeAt(bytes: Uint8Array, at: number): Opcode | undefined {
  const first = bytes[at];
  const isPrefixed = first === 0xcb || first === 0xdd || first === 0xed || first === 0xfd;
  const key = isPrefixed ? first | (bytes[at + 1] << 8) | (bytes[at + 1] === 0xcb ? bytes[at + 3] << 16 : 0) : first;
  if (!opcodes.has(key)) opcodes.set(key, disassemble((offset) => bytes[at + offset] ?? 0, 0).opcode);
  return opcodes.get(key);
}

/** The bytes of one run of a statement. */
type Emitted = Site & Place & { size: number };

/** A row, with the run of its statement that it describes, the latest run, and the call that both are in. */
interface Tally extends StatementRow {
  first: object;
  latest: object;
  call: Call | undefined;
}

export function statementsOf(recorder: Recorder, places: Places): { rows: StatementRow[]; bytes: Uint8Array } {
  const units = [...recorder.units];
  const bytes = new Uint8Array(units.reduce((total, { output }) => total + output.length, 0));
  const rows: Tally[] = [];
  const bySource = new Map<Source, Map<number, Tally>>();
  let base = 0;

  function tally(site: Site, emitted: Emitted, opcode: Opcode | undefined): void {
    const spot = spotOf(site);
    let known = bySource.get(spot.source);
    if (!known) bySource.set(spot.source, (known = new Map()));
    let row = known.get(spot.offset);
    if (!row) {
      const { file, line, column } = places.positionOf(spot);
      const { block, offset } = emitted;
      const address = recorder.linked && isPlaced(emitted) ? block.addressAt(offset) : NONE;
      const [start, output] = [base + block.start + offset, site === emitted ? Output.Data : Output.DataMacro];
      // prettier-ignore
      row = {
        file, line, column, output, start, size: 0, address, cycles: 0, cyclesTaken: 0, times: 1,
        first: site, latest: site, call: site.call,
      };
      known.set(spot.offset, row);
      rows.push(row);
    }
    if (row.latest !== site && row.call === site.call) row.times++;
    row.latest = site;
    if (row.first !== site) return;
    row.size += emitted.size;
    if (!opcode) return;
    row.output = site === emitted ? Output.Instruction : Output.CodeMacro;
    row.cycles += opcode.cycles;
    row.cyclesTaken += opcode.cyclesTaken ?? opcode.cycles;
  }

  for (const { output } of units) {
    const { runs, starts, tokens } = output.log;
    bytes.set(output.bytes.subarray(0, output.length), base);
    for (const { block, source, call, first, end } of runs) {
      for (let at = first; at < end; at++) {
        const [offset, size] = [starts[at] - block.start, starts[at + 1] - starts[at]];
        const emitted = { source, at: tokens[at] >> 1, call, block, offset, size };
        const opcode = tokens[at] & 1 ? opcodeAt(output.bytes, starts[at]) : undefined;
        tally(emitted, emitted, opcode);
        for (let outer = call; outer?.macro !== undefined; outer = outer.call) tally(outer, emitted, opcode);
      }
    }
    base += output.length;
  }
  return { rows: rows.sort(byPosition), bytes };
}

/** Branches in macros are left alone: another call may take them. */
export function inactiveIn(source: Source, assembled: Uint8Array, places: Places): InactiveRow[] {
  const { kinds } = source;
  const rows: InactiveRow[] = [];
  const consider = (opener: number, end: number): void => {
    const first = source.statementEnd(opener) + 1;
    if (first >= end || assembled.subarray(first, end).includes(1)) return;
    const [line, lastLine] = [source.lineOf(opener), source.lineOf(end) - 2];
    if (lastLine >= line) rows.push({ file: places.fileNumber(source.path), line, column: 0, lastLine });
  };
  for (let at = assembled.indexOf(1); at >= 0; at = assembled.indexOf(1, at + 1)) {
    const word = wordAt(source, at);
    if (word === '.macro') at = findBlockEnd(source, at + 1, MACRO) - 1;
    else if (word === '.endasm') consider(at, findBlockEnd(source, at + 1, DISABLED));
    else if (BRANCH.opens.has(word)) {
      for (let opener = at; wordAt(source, opener) !== '.endif';) {
        const end = findBlockEnd(source, opener + 1, BRANCH);
        if (kinds[end] === Token.EndOfFile) break;
        consider(opener, end);
        opener = end;
      }
    }
  }
  return rows;
}
