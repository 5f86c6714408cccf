import { h, type VNode } from 'preact';
import { useCallback, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import * as v from 'valibot';
import { between } from '../../src/base/schema';
import type { InspectorName, TabName } from '../../src/views/inspector-messages';
import type { Status } from '../../src/views/screen-messages';
import { useSize } from '../common/hooks';
import { usePersistedState } from '../common/host';
import { Action, Idle } from '../common/widgets';
import { host } from '../screen/host';
import { wholeScale } from '../screen/scale';
import { Channels } from './channels';
import { type Highlights, type InspectorState, InspectorContext, useInspection } from './context';
import { subjectsOf } from './describe';
import { Events } from './events';
import { NumberField } from './number-field';
import { Palettes } from './palettes';
import { Registers } from './registers';
import { SelectionCard } from './selection-card';
import { Sprites } from './sprites';
import { Tilemap } from './tilemap';
import { Tiles } from './tiles';
import type { SharedSelection } from './use-selection';

const MARGINS = 8;
/** Two columns, each with tiles at twice their size. */
const WIDE = 2 * (512 + MARGINS);
const TILEMAP = { width: 256, height: 224 };
const HEADERS_HEIGHT = 80;
const NARROW = 400;
const MAX_ZOOM = 6;
const LAST_LINE = { ntsc: 261, pal: 312 };
const NO_HIGHLIGHTS: Highlights = { tiles: [], cells: [], sprites: [] };

const SECTIONS = {
  palettes: Palettes,
  tiles: Tiles,
  tilemap: Tilemap,
  sprites: Sprites,
  registers: Registers,
  events: Events,
  channels: Channels,
};
type Column = (keyof typeof SECTIONS)[];
const COLUMNS: Column[] = [
  ['palettes', 'tiles', 'registers', 'events'],
  ['tilemap', 'sprites', 'channels'],
];

interface InspectorsProps {
  status: Status;
  shared: SharedSelection;
  /** In its own tab, the one inspector to show. */
  only?: TabName;
}

export function Inspectors({ status, shared, only }: InspectorsProps): VNode {
  const { picked, line, trace, pick, setLine } = shared;
  const pane = useRef<HTMLDivElement>(null);
  const available = useSize(pane);
  const [visible, setVisibleNames] = useState<InspectorName[]>([]);
  const [palette, setPalette] = usePersistedState('tiles.palette', v.optional(v.picklist([0, 1])), undefined);
  const [zoom, setZoom] = usePersistedState('zoom', between(-MAX_ZOOM, MAX_ZOOM), 0);
  const [outlines, setOutlines] = usePersistedState('outlines', v.boolean(), false);

  // A pixel stands for the sprite or the cell that it is part of.
  const pixel = picked?.kind === 'pixel' ? trace.origins?.pixel : undefined;
  const subject = picked?.kind === 'pixel' ? pixel && subjectsOf(pixel)[0] : picked;
  const latest = useInspection('selection');
  const selection = JSON.stringify(latest?.subject) === JSON.stringify(subject) ? latest : undefined;
  const always: InspectorName[] = only ? ['selection'] : ['history', 'selection'];
  useLayoutEffect(
    () => host.send({ kind: 'watchInspectors', names: [...always, ...visible], subject, outlines }),
    [visible.join(), line, JSON.stringify(subject), outlines],
  );

  const isWide = !only && available.width >= WIDE;
  const width = Math.max(1, Math.floor(available.width / (isWide ? 2 : 1)) - MARGINS);
  // Twice the size, or more where a tab has the height for a whole tilemap.
  const height = Math.max(
    only ? available.height - HEADERS_HEIGHT : 0,
    (TILEMAP.height * Math.ceil(2 * available.ratio)) / available.ratio + 1,
  );
  const fitted = wholeScale(TILEMAP, { ...available, width, height });
  // In whole device pixels, from the size that fits.
  const scale = zoom === 0 ? fitted : Math.max(1, Math.round(fitted * available.ratio) + zoom) / available.ratio;
  const setVisible = useCallback((name: InspectorName, isVisible: boolean) => {
    setVisibleNames((names) => [...names.filter((other) => other !== name), ...(isVisible ? [name] : [])].sort());
  }, []);
  const state = useMemo((): InspectorState => {
    const colour = pixel?.colour ?? (subject?.kind === 'colour' ? subject.colour : undefined);
    const marked = { ...(selection ?? NO_HIGHLIGHTS), colour, ...(pixel?.pattern && { tiles: [pixel.pattern.tile] }) };
    return {
      width,
      scale,
      palette,
      line,
      debugging: status.debugging === true,
      inTab: !!only,
      isWide,
      marked,
      pick,
      setVisible,
    };
  }, [width, isWide, scale, palette, line, selection, pixel, picked, status.debugging]);

  let columns = isWide ? COLUMNS : [Object.keys(SECTIONS) as Column];
  if (only) columns = only === 'selection' ? [] : [[only]];
  // An inspector's tab has the card only for what was picked in it, so that one click does not open several.
  const hasCard = only === 'selection' || (!shared.cardInTab && (!only || shared.isOwn));
  const classes = ['inspectors', available.width < NARROW && 'narrow', only && `only-${only}`];
  const { hidden } = status;
  const layer = (name: 'background' | 'sprites', text: string): VNode => (
    <Action
      label={`Hide ${text}`}
      icon={hidden[name] ? 'eye-closed' : 'eye'}
      pressed={hidden[name]}
      onClick={() => host.send({ kind: 'hideLayers', ...hidden, [name]: !hidden[name] })}
    >
      {text}
    </Action>
  );
  return (
    <div class={classes.filter(Boolean).join(' ')} ref={pane} tabIndex={-1}>
      <InspectorContext.Provider value={state}>
        {only !== 'selection' && (
          <div class="options wrap-row" role="toolbar" aria-label="Inspector options">
            {layer('background', 'Background')}
            {layer('sprites', 'Sprites')}
            {!only && (
              <Action
                label="Outline Sprites"
                icon="primitive-square"
                pressed={outlines}
                onClick={() => setOutlines(!outlines)}
              >
                Outlines
              </Action>
            )}
            <span class="gap" />
            <NumberField
              label="At line"
              value={line}
              max={LAST_LINE[status.region]}
              onChange={setLine}
              empty={{ text: 'now', onChange: () => setLine(undefined) }}
            />
            <Action
              label="Zoom Out"
              icon="zoom-out"
              disabled={scale * available.ratio <= 1 && zoom <= 0}
              onClick={() => setZoom(zoom - 1)}
            />
            <Action label="Zoom In" icon="zoom-in" disabled={zoom >= MAX_ZOOM} onClick={() => setZoom(zoom + 1)} />
          </div>
        )}
        <div class="sections">
          {columns.map((names, index) => (
            <div key={index}>{names.map((name) => h(SECTIONS[name], { key: name, onPalette: setPalette }))}</div>
          ))}
        </div>
        {picked && hasCard && (
          <SelectionCard picked={picked} selection={selection} trace={trace} onTraceAgain={shared.traceAgain} />
        )}
        {!picked && only === 'selection' && (
          <Idle icon="inspect">
            <p>Click a pixel of the picture, or a tile, map cell, sprite or colour.</p>
          </Idle>
        )}
      </InspectorContext.Provider>
    </div>
  );
}
