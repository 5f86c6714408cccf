import type { ComponentChildren, RefObject, VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { type Beam, BUTTONS, type Status } from '../../src/views/screen-messages';
import { px } from '../common/format';
import { useWindowEvent } from '../common/hooks';
import type { ShownPicture } from './frame-presenter';
import { host } from './host';
import type { SoundState } from './sound-player';

/** A position so far outside the picture that the Light Phaser sees nothing. */
const OFF_SCREEN = -1000;

/** Marks the beam, and dims the part that still shows the previous frame. */
function BeamOverlay({ beam, shown, scale }: { beam: Beam; shown: ShownPicture; scale: number }): VNode | null {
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
  shown: ShownPicture;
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

  // Never takes the focus from the editor. It focuses the canvas only once VS Code has focused this page.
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
    if (status.controller === 'phaser') host.send({ kind: 'pointer', x: OFF_SCREEN, y: OFF_SCREEN });
  }

  return (
    <div class="stage" onClick={() => canvas.current?.focus({ preventScroll: true })}>
      <div class="picture-frame" style={{ width: px(shown.width * scale), height: px(shown.height * scale) }}>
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
