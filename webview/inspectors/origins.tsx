import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type {
  ByteOrigin,
  OriginsView,
  Part,
  PartOrigin,
  ProgramPlace,
  Write,
} from '../../src/views/inspector-messages';
import { hex } from '../common/format';
import { Action } from '../common/widgets';
import { host } from '../screen/host';
import { type Picked, useShared } from './context';
import { capitalised, placeText } from './describe';

export interface Trace {
  origins?: OriginsView;
  fault?: string;
  /** How far the search has come. */
  share?: number;
}

const PARTS: Record<Part, string> = { pattern: 'Tile', name: 'Map entry', sprite: 'Sprite', colour: 'Colour' };
const SOURCES = { data: 'Data from', constant: 'Value from', port: 'Read from a port by' };

/** Where the picked thing came from, and the function that asks again. */
export function useTrace(picked: Picked | undefined, line: number | undefined): [Trace, () => void] {
  const [trace, setTrace] = useState<Trace>({});
  const id = useRef(0);
  const ask = (): void => {
    setTrace({});
    host.send({ kind: 'trace', id: ++id.current, of: picked, line });
  };
  useLayoutEffect(() => {
    if (picked || id.current > 0) ask();
  }, [picked, line]);
  host.useMessages((message) => {
    if (!('id' in message) || message.id !== id.current) return;
    if (message.kind === 'tracing') setTrace({ share: message.share });
    else setTrace(message.kind === 'traced' ? { origins: message.origins } : { fault: message.reason });
  });
  return [trace, ask];
}

export function openPlace({ file, line }: ProgramPlace): void {
  if (file !== undefined && line !== undefined) host.send({ kind: 'openSource', file, line });
}

function PlaceLink({ place }: { place: ProgramPlace }): VNode {
  if (place.file === undefined) return <span>{placeText(place)}</span>;
  return (
    <button type="button" class="link" title={place.file} onClick={() => openPlace(place)}>
      {placeText(place)}
    </button>
  );
}

function WriteLine({ write, ranges, lead = '' }: { write: Write; ranges: string[]; lead?: string }): VNode {
  const { debugging } = useShared();
  const callers = write.callers.slice(0, lead ? 1 : 3);
  return (
    <div class="write">
      <div>
        {lead}
        <code>{write.target}</code> = <code>{hex(write.value, 2)}</code> by{' '}
        {write.instruction ? <PlaceLink place={write.instruction} /> : 'your edit'}
        {callers.map((caller) => (
          <>
            <span class="muted">{caller.interrupted ? ', interrupting ' : ', called from '}</span>
            <PlaceLink place={caller} />
          </>
        ))}
        <span class="muted">
          , in frame {write.frame}, line {write.scanline}
        </span>
      </div>
      <Action
        label={`Go Back to the Write of ${write.target}`}
        icon="debug-reverse-continue"
        onClick={() => host.send({ kind: 'goBack', cycles: write.cycles })}
      />
      {debugging && (
        <Action
          label={`Break on Write to ${ranges.join(', ')}`}
          icon="debug-breakpoint-data"
          onClick={() => host.send({ kind: 'breakOnWrite', ranges })}
        />
      )}
    </div>
  );
}

function Origin({ origin, ranges }: { origin: Omit<ByteOrigin, 'label'>; ranges?: string[] }): VNode {
  const { write, via, from, computed } = origin;
  if (!write) return <div class="muted">Not written since the history began.</div>;
  return (
    <div>
      <WriteLine write={write} ranges={ranges ?? [write.range]} />
      {via.map((earlier) => (
        <WriteLine write={earlier} ranges={[earlier.range]} lead="Via " />
      ))}
      {from && (
        <div class="from">
          {SOURCES[from.kind]} {from.kind === 'data' && from.file === undefined && 'ROM '}
          <PlaceLink place={from} />
          {computed && <span class="muted">, changed on the way</span>}
        </div>
      )}
    </div>
  );
}

/** A part has its newest write, and perhaps the data of another byte. One line of descent must be one byte's. */
function oneByteOf(part: PartOrigin): Omit<ByteOrigin, 'label'> {
  const descent = ({ from, via }: Omit<ByteOrigin, 'label'>): string => JSON.stringify([from, via]);
  const alike = part.bytes.filter((byte) => descent(byte) === descent(part));
  return alike.find(({ write }) => write?.cycles === part.write?.cycles) ?? alike[0] ?? part;
}

function PartOrigins({ part }: { part: PartOrigin }): VNode {
  // A sprite's Y, X and tile each have a story of their own.
  const [open, setOpen] = useState(part.part === 'sprite');
  const several = part.bytes.length > 1;
  return (
    <div class={`part ${part.part}`}>
      <div>
        <strong>{PARTS[part.part]}</strong>
        {several && (
          <button type="button" class="link" aria-expanded={open} onClick={() => setOpen(!open)}>
            {open ? 'fewer' : `${part.bytes.length} bytes`}
          </button>
        )}
      </div>
      <div>
        {open ? (
          part.bytes.map((byte) => (
            <>
              <em>{capitalised(byte.label)}</em>
              <Origin origin={byte} />
            </>
          ))
        ) : (
          <Origin origin={oneByteOf(part)} ranges={part.ranges} />
        )}
      </div>
    </div>
  );
}

export function Origins({ trace: { origins, fault, share } }: { trace: Trace }): VNode {
  if (fault !== undefined)
    return (
      <p class="muted" role="status">
        {fault}
      </p>
    );
  if (!origins) {
    return (
      <p class="muted" role="status">
        Looking back through the history…{share !== undefined && ` ${Math.round(share * 100)}%`}
      </p>
    );
  }
  return (
    <div class="origins">
      {origins.parts.map((part) => (
        <PartOrigins key={part.part} part={part} />
      ))}
    </div>
  );
}
