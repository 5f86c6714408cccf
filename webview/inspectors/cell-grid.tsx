import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { px } from '../common/format';
import { moveInGrid } from '../common/grid-keys';
import { cellsPath, Overlay, type Box } from './drawing';
import { Hover } from './hover';

const PAGE_ROWS = 8;

interface CellGridProps {
  label: string;
  count: number;
  columns: number;
  /** In CSS pixels. */
  cell: { width: number; height: number };
  selected: readonly number[];
  /** On a click, Enter or Space; with `paints`, also for each cell that a drag crosses, and then `continues` is set. */
  onChoose(index: number, continues: boolean): void;
  paints?: boolean;
  /** What the hover says about a cell. */
  describe?(index: number): ComponentChildren;
  /** Draws the cells, filling the grid. */
  children: ComponentChildren;
}

type Point = Pick<Box, 'x' | 'y'>;

/** The cells of a straight line, without its first. A quick drag moves over several between two events. */
function cellsAfter(from: Point, to: Point): Point[] {
  const length = Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y));
  const along = (axis: keyof Point, step: number): number =>
    Math.round(from[axis] + ((to[axis] - from[axis]) * step) / length);
  return Array.from({ length }, (_, index) => ({ x: along('x', index + 1), y: along('y', index + 1) }));
}

/** Cells of one size, with a hover for the one under the mouse or the keyboard's cursor. */
export function CellGrid(props: CellGridProps): VNode {
  const { label, count, columns, cell, selected, onChoose, paints, describe, children } = props;
  const grid = useRef<HTMLDivElement>(null);
  const pen = useRef({ x: 0, y: 0 });
  const [hovered, setHovered] = useState<number>();
  const [cursor, setCursor] = useState(0);
  const [byKeyboard, setByKeyboard] = useState(false);
  const wanted = hovered ?? (byKeyboard ? cursor : undefined);
  const index = wanted === undefined ? undefined : Math.min(wanted, count - 1);
  const rows = Math.ceil(count / columns);
  const boxOf = (at: number): Box => ({
    ...cell,
    x: (at % columns) * cell.width,
    y: Math.floor(at / columns) * cell.height,
  });

  useLayoutEffect(() => {
    const marker = grid.current?.querySelector('.marker');
    if (byKeyboard && hovered === undefined) marker?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [cursor, byKeyboard]);

  function onMouse(event: MouseEvent): void {
    const box = (event.currentTarget as HTMLElement).getBoundingClientRect();
    const column = Math.max(0, Math.min(columns - 1, Math.floor((event.clientX - box.left) / cell.width)));
    const at = Math.min(count - 1, Math.max(0, Math.floor((event.clientY - box.top) / cell.height)) * columns + column);
    setHovered(at);
    if (event.buttons !== 1 || event.type !== 'mousedown' || paints) return;
    setCursor(at);
    onChoose(at, false);
  }

  /** The pointer is captured, so a stroke that leaves the grid is painted up to its edge. */
  function onPaint(event: PointerEvent): void {
    const target = event.currentTarget as HTMLElement;
    const starts = event.type === 'pointerdown';
    if (event.buttons !== 1 || !(starts || target.hasPointerCapture(event.pointerId))) return;
    if (starts) target.setPointerCapture(event.pointerId);
    const box = target.getBoundingClientRect();
    const moves = starts ? [] : (event.getCoalescedEvents?.() ?? []);
    for (const { clientX, clientY } of moves.length > 0 ? moves : [event]) {
      const to = { x: Math.floor((clientX - box.left) / cell.width), y: Math.floor((clientY - box.top) / cell.height) };
      for (const { x, y } of starts ? [to] : cellsAfter(pen.current, to)) {
        if (x < 0 || x >= columns || y < 0 || y >= rows) continue;
        setCursor(y * columns + x);
        onChoose(y * columns + x, !starts);
      }
      pen.current = to;
    }
  }

  function onKeyDown(event: KeyboardEvent): void {
    const at = index ?? Math.min(cursor, count - 1);
    const next = moveInGrid(event, at, { count, columns, pageRows: PAGE_ROWS });
    if (next !== undefined) {
      setHovered(undefined);
      setByKeyboard(true);
      setCursor(next);
    } else if (event.key === 'Enter' || event.key === ' ') onChoose(at, false);
    else return;
    event.preventDefault();
  }

  return (
    <div
      ref={grid}
      class="cell-grid"
      style={{ width: px(columns * cell.width), height: px(rows * cell.height) }}
      tabIndex={0}
      role="application"
      aria-label={`${label}. The arrow keys move, and Enter selects.`}
      onMouseMove={onMouse}
      onMouseDown={onMouse}
      onPointerDown={paints ? onPaint : undefined}
      onPointerMove={paints ? onPaint : undefined}
      onMouseLeave={() => setHovered(undefined)}
      onFocus={() => setByKeyboard(hovered === undefined)}
      onBlur={() => setByKeyboard(false)}
      onKeyDown={onKeyDown}
    >
      {children}
      {selected.length > 0 && (
        <Overlay width={columns} height={rows}>
          <path class="halo" d={cellsPath(selected, columns)} />
          <path class="selected" data-cells={selected.join()} d={cellsPath(selected, columns)} />
        </Overlay>
      )}
      <Hover box={index === undefined ? undefined : boxOf(index)} silent={!byKeyboard}>
        {index !== undefined && describe?.(index)}
      </Hover>
    </div>
  );
}
