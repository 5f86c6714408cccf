import type { VNode } from 'preact';
import { useCallback, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import * as v from 'valibot';
import { between } from '../../src/base/schema';
import type { InspectorName } from '../../src/views/inspector-messages';
import type { Status } from '../../src/views/screen-messages';
import { useSize } from '../common/hooks';
import { usePersistedState } from '../common/host';
import { Action } from '../common/widgets';
import { host } from '../screen/host';
import { pictureScale } from '../screen/scale';
import { Channels } from './channels';
import { type Highlights, type Picked, type InspectorState, InspectorContext, useInspection } from './context';
import { subjectsOf } from './describe';
import { Events } from './events';
import { NumberField } from './number-field';
import { useTrace } from './origins';
import { Palettes } from './palettes';
import { Registers } from './registers';
import { SelectionCard } from './selection-card';
import { Sprites } from './sprites';
import { Tilemap } from './tilemap';
import { Tiles } from './tiles';

const MARGINS = 8;
const MAX_ZOOM = 6;
const LAST_LINE = { ntsc: 261, pal: 312 };
const NO_HIGHLIGHTS: Highlights = { tiles: [], cells: [], sprites: [] };

interface InspectorsProps {
  status: Status;
  picked: Picked | undefined;
  onPick(picked: Picked | undefined): void;
}

export function Inspectors({ status, picked, onPick }: InspectorsProps): VNode {
  const pane = useRef<HTMLDivElement>(null);
  const available = useSize(pane);
  const [visible, setVisibleNames] = useState<InspectorName[]>([]);
  const [line, setLine] = useState<number>();
  const [palette, setPalette] = usePersistedState('tiles.palette', v.optional(v.picklist([0, 1])), undefined);
  const [zoom, setZoom] = usePersistedState('zoom', between(-MAX_ZOOM, MAX_ZOOM), 0);
  const [outlines, setOutlines] = usePersistedState('outlines', v.boolean(), false);
  const [trace, traceAgain] = useTrace(picked, line);

  // A pixel stands for the sprite or the cell that it is part of.
  const pixel = picked?.kind === 'pixel' ? trace.origins?.pixel : undefined;
  const subject = picked?.kind === 'pixel' ? pixel && subjectsOf(pixel)[0] : picked;
  const latest = useInspection('selection');
  const selection = JSON.stringify(latest?.subject) === JSON.stringify(subject) ? latest : undefined;
  useLayoutEffect(
    () => host.send({ kind: 'watchInspectors', names: ['history', 'selection', ...visible], line, subject, outlines }),
    [visible.join(), line, JSON.stringify(subject), outlines],
  );

  const width = Math.max(1, available.width - MARGINS);
  const fitted = pictureScale({ width: 256, height: 1 }, { ...available, width, height: 0 });
  // In whole device pixels, from the size that fits.
  const scale = zoom === 0 ? fitted : Math.max(1, Math.round(fitted * available.ratio) + zoom) / available.ratio;
  const setVisible = useCallback((name: InspectorName, isVisible: boolean) => {
    setVisibleNames((names) => [...names.filter((other) => other !== name), ...(isVisible ? [name] : [])].sort());
  }, []);
  const shared = useMemo((): InspectorState => {
    const colour = pixel?.colour ?? (subject?.kind === 'colour' ? subject.colour : undefined);
    const marked = { ...(selection ?? NO_HIGHLIGHTS), colour, ...(pixel?.pattern && { tiles: [pixel.pattern.tile] }) };
    return { width, scale, palette, line, debugging: status.debugging === true, marked, pick: onPick, setVisible };
  }, [width, scale, palette, line, selection, pixel, picked, status.debugging]);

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
    <div class="inspectors" ref={pane} tabIndex={-1}>
      <InspectorContext.Provider value={shared}>
        <div class="options wrap-row" role="toolbar" aria-label="Inspector options">
          {layer('background', 'Background')}
          {layer('sprites', 'Sprites')}
          <Action
            label="Outline Sprites"
            icon="primitive-square"
            pressed={outlines}
            onClick={() => setOutlines(!outlines)}
          >
            Outlines
          </Action>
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
        <Palettes />
        <Tiles onPalette={setPalette} />
        <Tilemap />
        <Sprites />
        <Registers />
        <Events />
        <Channels />
        {picked && <SelectionCard picked={picked} selection={selection} trace={trace} onTraceAgain={traceAgain} />}
      </InspectorContext.Provider>
    </div>
  );
}
