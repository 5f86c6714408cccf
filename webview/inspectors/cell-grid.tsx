import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { px } from '../common/format';
import { moveInGrid } from '../common/grid-keys';

const PAGE_ROWS = 8;
const HOVER_GAP = 4;

interface CellGridProps {
  label: string;
  count: number;
  columns: number;
  /** In CSS pixels. */
  cell: { width: number; height: number };
  /** What the hover says about a cell. */
  describe(index: number): ComponentChildren;
  /** Draws the cells, filling the grid. */
  children: ComponentChildren;
}

/** Cells of one size, with a hover for the one under the mouse or the keyboard's cursor. */
export function CellGrid({ label, count, columns, cell, describe, children }: CellGridProps): VNode {
  const marker = useRef<HTMLDivElement>(null);
  const hover = useRef<HTMLDivElement>(null);
  const [pointed, setPointed] = useState<number>();
  const [cursor, setCursor] = useState(0);
  const [byKeyboard, setByKeyboard] = useState(false);
  const wanted = pointed ?? (byKeyboard ? cursor : undefined);
  const index = wanted === undefined ? undefined : Math.min(wanted, count - 1);

  useLayoutEffect(() => {
    if (byKeyboard && pointed === undefined) marker.current?.scrollIntoView({ block: 'nearest' });
  }, [cursor, byKeyboard]);
  useLayoutEffect(() => {
    if (marker.current && hover.current) placeBeside(hover.current, marker.current.getBoundingClientRect());
  });

  function onMouseMove(event: MouseEvent): void {
    const box = (event.currentTarget as HTMLElement).getBoundingClientRect();
    const column = Math.floor((event.clientX - box.left) / cell.width);
    const row = Math.floor((event.clientY - box.top) / cell.height);
    setPointed(Math.max(0, row) * columns + Math.max(0, Math.min(columns - 1, column)));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const next = moveInGrid(event, index ?? 0, { count, columns, pageRows: PAGE_ROWS });
    if (next === undefined) return;
    event.preventDefault();
    setPointed(undefined);
    setCursor(next);
  }

  return (
    <div
      class="cell-grid"
      style={{ width: px(columns * cell.width), height: px(Math.ceil(count / columns) * cell.height) }}
      tabIndex={0}
      role="application"
      aria-label={`${label}. Use the arrow keys to inspect.`}
      onMouseMove={onMouseMove}
      onMouseLeave={() => setPointed(undefined)}
      onMouseDown={() => setCursor(index ?? 0)}
      onFocus={() => setByKeyboard(true)}
      onBlur={() => setByKeyboard(false)}
      onKeyDown={onKeyDown}
    >
      {children}
      {index !== undefined && (
        <div
          ref={marker}
          class="marker"
          style={{
            left: px((index % columns) * cell.width),
            top: px(Math.floor(index / columns) * cell.height),
            width: px(cell.width),
            height: px(cell.height),
          }}
        />
      )}
      <div role="status" aria-live={byKeyboard ? 'polite' : 'off'}>
        {index !== undefined && (
          <div ref={hover} class="hover">
            {describe(index)}
          </div>
        )}
      </div>
    </div>
  );
}

/** Above the cell if there is room, else below it, and always inside the panel. */
function placeBeside(hover: HTMLElement, cell: DOMRect): void {
  const { offsetWidth: width, offsetHeight: height } = hover;
  const above = cell.top - height - HOVER_GAP;
  hover.style.top = px(above >= 0 ? above : cell.bottom + HOVER_GAP);
  hover.style.left = px(Math.max(0, Math.min(cell.left, innerWidth - width - HOVER_GAP)));
}

/** The names and values in a hover. */
export function Facts({ title, facts }: { title: string; facts: Record<string, string> }): VNode {
  return (
    <div>
      <strong>{title}</strong>
      <dl>
        {Object.entries(facts).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt> <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
