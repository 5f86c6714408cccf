import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { framesIn, percent, whole, type RoutineCost, type ShownProfile } from '../../src/views/profile-messages';
import { openRoutine } from './host';

const MAX_ROWS = 300;

interface Column {
  title: string;
  hint: string;
  /** NaN where there is no such figure. */
  value(routine: RoutineCost): number;
  /** Also shown as a percentage of all cycles. */
  isShare?: boolean;
}

export function RoutineTable({ profile }: { profile: ShownProfile }): VNode {
  const columns: Column[] = [
    { title: 'Self', hint: 'Cycles in its own instructions', value: ({ self }) => self, isShare: true },
    {
      title: 'Total',
      hint: 'Cycles including callees, excluding interrupts and idle time',
      value: ({ total }) => total,
      isShare: true,
    },
    { title: 'Calls', hint: 'Calls and jumps to it', value: ({ calls }) => calls },
    {
      title: 'Per call',
      hint: 'Total cycles for each call',
      value: ({ total, calls }) => (calls > 0 ? total / calls : NaN),
    },
    { title: 'Per frame', hint: 'Total cycles in an average frame', value: ({ total }) => total / framesIn(profile) },
  ];
  const [order, setOrder] = useState(0);
  const { value } = columns[order];
  const routines = profile.routines.toSorted((a, b) => (value(b) || 0) - (value(a) || 0)).slice(0, MAX_ROWS);
  return (
    <table class="routines">
      <thead>
        <tr>
          <th scope="col">Routine</th>
          {columns.map(({ title, hint }, index) => (
            <th key={title} scope="col" aria-sort={index === order ? 'descending' : undefined}>
              <button type="button" title={hint} onClick={() => setOrder(index)}>
                {title}
              </button>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {routines.map((routine) => (
          <tr key={`${routine.name} ${routine.file} ${routine.line}`}>
            <th scope="row">
              {routine.file === undefined ? (
                routine.name
              ) : (
                <button type="button" class="link" onClick={() => openRoutine(routine)}>
                  {routine.name}
                </button>
              )}
            </th>
            {columns.map((column) => (
              <td key={column.title}>
                {Number.isNaN(column.value(routine)) ? '–' : whole(column.value(routine))}
                {column.isShare && <span class="share muted">{percent(column.value(routine), profile.cycles)}</span>}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
