import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { TILE_SIZE, USUAL_TILES, type Preview } from '../../src/views/art-messages';
import { whole } from '../../src/views/profile-messages';
import { Icon } from '../common/widgets';
import { Pixels } from './pixels';

export function Results({ preview: { picture, art, findings } }: { preview: Preview }): VNode {
  const [chosen, setChosen] = useState(0);
  const marked = findings[chosen] ?? findings[0];
  const isPart = picture && picture.shown.width * picture.shown.height < picture.width * picture.height;
  return (
    <>
      <dl class="counts">
        {picture && (
          <Count
            name="Size"
            value={`${picture.width} × ${picture.height}`}
            note={art && `${art.columns} × ${art.rows} cells`}
          />
        )}
        {art && (
          <>
            <Count
              name="Tiles"
              value={whole(art.tileCount)}
              note={`${art.firstTile} to ${art.firstTile + art.tileCount - 1}`}
            />
            <Count name="Colours" value={whole(art.colourCount)} note={`of ${art.palette.length > 16 ? 32 : 16}`} />
            <Count
              name="Video RAM"
              value={`${whole(art.tileCount * TILE_SIZE)} bytes`}
              note={`${Math.ceil((art.tileCount / USUAL_TILES) * 100)}% of ${USUAL_TILES} tiles`}
            />
          </>
        )}
      </dl>
      <div class="findings" aria-live="polite">
        {findings.map((finding, index) => (
          <button
            type="button"
            key={finding.text}
            class={`finding ${finding.severity}`}
            aria-pressed={finding === marked}
            title={finding.at && 'Show in the picture'}
            onClick={() => setChosen(index)}
          >
            <Icon name={finding.severity} />
            <span>{finding.text}</span>
          </button>
        ))}
      </div>
      {picture && (
        <section class="picture">
          <h2>{isPart ? 'A part of the picture, on the console' : 'On the console'}</h2>
          <Pixels bitmap={picture.shown} label="The picture in the console's colours" marked={marked} />
        </section>
      )}
      {art && (
        <>
          <section>
            <h2>Palette</h2>
            <ol class="swatches">
              {art.palette.map(({ value, colour }, number) => (
                <li key={number} title={`Colour ${number}: ${value}, ${colour}`}>
                  <span class="swatch" style={{ background: colour }} />
                  {value}
                </li>
              ))}
            </ol>
          </section>
          <section>
            <h2>{art.sheet.pixels.length < art.tileCount * 64 ? 'The first tiles' : 'Tiles'}</h2>
            <Pixels bitmap={art.sheet} label="The tiles in the order in which they are stored" />
          </section>
        </>
      )}
    </>
  );
}

function Count({ name, value, note }: { name: string; value: string; note?: string }): VNode {
  return (
    <div data-count={name}>
      <dt class="muted">{name}</dt>
      <dd class="value">{value}</dd>
      <dd class="muted">{note}</dd>
    </div>
  );
}
