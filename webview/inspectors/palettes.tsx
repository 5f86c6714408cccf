import type { VNode } from 'preact';
import type { PalettesView } from '../../src/views/inspector-messages';
import { hex } from '../../src/base/format';
import { cssColour } from '../common/format';
import { CellGrid } from './cell-grid';
import { useInspection, useInspectorState } from './context';
import { hexAndDecimal, formatRanges } from './describe';
import { Details } from './hover';
import { Section, Note } from './section';

const COLUMNS = 16;
const MAX_SWATCH_WIDTH = 32;
const SWATCH_HEIGHT = 16;

/** Red, green and blue. */
export function componentsOf(raw: number, bits: number): number[] {
  return [0, 1, 2].map((part) => (raw >> (part * bits)) & ((1 << bits) - 1));
}

export function Swatches({ colours, changing = [] }: { colours: Uint32Array; changing?: number[] }): VNode {
  return (
    <div class="swatches">
      {Array.from(colours, (colour, index) => (
        <div
          key={index}
          class={changing.includes(index) ? 'changing' : undefined}
          style={{ background: cssColour(colour) }}
        />
      ))}
    </div>
  );
}

function ColourDetails({ view, index }: { view: PalettesView; index: number }): VNode {
  const rgb = cssColour(view.colours[index]);
  const Use = index === view.backdrop && 'Backdrop';
  if (view.raw.length === 0)
    return <Details title={`Fixed colour ${index}`} details={{ Index: hex(index, 1), RGB: rgb, Use }} />;
  const bytes = view.bitsPerComponent / 2;
  const [red, green, blue] = componentsOf(view.raw[index], view.bitsPerComponent);
  const changes = view.changes.filter((change) => change.index === index);
  return (
    <Details
      title={`${index < COLUMNS ? 'Background' : 'Sprite'} colour ${index % COLUMNS}`}
      details={{
        Index: hexAndDecimal(index, 2),
        CRAM: hex(index * bytes, 2),
        Value: `${hex(view.raw[index], bytes * 2)} (R${red} G${green} B${blue})`,
        RGB: rgb,
        Use,
        Changes: changes
          .map(({ line, raw }) => `${hex(raw, bytes * 2)} on line ${line}`)
          .join(changes.length > 4 ? ', ' : '\n'),
      }}
    />
  );
}

export function Palettes(): VNode {
  const view = useInspection('palettes');
  const { width, marked, pick } = useInspectorState();
  const midFrame = view?.changes.filter(({ blanking }) => !blanking) ?? [];
  const note =
    midFrame.length > 0 &&
    `Changed on line${midFrame.length > 1 ? 's' : ''} ${formatRanges(midFrame.map(({ line }) => line))}`;
  return (
    <Section name="palettes" initiallyOpen actions={note && <Note title={note}>{note}</Note>}>
      {view && (
        <CellGrid
          label="Palettes"
          count={view.raw.length || COLUMNS}
          columns={COLUMNS}
          cell={{ width: Math.max(1, Math.min(MAX_SWATCH_WIDTH, Math.floor(width / COLUMNS))), height: SWATCH_HEIGHT }}
          selected={marked.colour === undefined ? [] : [marked.colour]}
          onChoose={(colour) => pick({ kind: 'colour', colour })}
          describe={(index) => (
            <>
              <div class="preview" style={{ background: cssColour(view.colours[index]) }} />
              <ColourDetails view={view} index={index} />
            </>
          )}
        >
          <Swatches
            colours={view.colours.subarray(0, view.raw.length || COLUMNS)}
            changing={midFrame.map(({ index }) => index)}
          />
        </CellGrid>
      )}
    </Section>
  );
}
