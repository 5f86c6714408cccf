import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import * as v from 'valibot';
import type { EventKind, EventsView } from '../../src/views/inspector-messages';
import { hex } from '../../src/base/format';
import { px, tint } from '../common/format';
import { usePersistedState } from '../common/host';
import { Action } from '../common/widgets';
import { useInspection, useInspectorState } from './context';
import { placeText } from './describe';
import { indicesWhere, Overlay, type Box } from './drawing';
import { Details, Hover } from './hover';
import { openPlace } from './origins';
import { Section, Note } from './section';

const EVENTS: Record<EventKind, { name: string; colour: string }> = {
  vram: { name: 'VRAM write', colour: 'charts-blue' },
  cram: { name: 'CRAM write', colour: 'charts-purple' },
  register: { name: 'Register write', colour: 'charts-yellow' },
  address: { name: 'VDP address', colour: 'descriptionForeground' },
  psg: { name: 'PSG write', colour: 'charts-green' },
  fm: { name: 'FM write', colour: 'terminal-ansiCyan' },
  port: { name: 'Port write', colour: 'debugTokenExpression-string' },
  bank: { name: 'Bank switch', colour: 'foreground' },
  'frame interrupt': { name: 'Frame interrupt', colour: 'charts-red' },
  'line interrupt': { name: 'Line interrupt', colour: '#f80' },
  nmi: { name: 'Pause (NMI)', colour: 'terminal-ansiBrightMagenta' },
};
const KINDS = Object.keys(EVENTS) as EventKind[];
const ADDRESS_USES = ['to read VRAM', 'to write VRAM', 'for a register', 'to write CRAM'];
/** How near the mouse must be to an event, in CSS pixels. */
const HOVER_DISTANCE = 12;
const MARKER = { width: 6, height: 6 };

const classOf = (kind: EventKind): string => `event ${kind.replace(' ', '-')}`;

function eventDetails(kind: EventKind, target: number, value: number): Record<string, string> {
  const Value = hex(value, 2);
  if (kind === 'vram' || kind === 'cram') return { Address: hex(target, kind === 'vram' ? 4 : 2), Value };
  if (kind === 'register' || kind === 'fm') return { Register: kind === 'fm' ? hex(target, 2) : String(target), Value };
  if (kind === 'address') return { Address: `${hex(target, 4)} ${ADDRESS_USES[value]}` };
  if (kind === 'bank') return { Slot: String(target), Bank: String(value) };
  return kind === 'psg' || kind === 'port' ? { Port: hex(target, 2), Value } : {};
}

