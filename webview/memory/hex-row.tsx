import type { VNode } from 'preact';
import type { Matches, MemoryWindow } from '../../src/views/memory-messages';
import { hexDigits } from '../../src/base/format';
import { addressDigits, labelAt, nameOf } from './describe';

interface HexRowProps {
  window: MemoryWindow;
  start: number;
  columns: number;
  cursor: number;
  /** The first digit of a byte that is being typed at the cursor. */
  typed: number | undefined;
  matches: Matches | undefined;
}

export const CURSOR_ID = 'cursor';

const character = (value: number): string => (value >= 0x20 && value < 0x7f ? String.fromCharCode(value) : '·');

export function HexRow({ window, start, columns, cursor, typed, matches }: HexRowProps): VNode {
  const { offsets = [], length = 0 } = matches ?? {};
  const found = offsets.filter((match) => match < start + columns && match + length > start);
  const labels = window.labels.filter(({ offset }) => offset >= start && offset < start + columns);
  const cells = Array.from({ length: Math.min(columns, window.size - start) }, (_, column) => {
    const offset = start + column;
    const value: number | undefined = window.bytes[offset - window.offset];
    const marks = [
      value === 0 && 'zero',
      window.changed[offset - window.offset] > 0 && 'changed',
      labels.some((label) => label.offset === offset) && 'labelled',
      found.some((match) => offset >= match && offset < match + length) && 'match',
      offset === cursor && 'cursor',
    ];
    return { offset, value, marks: marks.filter(Boolean).join(' ') };
  });
  const continuedLabel = labels.length === 0 ? labelAt(window.labels, start) : undefined;

  return (
    <div class="row" role="row" aria-rowindex={start / columns + 1}>
      <span class="address" role="rowheader">
        {hexDigits(start, addressDigits(window.size))}
      </span>
      <span class="bytes" role="none">
        {cells.map(({ offset, value, marks }) => (
          <span
            role="gridcell"
            id={offset === cursor ? `${CURSOR_ID}-${offset}` : undefined}
            class={marks}
            data-offset={offset}
          >
            {offset === cursor && typed !== undefined
              ? `${hexDigits(typed, 1)}_`
              : value !== undefined && hexDigits(value, 2)}
          </span>
        ))}
      </span>
      <span class="text" aria-hidden="true">
        {cells.map(({ offset, value, marks }) => (
          <span class={marks} data-offset={offset}>
            {value !== undefined && character(value)}
          </span>
        ))}
      </span>
      <span class="labels truncate" role="gridcell" title={labels.map(({ name }) => name).join(', ')}>
        {continuedLabel && <span class="muted">{nameOf(continuedLabel, start)}</span>}
        {labels.map(({ name, offset }) => (
          <span class={offset === cursor ? 'label current' : 'label'} data-offset={offset}>
            {name}
          </span>
        ))}
      </span>
    </div>
  );
}
