import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Matches, type MemoryWindow, MOST_BYTES, type Space } from '../../src/views/memory-messages';
import { hexDigits } from '../../src/base/format';
import { px } from '../common/format';
import { moveInGrid } from '../common/grid-keys';
import { useSize, useWindowEvent } from '../common/hooks';
import { addressDigits, describeByte } from './describe';
import { CURSOR_ID, HexRow } from './hex-row';
import { host } from './host';

/** As in memory.css. 4 MB at eight bytes a row is then still lower than the tallest element that browsers allow. */
const ROW_HEIGHT = 18;
/** Sixteen bytes a row, their text and a few labels need this much. */
const WIDE_LAYOUT_WIDTH = 700;
/** Fetched above and below the visible rows, so that short scrolls show no blanks. */
const OVERSCAN_ROWS = 16;

interface HexGridProps {
  space: Space;
  /** The latest bytes of this space, which lag behind a scroll. */
  window: MemoryWindow | undefined;
  cursor: number;
  matches: Matches | undefined;
  /** A new object for each jump of the cursor, which scrolls its row to the top. */
  jump: { takesFocus: boolean };
  onMove(offset: number): void;
}

export function HexGrid({ space, window, cursor, matches, jump, onMove }: HexGridProps): VNode {
  const scroller = useRef<HTMLDivElement>(null);
  const available = useSize(scroller);
  const [topRow, setTopRow] = useState(0);
  const [typed, setTyped] = useState<number>();
  const [inText, setInText] = useState(false);
  const size = window?.size ?? 0;
  const columns = available.width >= WIDE_LAYOUT_WIDTH ? 16 : 8;
  const rowCount = Math.ceil(size / columns);
  const wholeRows = Math.max(1, Math.floor(available.height / ROW_HEIGHT) - 1);

  function scrollToRow(row: number): void {
    if (!scroller.current) return;
    scroller.current.scrollTop = row * ROW_HEIGHT;
    setTopRow(Math.round(scroller.current.scrollTop / ROW_HEIGHT));
  }

  useLayoutEffect(() => scrollToRow(Math.floor(cursor / columns)), [space, size, columns, jump]);
  useLayoutEffect(() => setTyped(undefined), [space, cursor]);
  useLayoutEffect(() => {
    if (jump.takesFocus && document.hasFocus()) scroller.current?.focus();
  }, [jump]);
  useWindowEvent('focus', () => document.activeElement === document.body && scroller.current?.focus());

  const first = Math.max(0, topRow - (topRow % OVERSCAN_ROWS) - OVERSCAN_ROWS) * columns;
  const count = Math.min(MOST_BYTES, (wholeRows + 3 * OVERSCAN_ROWS) * columns);
  useLayoutEffect(() => host.send({ kind: 'watchMemory', space, offset: first, count }), [space, first, count]);

  function moveTo(offset: number): void {
    const row = Math.floor(offset / columns);
    if (row <= topRow) scrollToRow(row);
    else if (row >= topRow + wholeRows) scrollToRow(row - wholeRows + 1);
    onMove(offset);
  }

  function write(value: number): void {
    host.send({ kind: 'writeByte', space, offset: cursor, value });
    setTyped(undefined);
    moveTo(Math.min(size - 1, cursor + 1));
  }

  /** Returns whether the key was handled. */
  function edit({ key, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
    if (ctrlKey || metaKey || altKey || size === 0) return false;
    if (typed !== undefined && (key === 'Escape' || key === 'Backspace')) setTyped(undefined);
    else if (key === 'Enter' && typed !== undefined) write(typed);
    else if (key === 'Enter') setInText(!inText);
    else if (inText && /^[ -~]$/.test(key)) write(key.charCodeAt(0));
    else if (!/^[0-9a-f]$/i.test(key)) return false;
    else if (typed !== undefined) write(typed * 16 + parseInt(key, 16));
    else {
      setTyped(parseInt(key, 16));
      moveTo(cursor);
    }
    return true;
  }

  function onKeyDown(event: KeyboardEvent): void {
    const next = moveInGrid(event, cursor, { count: size, columns, pageRows: wholeRows });
    if (next !== undefined) moveTo(next);
    if (next !== undefined || edit(event)) event.preventDefault();
  }

  function onMouse(event: MouseEvent): void {
    const cell = (event.target as Element).closest<HTMLElement>('[data-offset]');
    if (!cell || !window) return;
    const offset = Number(cell.dataset.offset);
    cell.title = describeByte(window, offset);
    if (event.type !== 'mousedown') return;
    setInText(cell.closest('.text') !== null);
    onMove(offset);
  }

  const rowProps = { columns, cursor, typed, matches };
  const rows = Array.from(
    { length: Math.max(0, Math.min(wholeRows + 2, rowCount - topRow)) },
    (_, row) => topRow + row,
  );
  return (
    <div
      ref={scroller}
      class={`hex-grid ${inText ? 'in-text' : 'in-bytes'}`}
      style={{ '--columns': columns }}
      tabIndex={0}
      role="grid"
      aria-label="Memory. Type to edit. Enter switches between hex and text."
      aria-rowcount={rowCount}
      data-vscode-context={JSON.stringify({
        webviewSection: space === 'rom' ? 'fixed' : 'writable',
        preventDefaultContextMenuItems: true,
        space,
        offset: cursor,
      })}
      aria-activedescendant={`${CURSOR_ID}-${cursor}`}
      onScroll={(event) => setTopRow(Math.round(event.currentTarget.scrollTop / ROW_HEIGHT))}
      onKeyDown={onKeyDown}
      onMouseDown={onMouse}
      onMouseOver={onMouse}
      onBlur={() => setTyped(undefined)}
    >
      {window?.size === 0 && <p class="muted empty">This cartridge has no RAM.</p>}
      {window && size > 0 && (
        <div class="extent" style={{ height: px(Math.max(0, rowCount - wholeRows) * ROW_HEIGHT + available.height) }}>
          <div class="viewport" style={{ height: px(available.height) }}>
            <div class="row heading" aria-hidden="true">
              <span class="address">{' '.repeat(addressDigits(size))}</span>
              <span class="bytes">
                {Array.from({ length: columns }, (_, column) => (
                  <span>{hexDigits(column, 2)}</span>
                ))}
              </span>
            </div>
            {rows.map((row) => (
              <HexRow {...rowProps} window={window} start={row * columns} />
            ))}
          </div>
        </div>
      )}
    </div>
  );
}