function Chart({ view, hidden }: { view: EventsView; hidden: string[] }): VNode {
  const { scale, line: sampled } = useInspectorState();
  // A place rather than an index, since each sample of a running game renumbers its events.
  const [at, setAt] = useState<{ cycle: number; line: number }>();
  const { lines, cyclesPerLine: width, activeLines, activeCycles, beam } = view;
  const kindOf = (index: number): EventKind => view.kinds[view.kind[index]];
  const timeOf = (index: number): number => view.line[index] * width + view.cycle[index];
  const shown = indicesWhere(view.kind.length, (index) => !hidden.includes(kindOf(index)));

  let current: number | undefined;
  let nearest = HOVER_DISTANCE / scale;
  for (const index of shown) {
    const distance = at ? Math.hypot(view.cycle[index] - at.cycle, view.line[index] - at.line) : Infinity;
    if (distance < nearest) [current, nearest] = [index, distance];
  }

  function onKeyDown(event: KeyboardEvent): void {
    const order = shown.toSorted((a, b) => timeOf(a) - timeOf(b));
    const place = current === undefined ? -1 : order.indexOf(current);
    const line = current === undefined ? -1 : view.line[current];
    const moves: Record<string, number | undefined> = {
      ArrowRight: order[place + 1],
      ArrowLeft: order[place - 1],
      ArrowDown: order.find((index) => view.line[index] > line),
      ArrowUp: order.findLast((index) => view.line[index] < line),
      Home: order[0],
      End: order.at(-1),
    };
    if (event.ctrlKey || event.metaKey || event.altKey || !(event.key in moves || event.key === 'Enter')) return;
    event.preventDefault();
    const next = moves[event.key];
    if (event.key === 'Enter') open();
    else if (next !== undefined) setAt({ cycle: view.cycle[next], line: view.line[next] });
  }

  function open(): void {
    if (current !== undefined) openPlace(view.places[view.place[current]]);
  }

  const corner = (position: number): number => (position + 0.5) * scale - MARKER.width / 2;
  const boxOf = (index: number): Box => ({ ...MARKER, x: corner(view.cycle[index]), y: corner(view.line[index]) });
  const dots = (kind: EventKind): string =>
    shown.map((index) => (kindOf(index) === kind ? `M${view.cycle[index]} ${view.line[index] + 0.5}h1` : '')).join('');
  return (
    <div
      class="cell-grid chart"
      style={{
        width: px(width * scale),
        height: px(lines * scale),
        cursor: current === undefined ? 'default' : 'pointer',
      }}
      tabIndex={0}
      role="application"
      aria-label="Events of one frame, as lines by cycles. The arrow keys move, and Enter opens the source."
      onMouseMove={({ currentTarget, clientX, clientY }) => {
        const box = currentTarget.getBoundingClientRect();
        setAt({ cycle: (clientX - box.left) / scale - 0.5, line: (clientY - box.top) / scale - 0.5 });
      }}
      onMouseLeave={() => setAt(undefined)}
      onBlur={() => setAt(undefined)}
      onClick={open}
      onKeyDown={onKeyDown}
    >
      <Overlay width={width} height={lines}>
        <rect class="active" x={activeCycles.from} width={activeCycles.to - activeCycles.from} height={activeLines} />
        <rect class="blanking" y={activeLines} width={width} height={lines - activeLines} />
        {sampled !== undefined && <path class="sampled" d={`M0 ${sampled + 0.5}h${width}`} />}
        <path class="now" d={`M0 ${beam.line + 0.5}h${beam.cycle}m0-2v4`} />
        {KINDS.map((kind) => (
          <path key={kind} class={classOf(kind)} style={tint(EVENTS[kind].colour)} d={dots(kind)} />
        ))}
      </Overlay>
      <span class="caption muted">Vertical blanking from line {activeLines}</span>
      <Hover box={current === undefined ? undefined : boxOf(current)}>
        {current !== undefined && (
          <Details
            title={EVENTS[kindOf(current)].name}
            details={{
              Beam: `line ${view.line[current]}, cycle ${view.cycle[current]}`,
              ...eventDetails(kindOf(current), view.target[current], view.value[current]),
              Code: placeText(view.places[view.place[current]]),
            }}
          />
        )}
      </Hover>
    </div>
  );
}

export function Events(): VNode {
  const view = useInspection('events');
  const [hidden, setHidden] = usePersistedState('events.hidden', v.array(v.string()), []);
  const toggle = (kind: string): void =>
    setHidden(hidden.includes(kind) ? hidden.filter((it) => it !== kind) : [...hidden, kind]);
  return (
    <Section name="events" actions={view && <Note>{view.kind.length} in the last frame</Note>}>
      {view && <Chart view={view} hidden={hidden} />}
      <div class="legend wrap-row muted">
        {KINDS.map((kind) => (
          <Action
            key={kind}
            label={`Show: ${EVENTS[kind].name}`}
            pressed={!hidden.includes(kind)}
            onClick={() => toggle(kind)}
          >
            <i class={classOf(kind)} style={tint(EVENTS[kind].colour)} /> {EVENTS[kind].name}
          </Action>
        ))}
      </div>
    </Section>
  );
}
