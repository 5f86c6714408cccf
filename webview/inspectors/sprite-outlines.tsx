import type { RefObject, VNode } from 'preact';
import { useImperativeHandle, useState } from 'preact/hooks';
import type { Outline } from '../../src/views/screen-messages';
import { LiveShapes } from '../screen/live-shapes';
import { boxesPath, Overlay } from './drawing';

interface OutlinesProps {
  /** Receives the function that shows a picture's outlines, so that nothing else is drawn again at each frame. */
  handle: RefObject<((outlines: Outline[] | undefined) => void) | null>;
  shown: { width: number; height: number };
}

export function SpriteOutlines({ handle, shown }: OutlinesProps): VNode | null {
  const [outlines, setOutlines] = useState<Outline[]>();
  useImperativeHandle(handle, () => setOutlines, []);
  if (!outlines) return null;
  return (
    <Overlay width={shown.width} height={shown.height}>
      <path class="halo thin" d={boxesPath(outlines.filter(({ colour }) => colour === undefined))} />
      {['plain', 'dropped', 'selected'].map((style) => (
        <path
          key={style}
          class={`outline ${style}`}
          d={boxesPath(outlines.filter((outline) => outline.style === style))}
        />
      ))}
      <LiveShapes shapes={outlines.filter(({ colour }) => colour !== undefined)} />
    </Overlay>
  );
}
