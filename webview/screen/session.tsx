import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import * as v from 'valibot';
import { ANSWER_EVERY, BUTTONS, type Outline, type Status } from '../../src/views/screen-messages';
import { useSize, useWindowEvent } from '../common/hooks';
import { usePersistedState } from '../common/host';
import { Icon } from '../common/widgets';
import { Inspectors } from '../inspectors/inspectors';
import { PixelPicker } from '../inspectors/pixel-picker';
import { SpriteOutlines } from '../inspectors/sprite-outlines';
import { useSelection } from '../inspectors/use-selection';
import { FramePresenter, type ShownPicture } from './frame-presenter';
import { host, type Settings } from './host';
import { KeyHint } from './key-hint';
import { PictureView } from './picture-view';
import { arrange, neededWidth } from './scale';
import { SoundPlayer, type SoundState } from './sound-player';
import { Timeline } from './timeline';
import { Toolbar } from './toolbar';
import { useInput } from './use-input';

/** Added to the requested width, because editor groups are not sized exactly. */
const EXTRA_WIDTH = 4;

interface SessionProps {
  sampleRate: number;
  status: Status;
  settings: Settings;
}

/** Everything that lasts as long as a debug session. Unmounting it ends its sound and its animation frames. */
export function Session({ sampleRate, status, settings }: SessionProps): VNode {
  const page = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const available = useSize(page);
  const [shown, setShown] = useState<ShownPicture>({ width: 256, height: 192 });
  const [soundState, setSoundState] = useState<SoundState>('off');
  const selection = useSelection();
  const [wantsInspectors, setWantsInspectors] = usePersistedState('inspectors', v.boolean(), true);
  // A click on the picture must show something, even with the inspectors hidden.
  const withInspectors = wantsInspectors || (selection.picked !== undefined && selection.isOwn && !selection.cardInTab);
  const outlines = useRef<(outlines: Outline[] | undefined) => void>(null);
  const [pageHidden, setPageHidden] = useState(document.hidden);
  const visible = settings.visible && !pageHidden;
  const audible = !settings.muted && settings.volume > 0;
  const input = useInput(settings.keys, status, visible);

  const presenter = useMemo(() => new FramePresenter(canvas, setShown, (boxes) => outlines.current?.(boxes)), []);
  // Memoised, so that a button press does not render the inspectors again.
  const inspectors = useMemo(() => <Inspectors status={status} shared={selection} />, [status, selection]);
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
    if (message.picture) presenter.present(message.picture);
    if (message.sound) sound.play(message.sound);
    if (message.serial % ANSWER_EVERY === 0) host.send({ kind: 'received', serial: message.serial });
  });
  useLayoutEffect(() => host.send({ kind: 'watchScreen', picture: visible, sound: audible }), [visible, audible]);
  useLayoutEffect(() => presenter.noteInput(), [input.buttons]);
  useWindowEvent('pointermove', () => status.controller !== 'pad' && presenter.noteInput());

  const isSoundPlaying = audible && status.running && status.speed === 1 && !(input.buttons & BUTTONS.rewind);
  useLayoutEffect(() => sound.setVolume(isSoundPlaying ? settings.volume : 0), [isSoundPlaying, settings.volume]);
  useWindowEvent('visibilitychange', () => setPageHidden(document.hidden));
  // Not on focus, which also comes back by itself when a quick pick closes.
  useWindowEvent('pointerdown', () => host.send({ kind: 'clicked' }));
  useWindowEvent('pointerup', () => sound.unblock());
  useWindowEvent('keydown', () => sound.unblock());

  const needed = available.width > 0 && visible ? neededWidth(shown, available, withInspectors) : undefined;
  useEffect(() => {
    if (needed !== undefined) host.send({ kind: 'needsWidth', width: needed + EXTRA_WIDTH });
  }, [needed, needed !== undefined && available.width < needed && available.width]);

  const { arrangement, scale } = arrange(shown, available, withInspectors);
  const toggleInspectors = (): void => {
    if (withInspectors && selection.isOwn && !selection.cardInTab) selection.pick(undefined);
    setWantsInspectors(!withInspectors);
  };
  return (
    <div class="session column">
      <Toolbar
        status={status}
        muted={settings.muted}
        stop={shown.stop}
        focused={input.focused}
        withInspectors={withInspectors}
        onToggleInspectors={toggleInspectors}
      />
      <div class="page-area" ref={page}>
        <div class={`page ${arrangement}`} tabIndex={-1}>
          <div class="play">
            <PictureView
              canvas={canvas}
              shown={shown}
              scale={scale}
              status={status}
              buttons={input.buttons}
              sound={soundState}
              onMouseButtons={input.setMouseButtons}
            >
              <SpriteOutlines handle={outlines} shown={shown} />
              <PixelPicker
                canvas={canvas}
                scale={scale}
                status={status}
                playing={input.buttons !== 0}
                picked={selection.picked}
                onPick={selection.pick}
              />
              {isSoundPlaying && soundState === 'blocked' && (
                <button type="button" class="primary sound-hint">
                  <Icon name="unmute" /> Click for sound
                </button>
              )}
            </PictureView>
            <Timeline running={status.running} rewinding={(input.buttons & BUTTONS.rewind) !== 0} />
            <KeyHint settings={settings} status={status} held={input.buttons} />
          </div>
          {inspectors}
        </div>
      </div>
    </div>
  );
}
