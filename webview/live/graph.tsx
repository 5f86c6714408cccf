import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { host } from './host';

interface GraphProps {
  name: string;
  /** One for each frame from `firstFrame` on. */
  values: Float64Array;
  firstFrame: number;
  /** The one that the game is in. */
  frame: number;
}

const FRAMES_PER_PAGE = 60;

const brief = (value: number): string => (Number.isInteger(value) ? String(value) : value.toPrecision(4));

/** Steps, as a variable holds its value for the whole frame. */
function pathOf(values: Float64Array, heightOf: (value: number) => number): string {
  let path = '';
  values.forEach((value, at) => {
    const before = values[at - 1];
    if (!Number.isFinite(value)) return;
    if (!Number.isFinite(before)) path += `M${at} ${heightOf(value)}`;
    else if (value !== before) path += `V${heightOf(value)}`;
    if (values[at + 1] !== value) path += `H${at + 1}`;
  });
  return path;
}

/** A value over the last seconds. A click, or the arrows and Enter, go back to a frame. */
export function Graph({ name, values, firstFrame, frame }: GraphProps): VNode {
  /** As a share of the width, so that it stays under the mouse while the graph moves. */
  const [pointed, setPointed] = useState<number>();
  const last = values.length - 1;
  const indexAt = (share: number): number => Math.max(0, Math.min(last, Math.floor(share * values.length)));
  const index = pointed === undefined ? frame - firstFrame : indexAt(pointed);
  const known = values.filter(Number.isFinite);
  const [least, most] = [Math.min(...known), Math.max(...known)];
  const heightOf = (value: number): number =>
    most > least ? Math.round((1000 * (most - value)) / (most - least)) : 500;
  const place = `${Number.isFinite(values[index]) ? `${brief(values[index])} in frame` : 'Frame'} ${firstFrame + index}`;
  const goTo = (at: number): void => host.send({ kind: 'goToFrame', frame: firstFrame + at });

  function shareOf({ currentTarget, clientX }: MouseEvent): number {
    const { left, width } = (currentTarget as Element).getBoundingClientRect();
    return (clientX - left) / width;
  }

  function onKeyDown(event: KeyboardEvent): void {
    const steps: Record<string, number | undefined> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      PageDown: -FRAMES_PER_PAGE,
      PageUp: FRAMES_PER_PAGE,
      Home: -last,
      End: last,
    };
    const step = steps[event.key];
    if (step !== undefined) setPointed((Math.max(0, Math.min(last, index + step)) + 0.5) / values.length);
    else if (event.key === 'Enter') goTo(index);
    else return;
    event.preventDefault();
  }

  return (
    <div class="graph">
      <div
        class="plot"
        role="slider"
        tabIndex={0}
        aria-label={`Graph of ${name}. Enter goes back to the frame.`}
        aria-valuemin={firstFrame}
        aria-valuemax={firstFrame + last}
        aria-valuenow={firstFrame + index}
        aria-valuetext={place}
        onPointerMove={(event) => setPointed(shareOf(event))}
        onPointerLeave={() => setPointed(undefined)}
        onBlur={() => setPointed(undefined)}
        onClick={(event) => goTo(indexAt(shareOf(event)))}
        onKeyDown={onKeyDown}
      >
        <svg viewBox={`0 -80 ${values.length} 1160`} preserveAspectRatio="none" aria-hidden="true">
          <path class="curve" d={pathOf(values, heightOf)} />
          {frame < firstFrame + last && <path class="now" d={`M${frame - firstFrame + 0.5} -80v1160`} />}
          {pointed !== undefined && <path class="pointed" d={`M${index + 0.5} -80v1160`} />}
        </svg>
      </div>
      <div class="legend muted">
        <span>{known.length > 0 && [...new Set([least, most])].map(brief).join(' to ')}</span>
        {(pointed !== undefined || index < last) && <span>{place}</span>}
      </div>
    </div>
  );
}
