import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { InspectorName } from '../../src/adapter/views/inspector-messages';
import { ANSWER_EVERY, BUTTONS, type Status } from '../../src/adapter/views/screen-messages';
import { useSize, useWindowEvent } from '../common/hooks';
import { Icon } from '../common/widgets';
import { Inspectors } from '../inspectors/inspectors';
import { FramePresenter, type Shown } from './frame-presenter';
import { host, type Settings } from './host';
import { KeyHint } from './key-hint';
import { PictureView } from './picture-view';
import { doubleWidth, pictureScale } from './scale';
import { SoundPlayer, type SoundState } from './sound-player';
import { Timeline } from './timeline';
import { Toolbar } from './toolbar';
import { useInput } from './use-input';

/** Beside the picture, both sides together. */
const MARGINS = 8;
const SCROLL_BAR = 20;
/** Kept under the picture for the keys and the start of the inspectors, as long as the picture stays at 2x or more. */
const ROOM_BELOW = 190;

interface SessionProps {
  sampleRate: number;
  status: Status;
  settings: Settings;
}

/** Everything that lasts as long as a debug session. Unmounting it ends its sound and its animation frames. */
export function Session({ sampleRate, status, settings }: SessionProps): VNode {
  const page = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const room = useSize(page);
  const [shown, setShown] = useState<Shown>({ width: 256, height: 192 });
  const [soundState, setSoundState] = useState<SoundState>('off');
  const [inspectors, setInspectors] = useState<InspectorName[]>([]);
  const [pageHidden, setPageHidden] = useState(document.hidden);
  const visible = settings.visible && !pageHidden;
  const audible = !settings.muted && settings.volume > 0;
  const input = useInput(settings.keys, status, visible);

  const presenter = useMemo(() => new FramePresenter(canvas, setShown), []);
  const sound = useMemo(
    () =>
      new SoundPlayer(sampleRate, setSoundState, ({ underruns, played }) => {
        if (canvas.current) Object.assign(canvas.current.dataset, { soundUnderruns: underruns, soundPlayed: played });
      }),
    [],
  );
  useLayoutEffect(
    () => () => {
      presenter.dispose();
      sound.dispose();
    },
    [],
  );

  host.useMessages((message) => {
    if (message.kind !== 'output') return;
    if (message.sound) sound.play(message.sound);
    if (message.picture) presenter.present(message.picture);
    if (message.serial % ANSWER_EVERY === 0) host.send({ kind: 'received', serial: message.serial });
  });
  useLayoutEffect(
    () =>
      host.send({
        kind: 'watchScreen',
        picture: visible,
        sound: audible,
        inspectors: visible ? ['history', ...inspectors] : [],
      }),
    [visible, audible, inspectors.join()],
  );

  const sounding = audible && status.running && status.speed === 1 && !(input.buttons & BUTTONS.rewind);
  useLayoutEffect(() => sound.setVolume(sounding ? settings.volume : 0), [sounding, settings.volume]);
  useWindowEvent('visibilitychange', () => setPageHidden(document.hidden));
  useWindowEvent('pointerup', () => sound.unblock());
  useWindowEvent('keydown', () => sound.unblock());

  useEffect(() => {
    const width = doubleWidth(shown.width, room.ratio) + MARGINS;
    if (visible && room.width > 0 && room.width < width) host.send({ kind: 'cramped', width: width + SCROLL_BAR });
  }, [room.width, room.ratio, shown.width]);

  const scale = pictureScale(shown, { ...room, width: room.width - MARGINS, height: room.height - ROOM_BELOW });
  return (
    <div class="session">
      <Toolbar status={status} muted={settings.muted} stop={shown.stop} focused={input.focused} />
      <div class="page" ref={page} tabIndex={-1}>
        <PictureView
          canvas={canvas}
          shown={shown}
          scale={scale}
          status={status}
          buttons={input.buttons}
          sound={soundState}
          onMouseButtons={input.setMouseButtons}
        >
          {sounding && soundState === 'blocked' && (
            <button type="button" class="primary sound-hint">
              <Icon name="unmute" /> Click for sound
            </button>
          )}
        </PictureView>
        <Timeline
          running={status.running}
          rewinding={(input.buttons & BUTTONS.rewind) !== 0}
          onDragEnd={() => canvas.current?.focus({ preventScroll: true })}
        />
        <KeyHint keys={settings.keys} status={status} held={input.buttons} />
        <Inspectors room={room} onVisible={setInspectors} />
      </div>
    </div>
  );
}
