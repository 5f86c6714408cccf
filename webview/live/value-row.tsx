import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { type LiveList, type LiveRow, rootOf, type RowOption } from '../../src/views/live-messages';
import { Action, Icon } from '../common/widgets';
import { host } from './host';

export type Field = 'name' | 'value';

/** Whether the row is one of the list's own, rather than a part of one. */
export const isEntry = ({ id }: LiveRow): boolean => id === rootOf(id);

/** Keeps what it began with while the value runs on. `onDone` gets no text if it was cancelled. */
function TextField({ label, initial, onDone }: { label: string; initial: string; onDone(text?: string): void }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const isDone = useRef(false);
  useLayoutEffect(() => {
    input.current!.value = initial;
    input.current!.select();
    input.current!.focus();
  }, []);
  function finish(text?: string): void {
    if (!isDone.current) onDone(text);
    isDone.current = true;
  }
  function onKeyDown({ key }: KeyboardEvent): void {
    if (key !== 'Enter' && key !== 'Escape') return;
    const field = input.current!;
    finish(key === 'Enter' ? field.value.trim() : undefined);
    field.parentElement?.focus();
  }
  return (
    <input
      ref={input}
      type="text"
      aria-label={label}
      spellcheck={false}
      onKeyDown={onKeyDown}
      onBlur={() => finish()}
    />
  );
}

interface RowProps {
  row: LiveRow;
  list: LiveList;
  isCurrent: boolean;
  editing: Field | undefined;
  onToggle(option: RowOption): void;
  onEdit(field: Field): void;
  onEdited(field: Field, typed?: string): void;
  onRemove(): void;
}

function Actions({ row, list, onToggle, onRemove }: RowProps): VNode {
  const { id, expression, isFrozen = false } = row;
  const option = (name: RowOption): { pressed: boolean; onClick(): void } => ({
    pressed: list[name].includes(id),
    onClick: () => onToggle(name),
  });
  const freeze = (): void => host.send({ kind: 'freezeLive', id, expression, isFrozen: !isFrozen });
  return (
    <span class="actions">
      {row.maySign && (
        <Action label="Show as Signed" {...option('signed')}>
          <span class="sign">±</span>
        </Action>
      )}
      {row.isNumber && <Action label="Graph" icon="graph-line" {...option('graphed')} />}
      {(row.isEditable || isFrozen) && <Action label="Freeze" icon="lock" pressed={isFrozen} onClick={freeze} />}
      {row.position && (
        <Action
          label="Draw on Picture"
          icon="target"
          onClick={() => host.send({ kind: 'add', expression: row.position })}
        />
      )}
      {row.shape !== undefined && <Action label="Hide on Picture" icon="eye-closed" {...option('hidden')} />}
      {isEntry(row) && <Action label="Remove" icon="close" onClick={onRemove} />}
    </span>
  );
}

export function ValueRow(props: RowProps): VNode {
  const { row, list, editing, onEdit } = props;
  const { id, name, value, problem, hasChildren } = row;
  const isOpen = list.expanded.includes(id);
  const isLocked = row.isFrozen || (row.holdsFrozen && !isOpen);
  const decimal = /\((-?\d+)\)/.exec(value)?.[1] ?? value;
  const field = editing && (
    <TextField
      label={editing === 'name' ? 'Expression' : `New value of ${row.expression}`}
      initial={editing === 'name' ? id : decimal}
      onDone={(typed) => props.onEdited(editing, typed)}
    />
  );
  return (
    <div
      class="row"
      role="treeitem"
      tabIndex={props.isCurrent ? 0 : -1}
      aria-level={id.split('\n').length}
      aria-expanded={hasChildren ? isOpen : undefined}
      aria-label={[name, value, isLocked && 'frozen', problem].filter((part) => part).join(', ')}
    >
      <span class="twistie" onClick={() => hasChildren && props.onToggle('expanded')}>
        {hasChildren && <Icon name={isOpen ? 'chevron-down' : 'chevron-right'} />}
      </span>
      {row.shape !== undefined && <span class={`swatch shape-${row.shape}`} data-hidden={list.hidden.includes(id)} />}
      {editing !== 'name' && (
        <span
          class="name truncate"
          title={[row.expression, row.type].filter((part) => part).join(': ')}
          onDblClick={() => onEdit('name')}
        >
          {name}
        </span>
      )}
      {field || (
        <>
          <span class="value truncate" title={row.isNumber ? undefined : value} onDblClick={() => onEdit('value')}>
            <span class={row.hasChanged ? 'changed' : undefined}>{value}</span>
          </span>
          {isLocked && <Icon name="lock" />}
          <Actions {...props} />
        </>
      )}
      {problem && <span class={value ? 'problem' : 'problem error'}>{problem}</span>}
    </div>
  );
}
