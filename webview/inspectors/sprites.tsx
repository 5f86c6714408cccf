import type { VNode } from 'preact';
import type { SpritesView, SpriteView } from '../../src/views/inspector-messages';
import { hex } from '../../src/base/format';
import { Icon } from '../common/widgets';
import { CellGrid } from './cell-grid';
import { useInspection, useInspectorState } from './context';
import { hexAndDecimal, formatRanges, titleOf } from './describe';
import { blit, Raster } from './drawing';
import { Details } from './hover';
import { Section, Note } from './section';

const SCALE = 2;
const CELL_HEIGHT = 18;
/** Beside each picture, in the sheet's pixels. */
const TEXT_WIDTH = 32;

function drawSprite(view: SpritesView, index: number, out: Uint32Array, stride: number, x: number, y: number): void {
  const alpha = hiddenReason(view.sprites[index]) ? 0x50ffffff : 0xffffffff;
  const colours = view.colours.map((colour, at) => (at === 0 ? 0 : colour & alpha));
  const { width, height } = view;
  blit({ pixels: view.pixels, colours }, index * width * height, out, stride, { x, y, width, height });
}

function hiddenReason(sprite: SpriteView): string | undefined {
  return !sprite.listed ? 'after the end of the list' : !sprite.onScreen ? 'off the screen' : undefined;
}

function SpriteDetails({ view, index }: { view: SpritesView; index: number }): VNode {
  const sprite = view.sprites[index];
  return (
    <Details
      title={titleOf({ kind: 'sprite', sprite: sprite.number })}
      details={{
        X: hexAndDecimal(sprite.x, 2),
        Y: hexAndDecimal(sprite.y, 2),
        Pattern: hexAndDecimal(sprite.pattern, 2),
        Tile: hexAndDecimal(sprite.tile, 3),
        Attributes: sprite.attributes !== undefined && hex(sprite.attributes, 2),
        Hidden: hiddenReason(sprite),
        Dropped: sprite.droppedOn.length > 0 && `on lines ${formatRanges(sprite.droppedOn)}`,
      }}
    />
  );
}

function SpriteSheet({ view }: { view: SpritesView }): VNode {
  const { width, marked, pick } = useInspectorState();
  const cellWidth = view.width + TEXT_WIDTH;
  const columns = Math.max(1, Math.min(8, Math.floor(width / (cellWidth * SCALE))));
  const rows = Math.ceil(view.sprites.length / columns);
  const draw = (out: Uint32Array): void => {
    for (let index = 0; index < view.sprites.length; index++) {
      const y = Math.floor(index / columns) * CELL_HEIGHT + (CELL_HEIGHT - view.height) / 2;
      drawSprite(view, index, out, columns * cellWidth, (index % columns) * cellWidth + 1, y);
    }
  };
  return (
    <CellGrid
      label="Sprites"
      count={view.sprites.length}
      columns={columns}
      cell={{ width: cellWidth * SCALE, height: CELL_HEIGHT * SCALE }}
      selected={marked.sprites}
      onChoose={(sprite) => pick({ kind: 'sprite', sprite })}
      describe={(index) => <SpriteDetails view={view} index={index} />}
    >
      <div class="sprite-cells" style={{ '--columns': columns, '--picture': `${(view.width + 2) * SCALE}px` }}>
        {view.sprites.map((sprite) => (
          <div key={sprite.number} class={sprite.droppedOn.length > 0 ? 'dropped' : hiddenReason(sprite) && 'absent'}>
            <b>{sprite.number}</b>
            {` ${hex(sprite.pattern, 2)}\n${sprite.x},${sprite.y}`}
          </div>
        ))}
      </div>
      <Raster class="sheet over" width={columns * cellWidth} height={rows * CELL_HEIGHT} draw={draw} inputs={[view]} />
    </CellGrid>
  );
}

export function Sprites(): VNode {
  const view = useInspection('sprites');
  const { isWide } = useInspectorState();
  const dropped = view?.sprites.filter(({ droppedOn }) => droppedOn.length > 0) ?? [];
  const lines = formatRanges(dropped.flatMap(({ droppedOn }) => droppedOn));
  const warning = `Over ${view?.perLine} per line: ${formatRanges(dropped.map(({ number }) => number))} dropped on lines ${lines}`;
  const note =
    dropped.length > 0 ? (
      <span class="note truncate warning" title={warning}>
        <Icon name="warning" /> {warning}
      </span>
    ) : (
      view && (
        <Note>
          {view.width}×{view.height}
          {view.zoom > 1 && ', zoomed'}, table at {hex(view.address, 4)}
        </Note>
      )
    );
  return (
    <Section name="sprites" initiallyOpen={isWide} actions={note}>
      {view && <SpriteSheet view={view} />}
    </Section>
  );
}
