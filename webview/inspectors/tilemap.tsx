import type { VNode } from 'preact';
import type { TilemapView } from '../../src/views/inspector-messages';
import { hex } from '../../src/base/format';
import { CellGrid } from './cell-grid';
import { useInspection, useInspectorState } from './context';
import { ENTRY, ENTRY_FLAGS, hexAndDecimal, titleOf } from './describe';
import { blit, type Box, boxesPath, cellsPath, indicesWhere, Overlay, Raster, TILE } from './drawing';
import { Details } from './hover';
import { ExportButton, Section, useToggle } from './section';

function CellDetails({ view, index }: { view: TilemapView; index: number }): VNode {
  const entry = view.entries[index];
  const mode4 = view.mode === 'mode4';
  const [column, row] = [index % view.columns, Math.floor(index / view.columns)];
  const stride = view.columns * view.cellWidth;
  const draw = (out: Uint32Array): void =>
    out.forEach((_, at) => {
      const [x, y] = [column * view.cellWidth + (at % view.cellWidth), row * TILE + Math.floor(at / view.cellWidth)];
      out[at] = view.colours[view.pixels[y * stride + x]];
    });
  return (
    <>
      <Raster class="preview" width={view.cellWidth} height={TILE} draw={draw} inputs={[view, index]} />
      <Details
        title={titleOf({ kind: 'cell', column, row })}
        details={{
          VRAM: hex(view.address + index * (mode4 ? 2 : 1), 4),
          Entry: hex(entry, mode4 ? 4 : 2),
          Tile: hexAndDecimal(view.tiles[index], 3),
          Flags: mode4 && ENTRY_FLAGS.flatMap(([name, bit]) => (entry & bit ? name : [])).join(', '),
        }}
      />
    </>
  );
}

/** Dims what the screen did not show. Each band of lines with its own scroll has its own edges. */
function Viewport({ view, width, height }: { view: TilemapView; width: number; height: number }): VNode {
  const wrapped = (box: Box): Box[] =>
    [0, width].flatMap((left) => [0, height].map((up) => ({ ...box, x: box.x - left, y: box.y - up })));
  const edges = (locked: boolean): string =>
    view.viewport
      .filter((band) => band.locked === locked)
      .flatMap(wrapped)
      // The tops and bottoms of bands a line or two high would hide the picture.
      .map((box) =>
        box.height >= TILE ? boxesPath([box]) : `M${box.x} ${box.y}v${box.height}m${box.width} 0v${-box.height}`,
      )
      .join('');
  return (
    <Overlay width={width} height={height}>
      <path class="dimmed" d={boxesPath([{ x: 0, y: 0, width, height }, ...view.viewport.flatMap(wrapped)])} />
      <path class="viewport" d={edges(false)} />
      <path class="viewport locked" d={edges(true)} />
    </Overlay>
  );
}

function Flags({ view, priority, flips }: { view: TilemapView; priority: boolean; flips: boolean }): VNode {
  const { columns, rows, entries } = view;
  const having = (bit: number): number[] => indicesWhere(entries.length, (index) => entries[index] & bit);
  const strokes = (bit: number, shape: string): string =>
    having(bit)
      .map((index) => `M${index % columns} ${Math.floor(index / columns)}${shape}`)
      .join('');
  return (
    <Overlay width={columns} height={rows}>
      {priority && <path class="priority" d={cellsPath(having(ENTRY.priority), columns)} />}
      {flips && <path class="flip" d={strokes(ENTRY.flipX, 'm.15 .5h.7') + strokes(ENTRY.flipY, 'm.5 .15v.7')} />}
    </Overlay>
  );
}

export function Tilemap(): VNode {
  const view = useInspection('tilemap');
  const { scale, marked, pick, isWide } = useInspectorState();
  const [viewport, viewportButton] = useToggle('tilemap.viewport', 'Viewport', 'Show the Viewport', true);
  const [priority, priorityButton] = useToggle('tilemap.priority', 'Priority', 'Tint Cells in Front of Sprites');
  const [flips, flipsButton] = useToggle('tilemap.flips', 'Flips', 'Mark Flipped Cells');
  const mode4 = view?.mode === 'mode4';
  const actions = [
    viewportButton,
    mode4 && [priorityButton, flipsButton],
    <ExportButton key="export" control="exportTilemap" label="Export Tilemap as PNG" />,
  ];
  const [width, height] = view ? [view.columns * view.cellWidth, view.rows * TILE] : [0, 0];
  return (
    <Section name="tilemap" initiallyOpen={isWide} actions={actions}>
      {view && (
        <>
          <CellGrid
            label="Tilemap"
            count={view.entries.length}
            columns={view.columns}
            cell={{ width: view.cellWidth * scale, height: TILE * scale }}
            selected={marked.cells.map(({ column, row }) => row * view.columns + column)}
            onChoose={(index) =>
              pick({ kind: 'cell', column: index % view.columns, row: Math.floor(index / view.columns) })
            }
            describe={(index) => <CellDetails view={view} index={index} />}
          >
            <Raster
              class="sheet"
              width={width}
              height={height}
              draw={(out) => blit(view, 0, out, width, { x: 0, y: 0, width, height })}
              inputs={[view]}
            />
            {viewport && <Viewport view={view} width={width} height={height} />}
            {mode4 && (priority || flips) && <Flags view={view} priority={priority} flips={flips} />}
          </CellGrid>
          <div class="legend wrap-row muted">
            <span>
              {view.columns}×{view.rows} at {hex(view.address, 4)}
            </span>
            {view.lockTop && <span>Top two rows locked</span>}
            {view.lockRight && <span>Right eight columns locked</span>}
          </div>
        </>
      )}
    </Section>
  );
}
