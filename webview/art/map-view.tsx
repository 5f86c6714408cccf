import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import * as v from 'valibot';
import type { Box, Finding, MapPreview } from '../../src/views/art-messages';
import { tint } from '../common/format';
import { useSize } from '../common/hooks';
import { usePersistedState } from '../common/host';
import { Action } from '../common/widgets';
import { ENTRY } from '../inspectors/describe';
import { boxesPath, Raster, TILE } from '../inspectors/drawing';
import { drawTile } from './draw-tile';
import { FindingMark, PREFERRED_HEIGHT } from './pixels';

const SCALES = [0.5, 1, 2, 3, 4, 6];
const PROPERTY_COLOURS = ['red', 'blue', 'green', 'purple', 'orange'].map((name) => `charts-${name}`);
/** In CSS pixels. */
const [LABEL_SIZE, POINT_RADIUS] = [11, 4];

type Cell = Box & { column: number; row: number; metatile: number };

/** The cells that lie in a box of the map's pixels. */
function cellsIn({ columns, rows, cellSize: { width, height }, cells }: MapPreview, box: Box): Cell[] {
  const found: Cell[] = [];
  const [left, right] = [Math.floor(box.x / width), Math.min(columns, Math.ceil((box.x + box.width) / width))];
  const [top, bottom] = [Math.floor(box.y / height), Math.min(rows, Math.ceil((box.y + box.height) / height))];
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) {
      const metatile = cells[row * columns + column];
      found.push({ column, row, metatile, x: column * width, y: row * height, width, height });
    }
  }
  return found;
}

/** Each 8 x 8 part of a cell, with its name-table word. */
const partsOf = ({ metatiles }: MapPreview, { x, y, width, metatile }: Cell): (Box & { entry: number })[] =>
  metatiles[metatile].map((entry, at) => {
    const [across, down] = [(at * TILE) % width, Math.floor((at * TILE) / width) * TILE];
    return { entry, x: x + across, y: y + down, width: TILE, height: TILE };
  });

function describeCell({ properties }: MapPreview, { column, row, metatile }: Cell): string {
  const values = properties.flatMap(({ name, values }) => (values[metatile] ? `${name} ${values[metatile]}` : []));
  return [`Column ${column}, row ${row}: metatile ${metatile}`, ...values].join(', ');
}

function Objects({ objects, view, scale }: { objects: MapPreview['objects']; view: Box; scale: number }): VNode {
  const isInView = ({ x, y, width, height }: Box): boolean =>
    x <= view.x + view.width && x + width >= view.x && y <= view.y + view.height && y + height >= view.y;
  const size = LABEL_SIZE / scale;
  return (
    <g class="objects" font-size={size}>
      {objects.filter(isInView).map((object) => (
        <g class="object">
          {object.width * object.height > 0 ? (
            <path d={boxesPath([object])} />
          ) : (
            <circle cx={object.x} cy={object.y} r={POINT_RADIUS / scale} />
          )}
          <text x={object.x} y={Math.max(size, object.y - (POINT_RADIUS + 2) / scale)}>
            {object.label}
          </text>
        </g>
      ))}
    </g>
  );
}

