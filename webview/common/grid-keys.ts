export interface Grid {
  count: number;
  columns: number;
  /** How many rows Page Up and Page Down pass. */
  pageRows: number;
}

type Key = Pick<KeyboardEvent, 'key' | 'ctrlKey' | 'metaKey' | 'altKey'>;

/** The cell to which a key moves a grid's cursor, or undefined for any other key. */
export function moveInGrid(event: Key, at: number, { count, columns, pageRows }: Grid): number | undefined {
  const column = at % columns;
  const rows = (down: number): number => {
    const row = Math.floor(at / columns) + down;
    return Math.max(0, Math.min(row, Math.floor((count - 1 - column) / columns))) * columns + column;
  };
  if (event.altKey || count === 0) return undefined;
  if (event.ctrlKey || event.metaKey) return { Home: 0, End: count - 1 }[event.key];
  return {
    ArrowLeft: Math.max(0, at - 1),
    ArrowRight: Math.min(count - 1, at + 1),
    ArrowUp: rows(-1),
    ArrowDown: rows(1),
    PageUp: rows(-pageRows),
    PageDown: rows(pageRows),
    Home: at - column,
    End: Math.min(count - 1, at - column + columns - 1),
  }[event.key];
}
