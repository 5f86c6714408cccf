import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { addTo } from '../../src/base/lists';
import {
  framesIn,
  percent,
  whole,
  IDLE_NAME,
  MAIN_NAME,
  type ProfileNode,
  type ShownProfile,
} from '../../src/views/profile-messages';
import { px } from '../common/format';
import { openRoutine } from './host';

const ROW = 20;
/** A narrower box shows once its caller is zoomed into. */
const MIN_BOX_WIDTH = 0.002;

interface Box {
  node: ProfileNode;
  /** The names from the top down to here, which stay the same from one profile to the next. */
  path: string;
  depth: number;
  left: number;
  width: number;
  kind: string;
}

const kindOf = ({ name }: ProfileNode): string => (name === MAIN_NAME ? 'main' : 'interrupts');

/** Lays out the busy time, widest first. The box at `zoom` and those above it take the whole width. */
function layOut(nodes: ProfileNode[], zoom: string): Box[] {
  const children = new Map<number, number[]>();
  nodes.forEach(({ parent, name }, index) => {
    if (parent >= 0 || name !== IDLE_NAME) addTo(children, parent, index);
  });
  const boxes: Box[] = [];
  const place = (parent: number, above: Omit<Box, 'node'>, total: number): void => {
    const row = (children.get(parent) ?? []).map((index) => ({ index, path: `${above.path}${nodes[index].name}\n` }));
    const leading = row.find(({ path }) => zoom.startsWith(path));
    let { left } = above;
    for (const { index, path } of leading
      ? [leading]
      : row.sort((a, b) => nodes[b.index].total - nodes[a.index].total)) {
      const node = nodes[index];
      const width = leading ? 1 : (above.width * node.total) / total;
      if (width < MIN_BOX_WIDTH) break;
      const box = { node, path, depth: above.depth + 1, left, width, kind: above.kind || kindOf(node) };
      boxes.push(box);
      place(index, box, node.total);
      left += width;
    }
  };
  const work = (children.get(-1) ?? []).reduce((sum, index) => sum + nodes[index].total, 0);
  place(-1, { path: '', depth: -1, left: 0, width: 1, kind: '' }, work);
  return boxes;
}

function describe({ name, self, total, calls, parent }: ProfileNode, profile: ShownProfile): string {
  const each = framesIn(profile) > 1 ? `, ${whole(total / framesIn(profile))} per frame` : '';
  const own = parent < 0 ? '' : `; ${whole(self)} self; called ${calls === 1 ? 'once' : `${whole(calls)} times`}`;
  return `${name}: ${percent(total, profile.cycles)}, ${whole(total)} cycles${each}${own}`;
}

/** Callers above what they call. A click zooms in, and a double click or Ctrl+Enter opens the source. */
export function FlameGraph({ profile }: { profile: ShownProfile }): VNode {
  const [zoom, setZoom] = useState('');
  const [focused, setFocused] = useState('');
  const boxes = layOut(profile.nodes, zoom);
  const current = boxes.find(({ path }) => path === focused) ?? boxes[0];
  const open = ({ node }: Box): void => openRoutine(profile.routines[node.routine]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const row = boxes.filter(({ depth }) => depth === current.depth);
    const moves: Record<string, Box | undefined> = {
      ArrowLeft: row[row.indexOf(current) - 1],
      ArrowRight: row[row.indexOf(current) + 1],
      ArrowUp: boxes.find(({ depth, path }) => depth === current.depth - 1 && current.path.startsWith(path)),
      ArrowDown: boxes.find(({ depth, path }) => depth === current.depth + 1 && path.startsWith(current.path)),
    };
    const siblings = (event.currentTarget as HTMLElement).children;
    if (event.key === 'Escape') setZoom('');
    else if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) open(current);
    else if (event.key in moves) (siblings[boxes.indexOf(moves[event.key] ?? current)] as HTMLElement).focus();
    else return;
    event.preventDefault();
  };

  const height = ROW * (1 + Math.max(0, ...boxes.map(({ depth }) => depth)));
  return (
    <div class="flame" role="group" aria-label="Flame graph" style={{ height: px(height) }} onKeyDown={onKeyDown}>
      {boxes.map((box) => (
        <button
          key={`${box.path}${box.node.routine < 0 ? '' : profile.routines[box.node.routine].line}`}
          type="button"
          class={`box truncate ${box.kind} ${box.depth % 2 ? 'odd' : ''}`}
          style={{ top: px(box.depth * ROW), left: `${100 * box.left}%`, width: `${100 * box.width}%` }}
          tabIndex={box === current ? 0 : -1}
          title={describe(box.node, profile)}
          aria-label={describe(box.node, profile)}
          onFocus={() => setFocused(box.path)}
          onClick={({ detail }) => detail < 2 && setZoom(box.path === zoom ? '' : box.path)}
          onDblClick={() => open(box)}
        >
          <span>{box.node.name}</span>
        </button>
      ))}
    </div>
  );
}