/** The map as the console draws it. Only the part in view is drawn, so its size does not matter. */
export function MapView({ map, marked }: { map: MapPreview; marked?: Finding }): VNode {
  const [width, height] = [map.columns * map.cellSize.width, map.rows * map.cellSize.height];
  const [zoom, setZoom] = usePersistedState('map.scale', v.optional(v.picklist(SCALES)), undefined);
  const [hidden, setHidden] = usePersistedState('map.hidden', v.array(v.string()), ['priority']);
  const scale = zoom ?? Math.max(1, Math.min(3, Math.floor(PREFERRED_HEIGHT / height)));
  const scroller = useRef<HTMLDivElement>(null);
  const size = useSize(scroller);
  const [scroll, setScroll] = useState({ x: 0, y: 0 });
  const [hovered, setHovered] = useState<Cell>();

  const centreOn = (x: number, y: number): void => {
    const { clientWidth, clientHeight } = scroller.current!;
    scroller.current!.scrollTo(x * scale - clientWidth / 2, y * scale - clientHeight / 2);
  };
  const middle = useRef<[number, number]>(undefined);
  useLayoutEffect(() => middle.current && centreOn(...middle.current), [scale]);
  useLayoutEffect(() => marked?.at && centreOn(marked.at.x, marked.at.y), [marked?.at?.x, marked?.at?.y]);

  const span = (from: number, shown: number, whole: number): [start: number, length: number] => {
    const start = Math.max(0, Math.min(Math.floor(from / scale), whole - 1));
    return [start, Math.min(Math.ceil(shown / scale) + 1, whole - start)];
  };
  const [[x, viewWidth], [y, viewHeight]] = [span(scroll.x, size.width, width), span(scroll.y, size.height, height)];
  const view = { x, y, width: viewWidth, height: viewHeight };
  const cells = cellsIn(map, view);
  const parts = (): ReturnType<typeof partsOf> => cells.flatMap((cell) => partsOf(map, cell));
  const draw = (out: Uint32Array): void => {
    for (const part of parts()) drawTile({ ...view, out }, map.tiles, part.entry, part);
  };

  const hasPriority = map.metatiles.some((entries) => entries.some((entry) => entry & ENTRY.priority));
  const layers = [
    ...map.properties.map(({ name, values }, index) => ({
      id: `property ${name}`,
      name,
      colour: PROPERTY_COLOURS[index % PROPERTY_COLOURS.length],
      boxes: (): Box[] => cells.filter(({ metatile }) => values[metatile]),
    })),
    ...(hasPriority ? ['In front'] : []).map((name) => ({
      id: 'priority',
      name,
      colour: 'charts-yellow',
      boxes: (): Box[] => parts().filter(({ entry }) => entry & ENTRY.priority),
    })),
  ];
  const toggle = (id: string, name: string, colour: string): VNode => (
    <Action
      key={id}
      label={`Show ${name}`}
      pressed={!hidden.includes(id)}
      onClick={() => setHidden(hidden.includes(id) ? hidden.filter((each) => each !== id) : [...hidden, id])}
    >
      <i class="key" style={tint(colour)} /> {name}
    </Action>
  );
  const zoomButton = (label: string, icon: string, step: number): VNode => {
    const next = SCALES[SCALES.indexOf(scale) + step];
    const onClick = (): void => {
      middle.current = [x + viewWidth / 2, y + viewHeight / 2];
      setZoom(next);
    };
    return <Action label={label} icon={icon} disabled={!next} onClick={onClick} />;
  };
  const onPointerMove = (event: PointerEvent): void => {
    const { left, top } = (event.currentTarget as HTMLElement).getBoundingClientRect();
    const pointer = { x: Math.max(0, event.clientX - left) / scale, y: Math.max(0, event.clientY - top) / scale };
    setHovered(cellsIn(map, { ...pointer, width: 1, height: 1 })[0]);
  };
  const inCss = (box: Box): Record<string, string> => ({
    left: `${box.x * scale}px`,
    top: `${box.y * scale}px`,
    width: `${box.width * scale}px`,
    height: `${box.height * scale}px`,
  });

  return (
    <section class="map">
      <header class="wrap-row">
        <h2>On the console</h2>
        {zoomButton('Zoom Out', 'zoom-out', -1)}
        {zoomButton('Zoom In', 'zoom-in', 1)}
        {layers.map(({ id, name, colour }) => toggle(id, name, colour))}
        {map.objects.length > 0 && toggle('objects', 'Objects', 'charts-foreground')}
      </header>
      <div
        class="scroller"
        ref={scroller}
        tabIndex={0}
        onScroll={({ currentTarget: { scrollLeft, scrollTop } }) => setScroll({ x: scrollLeft, y: scrollTop })}
      >
        <div
          class="whole"
          style={inCss({ x: 0, y: 0, width, height })}
          onPointerMove={onPointerMove}
          onPointerLeave={() => setHovered(undefined)}
        >
          <div class="pixels" style={inCss(view)}>
            <Raster
              label="The map in the console's colours"
              width={viewWidth}
              height={viewHeight}
              draw={draw}
              inputs={[map, x, y]}
            />
            <svg viewBox={`${x} ${y} ${viewWidth} ${viewHeight}`} aria-hidden="true">
              {layers
                .filter(({ id }) => !hidden.includes(id))
                .map(({ id, colour, boxes }) => (
                  <path key={id} class="layer" data-layer={id} style={tint(colour)} d={boxesPath(boxes())} />
                ))}
              {!hidden.includes('objects') && <Objects objects={map.objects} view={view} scale={scale} />}
              {marked && <FindingMark finding={marked} scale={scale} />}
            </svg>
          </div>
        </div>
      </div>
      <p class="caption muted">{hovered ? describeCell(map, hovered) : 'Point at a cell for its metatile.'}</p>
    </section>
  );
}
