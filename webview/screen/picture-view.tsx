import type { ComponentChildren, RefObject, VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { type Beam, BUTTONS, type Status } from '../../src/views/screen-messages';
import { px } from '../common/format';
import { useWindowEvent } from '../common/hooks';
import type { Shown } from './frame-presenter';
import { host } from './host';
import type { SoundState } from './sound-player';

/** Further from the picture than the Light Phaser sees. */
const AWAY = -1000;

/** Dims what the beam has yet to draw, which is still the frame before, and marks the beam. */
function BeamOverlay({ beam, shown, scale }: { beam: Beam; shown: Shown; scale: number }): VNode | null {
  const x = Math.max(0, Math.min(shown.width, beam.x));
  // Outside these lines the picture is one whole frame.
  if (beam.y < 0 || beam.y >= shown.height) return null;
  const [left, top, line] = [px(x * scale), px(beam.y * scale), px(scale)];
  return (
    <>
      {(beam.y > 0 || x > 0) && (
        <>
          <div class="undrawn" style={{ left, top, height: line }} />
          <div class="undrawn" style={{ left: '0', top: px((beam.y + 1) * scale), bottom: '0' }} />
        </>
      )}
      <div class="beam-line" style={{ top, height: line }} />
      <div class="beam" style={{ left, top: px((beam.y + 0.5) * scale) }} />
    </>
  );
}

interface PictureProps {
  canvas: RefObject<HTMLCanvasElement | null>;
  shown: Shown;
  scale: number;
  status: Status;
  buttons: number;
  sound: SoundState;
  onMouseButtons(buttons: number): void;
  children: ComponentChildren;
}

export function PictureView(props: PictureProps): VNode {
  const { canvas, shown, scale, status } = props;
  const usesMouse = status.controller !== 'pad' && status.running;

  // Never asks for the focus, which a stop may have given to the code: only places it once VS Code has sent it here.
  const placeFocus = (): void => {
    if (document.hasFocus() && document.activeElement === document.body) canvas.current?.focus({ preventScroll: true });
  };
  useLayoutEffect(placeFocus, []);
  useWindowEvent('focus', placeFocus);

  function onPointer(event: PointerEvent): void {
    if (!usesMouse || !canvas.current) return;
    if (event.type === 'pointerdown') canvas.current.setPointerCapture(event.pointerId);
    const box = canvas.current.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top].map((length) => Math.floor(length / scale));
    host.send({ kind: 'pointer', x, y });
    props.onMouseButtons((event.buttons & 1 ? BUTTONS.b1 : 0) | (event.buttons & 2 ? BUTTONS.b2 : 0));
  }

  function onPointerLeave(): void {
    props.onMouseButtons(0);
    if (status.controller === 'phaser') host.send({ kind: 'pointer', x: AWAY, y: AWAY });
  }

  return (
    <div class="stage" onClick={() => canvas.current?.focus({ preventScroll: true })}>
      <div class="tube" style={{ width: px(shown.width * scale), height: px(shown.height * scale) }}>
        <canvas
          ref={canvas}
          class={usesMouse ? `picture ${status.controller}` : 'picture'}
          tabIndex={0}
          role="application"
          aria-label={`${status.name}. While this has the focus, the keys play the game.`}
          data-frames-drawn="0"
          data-sound-underruns="0"
          data-sound-played="0"
          data-sound={props.sound}
          data-buttons={props.buttons}
          onPointerDown={onPointer}
          onPointerMove={onPointer}
          onPointerUp={onPointer}
          onPointerLeave={onPointerLeave}
          onContextMenu={(event) => event.preventDefault()}
        />
        {shown.stop && !status.running && <BeamOverlay beam={shown.stop.beam} shown={shown} scale={scale} />}
        {props.children}
      </div>
    </div>
  );
}
