/** The argument of `vscode.setEditorLayout`. `vscode.getEditorLayout` gives the sizes in pixels. */
export interface EditorLayout {
  orientation: number;
  groups: LayoutGroup[];
}

interface LayoutGroup {
  size?: number;
  groups?: LayoutGroup[];
}

export const SIDE_BY_SIDE = 0;
/** In pixels. No other column is made narrower than this. */
const MIN_CODE_WIDTH = 300;
/** Twice the console's width, with margins and a scroll bar. The webview asks for more if it needs it. */
const SCREEN_WIDTH = 540;
/** Three times, with the inspectors beside it, where that leaves each other column this much. */
const LARGE = { screen: 1340, code: 800 };

const countLeaves = (group: LayoutGroup): number =>
  group.groups?.reduce((sum, inner) => sum + countLeaves(inner), 0) ?? 1;
export const totalWidth = (layout: EditorLayout): number =>
  layout.groups.reduce((sum, group) => sum + (group.size ?? 0), 0);

/** The least width of a new screen's group. */
export const defaultWidth = (layout: EditorLayout): number =>
  totalWidth(layout) - LARGE.screen >= LARGE.code * (layout.groups.length - 1) ? LARGE.screen : SCREEN_WIDTH;

/** The outermost column that holds a view column (counted from 1), unless the layout is one of rows. */
function outerColumn(layout: EditorLayout, viewColumn: number): LayoutGroup | undefined {
  if (layout.orientation !== SIDE_BY_SIDE) return undefined;
  let passed = 0;
  return layout.groups.find((group) => (passed += countLeaves(group)) >= viewColumn);
}

/** A view column's part of the whole width. It changes when the user drags a sash, but not with the window. */
export function shareOf(layout: EditorLayout, viewColumn: number): number {
  return (outerColumn(layout, viewColumn)?.size ?? 0) / totalWidth(layout);
}

/**
 * The layout with one column as wide as the largest of `widths` that leaves the others room. Undefined if there is no
 * such width, or the column has it already.
 */
export function resized(layout: EditorLayout, viewColumn: number, widths: number[]): EditorLayout | undefined {
  const column = outerColumn(layout, viewColumn);
  const total = totalWidth(layout);
  const width = Math.max(0, ...widths.filter((one) => total - one >= MIN_CODE_WIDTH * (layout.groups.length - 1)));
  if (column?.size === undefined || layout.groups.length < 2) return undefined;
  if (width === 0 || Math.abs(column.size - width) < 1) return undefined;
  const factor = (total - width) / (total - column.size);
  const groups = layout.groups.map((group) => ({
    ...group,
    size: group === column ? width : Math.round((group.size ?? 0) * factor),
  }));
  return { ...layout, groups };
}
