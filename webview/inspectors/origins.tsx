import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type {
  ByteOrigin,
  OriginsView,
  Part,
  PartOrigin,
  ProgramPlace,
  Write,
} from '../../src/views/inspector-messages';
import { hex } from '../../src/base/format';
import { Action } from '../common/widgets';
import { host } from '../screen/host';
import { useInspectorState } from './context';
import { capitalised, placeText } from './describe';

export interface Trace {
  origins?: OriginsView;
  /** Shown while there are no origins: the search's progress, or why it failed. */
  status?: string;
}

const PARTS: Record<Part, string> = { pattern: 'Tile', name: 'Map entry', sprite: 'Sprite', colour: 'Colour' };
export const SEARCHING = 'Searching the history…';
const SOURCES = { data: 'Data from', constant: 'Value from', port: 'Read from a port by' };

export function openPlace({ file, line }: ProgramPlace): void {
  if (file !== undefined && line !== undefined) host.send({ kind: 'openSource', file, line });
}

/** A button element cannot break across lines, and would leave the comma after it alone on the next. */
function InlineLink({ title, onOpen, children }: { title: string; onOpen(): void; children?: string }): VNode {
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    onOpen();
  };
  return (
    <span role="button" tabIndex={0} class="link" title={title} onClick={onOpen} onKeyDown={onKeyDown}>
      {children}
    </span>
  );
}

function PlaceLink({ place }: { place: ProgramPlace }): VNode {
  if (place.file === undefined) return <span>{placeText(place)}</span>;
  return (
    <InlineLink title={place.file} onOpen={() => openPlace(place)}>
      {placeText(place)}
    </InlineLink>
  );
}

function AssetLink({ file }: { file: string }): VNode {
  return (
    <>
      <InlineLink title={file} onOpen={() => host.send({ kind: 'openAsset', file })}>
        {file.split(/[\\/]/).at(-1)}
      </InlineLink>
      <span class="muted">, as </span>
    </>
  );
}

function WriteLine({ write, ranges, prefix = '' }: { write: Write; ranges: string[]; prefix?: string }): VNode {
  const { debugging } = useInspectorState();
  const callers = write.callers.slice(0, prefix ? 1 : 3);
  return (
    <div class="write">
      <div>
        {prefix}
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
        <WriteLine write={earlier} ranges={[earlier.range]} prefix="Via " />
      ))}
      {from && (
        <div class="from">
          {SOURCES[from.kind]} {from.kind === 'data' && from.file === undefined && 'ROM '}
          {from.asset !== undefined && <AssetLink file={from.asset} />}
          <PlaceLink place={from} />
          {computed && <span class="muted">, then modified</span>}
        </div>
      )}
    </div>
  );
}

/** A part has its newest write, and perhaps the data of another byte. The summary must show one byte's origin only. */
function representativeByte(part: PartOrigin): Omit<ByteOrigin, 'label'> {
  const originKey = ({ from, via }: Omit<ByteOrigin, 'label'>): string => JSON.stringify([from, via]);
  const alike = part.bytes.filter((byte) => originKey(byte) === originKey(part));
  return alike.find(({ write }) => write?.cycles === part.write?.cycles) ?? alike[0] ?? part;
}

function PartOrigins({ part }: { part: PartOrigin }): VNode {
  // A sprite's Y, X and tile each have their own origin.
  const [open, setOpen] = useState(part.part === 'sprite');
  const several = part.bytes.length > 1;
  return (
    <div class={`part ${part.part}`}>
      <div>
        <strong>{PARTS[part.part]}</strong>
        {several && (
          <button type="button" class="link" aria-expanded={open} onClick={() => setOpen(!open)}>
            {open ? 'show less' : `${part.bytes.length} bytes`}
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
          <Origin origin={representativeByte(part)} ranges={part.ranges} />
        )}
      </div>
    </div>
  );
}

export function Origins({ trace: { origins, status = SEARCHING } }: { trace: Trace }): VNode {
  if (!origins)
    return (
      <p class="muted" role="status">
        {status}
      </p>
    );
  return (
    <div class="origins">
      {origins.parts.map((part) => (
        <PartOrigins key={part.part} part={part} />
      ))}
    </div>
  );
}
