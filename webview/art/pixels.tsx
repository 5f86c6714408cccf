import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Bitmap, Finding } from '../../src/views/art-messages';
import { useSize } from '../common/hooks';
import { boxesPath, Raster, TILE } from '../inspectors/drawing';

const MAX_SCALE = 6;
export const PREFERRED_HEIGHT = 420;
/** In CSS pixels. */
const RING_RADIUS = 11;

/** A finding's cells outlined and its first place ringed, for an `svg` whose unit is a pixel of the source. */
export function FindingMark({ finding: { severity, at, cells }, scale }: { finding: Finding; scale: number }): VNode {
  return (
    <g class={`mark ${severity}`}>
      <path d={boxesPath(cells.map((corner) => ({ ...corner, width: TILE, height: TILE })))} />
      {at &&
        ['halo', 'ring'].map((kind) => (
          <circle key={kind} class={kind} cx={at.x + 0.5} cy={at.y + 0.5} r={RING_RADIUS / scale} />
        ))}
    </g>
  );
}

/** A bitmap at the largest whole scale that fits. */
export function Pixels({ bitmap, label, marked }: { bitmap: Bitmap; label: string; marked?: Finding }): VNode {
  const { corner, width, height, pixels } = bitmap;
  const container = useRef<HTMLDivElement>(null);
  const fitting = Math.min(useSize(container).width / width, PREFERRED_HEIGHT / height, MAX_SCALE);
  const scale = Math.max(1, Math.floor(fitting));
  const place = marked?.at && { x: marked.at.x - corner.x + 0.5, y: marked.at.y - corner.y + 0.5 };

  useLayoutEffect(() => {
    const view = container.current!;
    if (place) view.scrollTo(place.x * scale - view.clientWidth / 2, place.y * scale - view.clientHeight / 2);
  }, [place?.x, place?.y, scale]);

  return (
    <div class="scroller" ref={container}>
      <div class="pixels" style={{ width: `${width * scale}px`, height: `${height * scale}px` }}>
        <Raster label={label} width={width} height={height} draw={(out) => out.set(pixels)} inputs={[bitmap]} />
        {marked && (
          <svg viewBox={`${corner.x} ${corner.y} ${width} ${height}`} aria-hidden="true">
            <FindingMark finding={marked} scale={scale} />
          </svg>
        )}
      </div>
    </div>
  );
}
