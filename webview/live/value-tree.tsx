import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { type LiveList, type LiveRow, type LiveSample, type RowOption } from '../../src/views/live-messages';
import { Graph } from './graph';
import { host } from './host';
import { type Field, isEntry, ValueRow } from './value-row';

interface TreeProps {
  rows: LiveRow[];
  graphs: LiveSample['graphs'];
  list: LiveList;
}

/** The rows, with the keys of VS Code's own trees. */
export function ValueTree({ rows, graphs, list }: TreeProps): VNode {
  const tree = useRef<HTMLDivElement>(null);
  const [chosen, setChosen] = useState<string>();
  const [editing, setEditing] = useState<{ id: string; field: Field }>();
  const current = Math.max(
    0,
    rows.findIndex(({ id }) => id === chosen),
  );
  const focus = (index: number): void => tree.current?.querySelectorAll<HTMLElement>('[role=treeitem]')[index]?.focus();

  function toggle(option: RowOption, id: string): void {
    host.send({ kind: 'setOption', option, id, isOn: !list[option].includes(id) });
  }

  function edit(row: LiveRow, field: Field): void {
    if (field === 'name' ? isEntry(row) : row.isEditable) setEditing({ id: row.id, field });
  }

  function finishEditing(row: LiveRow, field: Field, typed?: string): void {
    setEditing(undefined);
    if (!typed) return;
    if (field === 'name') host.send({ kind: 'replace', expression: row.id, replacement: typed });
    else host.send({ kind: 'editLive', expression: row.expression, value: typed });
  }

  function remove(row: LiveRow): void {
    if (!isEntry(row)) return;
    const next = rows.findIndex((other, index) => index > current && isEntry(other));
    focus(next < 0 ? current - 1 : next);
    host.send({ kind: 'replace', expression: row.id });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if ((event.target as Element).role !== 'treeitem' || event.ctrlKey || event.metaKey || event.altKey) return;
    const row = rows[current];
    const isOpen = row.hasChildren && list.expanded.includes(row.id);
    const parent = rows.findIndex(({ id }) => id === row.id.replace(/\n.*$/, ''));
    const actions: Record<string, (() => void) | undefined> = {
      ArrowDown: () => focus(current + 1),
      ArrowUp: () => focus(current - 1),
      Home: () => focus(0),
      End: () => focus(rows.length - 1),
      ArrowRight: () => row.hasChildren && (isOpen ? focus(current + 1) : toggle('expanded', row.id)),
      ArrowLeft: () => (isOpen ? toggle('expanded', row.id) : focus(parent)),
      Enter: () => edit(row, row.isEditable ? 'value' : 'name'),
      F2: () => edit(row, 'name'),
      Delete: () => remove(row),
    };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]?.();
  }

  return (
    <div ref={tree} class="values" role="tree" aria-label="Live values" onKeyDown={onKeyDown}>
      {rows.map((row, index) => (
        <div
          key={row.id}
          class="entry"
          role="none"
          style={{ '--depth': row.id.split('\n').length - 1 }}
          onFocusIn={() => setChosen(row.id)}
        >
          <ValueRow
            row={row}
            list={list}
            isCurrent={index === current}
            editing={editing?.id === row.id ? editing.field : undefined}
            onToggle={(option) => toggle(option, row.id)}
            onEdit={(field) => edit(row, field)}
            onEdited={(field, typed) => finishEditing(row, field, typed)}
            onRemove={() => remove(row)}
          />
          {row.graph && graphs && <Graph name={row.expression} values={row.graph} {...graphs} />}
        </div>
      ))}
    </div>
  );
}
