import type { RefObject, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { PixelView } from '../../src/views/inspector-messages';
import type { Status } from '../../src/views/screen-messages';
import { hex } from '../../src/base/format';
import { useWindowEvent } from '../common/hooks';
import { host } from '../screen/host';
import type { Picked } from './context';
import { capitalised, hexAndDecimal } from './describe';
import type { Box } from './drawing';
import { Details, Hover, boxStyle } from './hover';

/** Over a running game, the hover closes once the mouse has been still this long. */
const HOVER_TIMEOUT_MS = 2000;

type Point = Pick<Box, 'x' | 'y'>;

interface PickerProps {
  canvas: RefObject<HTMLCanvasElement | null>;
  scale: number;
  status: Status;
  /** A button of the game is down. */
  playing: boolean;
  picked: Picked | undefined;
  onPick(picked: Picked): void;
}

function PixelDetails({ pixel }: { pixel: PixelView }): VNode {
  const { x, y, layer, reason, sprite, cell, pattern, colour, rgb } = pixel;
  return (
    <Details
      title={`${capitalised(layer)} at ${x}, ${y}`}
      details={{
        Reason: reason,
        Sprite: sprite?.toString(),
        Cell: cell && `${cell.column}, ${cell.row} (${hex(cell.entry, 4)} at ${hex(cell.address, 4)})`,
        Tile: pattern && hexAndDecimal(pattern.tile, 3),
        Colour: `${colour} (${rgb})`,
      }}
    />
  );
}

/** Explains the pixel under the mouse, and picks the one that is clicked or, while stopped, reached by keyboard. */
export function PixelPicker({ canvas, scale, status, playing, picked, onPick }: PickerProps): VNode {
  const [point, setPoint] = useState<Point>();
  const [pixel, setPixel] = useState<PixelView>();
  const queue = useRef<{ sent?: Point; next?: Point }>({}).current;
  const enabled = !status.running || status.controller === 'pad';

  function askNext(): void {
    [queue.sent, queue.next] = [queue.next, undefined];
    if (queue.sent) host.send({ kind: 'hover', ...queue.sent });
  }
  host.useMessages((message) => {
    if (message.kind !== 'hovered') return;
    setPixel(message.pixel);
    askNext();
  });
  useEffect(() => {
    queue.next = point;
    if (!queue.sent) askNext();
    if (!point || !status.running) return undefined;
    const timer = setTimeout(() => setPoint(undefined), HOVER_TIMEOUT_MS);
    return () => clearTimeout(timer);
  }, [point?.x, point?.y, status]);

  function pointOf({ target, clientX, clientY }: MouseEvent): Point | undefined {
    if (!enabled || !canvas.current || target !== canvas.current) return undefined;
    const box = canvas.current.getBoundingClientRect();
    return { x: Math.floor((clientX - box.left) / scale), y: Math.floor((clientY - box.top) / scale) };
  }
  useWindowEvent('pointermove', (event) => setPoint(pointOf(event)));
  useWindowEvent('pointerout', () => setPoint(undefined));
  useWindowEvent('pointerdown', (event) => {
    const at = pointOf(event);
    // A click that focuses a running game does not also pick a pixel.
    const onlyFocuses = status.running && !(document.hasFocus() && document.activeElement === canvas.current);
    if (at && event.button === 0 && !onlyFocuses) onPick({ kind: 'pixel', ...at });
  });
  // Without Shift the arrows control the pad, so that a frame can be stepped with a direction held.
  useWindowEvent('keydown', ({ target, key, shiftKey }) => {
    if (status.running || !shiftKey || !canvas.current || target !== canvas.current) return;
    const { width, height } = canvas.current;
    const { x, y } = point ?? { x: width >> 1, y: height >> 1 };
    const [right, down] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[key] ?? [];
    if (key === 'Enter') onPick({ kind: 'pixel', x, y });
    if (right !== undefined) setPoint({ x: (x + right + width) % width, y: (y + down + height) % height });
  });

  const box = (at: Point): Box => ({ x: at.x * scale, y: at.y * scale, width: scale, height: scale });
  const shown = point && pixel && !(playing && status.running);
  return (
    <>
      {picked?.kind === 'pixel' && !status.running && <div class="marker picked" style={boxStyle(box(picked))} />}
      <Hover box={shown ? box(point) : undefined}>{shown && <PixelDetails pixel={pixel} />}</Hover>
    </>
  );
}
