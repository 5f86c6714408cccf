// What each statement wrote to the ROM, and which lines are in inactive branches.
import { decodeOpcode } from '../../core/z80/opcode-table';
import type { Opcode } from '../../core/z80/opcodes';
import type { Place } from '../assembling/block';
import { isPlaced } from '../linking/symbols';
import type { Call, Site } from '../syntax/cursor';
import { BRANCH, DISABLED, findBlockEnd, MACRO } from '../syntax/skipping';
import { type Source, Token } from '../syntax/source';
import { type Positions, locationOf } from './positions';
import type { Recorder } from './recorder';
import { byPosition, type InactiveRow, NONE, Output, type StatementRow } from './source-index';

export function opcodeAt(bytes: Uint8Array, at: number): Opcode | undefined {
  return decodeOpcode((index) => bytes[index] ?? 0, at);
}

/** The bytes from assembling a statement once. */
type Emitted = Site & Place & { size: number };

/** A row, with the first and the latest time that its statement was assembled, and the call that the first was in. */
interface RowInProgress extends StatementRow {
  first: object;
  latest: object;
  call: Call | undefined;
}

export function statementsOf(recorder: Recorder, positions: Positions): { rows: StatementRow[]; bytes: Uint8Array } {
  const units = [...recorder.units];
  const bytes = new Uint8Array(units.reduce((total, { output }) => total + output.length, 0));
  const rows: RowInProgress[] = [];
  const bySource = new Map<Source, Map<number, RowInProgress>>();
  let base = 0;

  function addEmitted(site: Site, emitted: Emitted, opcode: Opcode | undefined): void {
    const location = locationOf(site);
    let known = bySource.get(location.source);
    if (!known) bySource.set(location.source, (known = new Map()));
    let row = known.get(location.offset);
    if (!row) {
      const { file, line, column } = positions.positionOf(location);
      const { block, offset } = emitted;
      const address = recorder.linked && isPlaced(emitted) ? block.addressAt(offset) : NONE;
      const [start, output] = [base + block.start + offset, site === emitted ? Output.Data : Output.DataMacro];
      // prettier-ignore
      row = {
        file, line, column, output, start, size: 0, address, cycles: 0, cyclesTaken: 0, times: 1,
        first: site, latest: site, call: site.call,
      };
      known.set(location.offset, row);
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
        addEmitted(emitted, emitted, opcode);
        for (let outer = call; outer?.macro !== undefined; outer = outer.call) addEmitted(outer, emitted, opcode);
      }
    }
    base += output.length;
  }
  return { rows: rows.sort(byPosition), bytes };
}

/** Branches in macros are never inactive: another call may take them. */
export function inactiveIn(source: Source, assembled: Uint8Array, positions: Positions): InactiveRow[] {
  const { kinds } = source;
  const rows: InactiveRow[] = [];
  const consider = (opener: number, end: number): void => {
    const first = source.statementEnd(opener) + 1;
    if (first >= end || assembled.subarray(first, end).includes(1)) return;
    const [line, lastLine] = [source.lineOf(opener), source.lineOf(end) - 2];
    if (lastLine >= line) rows.push({ file: positions.fileNumber(source.path), line, column: 0, lastLine });
  };
  for (let at = assembled.indexOf(1); at >= 0; at = assembled.indexOf(1, at + 1)) {
    const word = source.wordAt(at);
    if (word === '.macro') at = findBlockEnd(source, at + 1, MACRO) - 1;
    else if (word === '.endasm') consider(at, findBlockEnd(source, at + 1, DISABLED));
    else if (BRANCH.opens.has(word)) {
      for (let opener = at; source.wordAt(opener) !== '.endif';) {
        const end = findBlockEnd(source, opener + 1, BRANCH);
        if (kinds[end] === Token.EndOfFile) break;
        consider(opener, end);
        opener = end;
      }
    }
  }
  return rows;
}
