import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import * as v from 'valibot';
import { tuneTimeText } from '../../src/base/format';
import {
  ChoicesSchema,
  ToMusicPageSchema,
  type Choices,
  type FromMusicPage,
  type MusicPreview,
  type ToMusicPage,
  type Tune,
} from '../../src/views/music-messages';
import { Counts, Findings, IncludeLines } from '../art/frame';
import { connect, usePersistedState } from '../common/host';
import { Action, Icon } from '../common/widgets';
import { Lanes } from './lanes';
import { TunePlayer } from './tune-player';
import './music.css';

const host = connect<ToMusicPage, FromMusicPage>(ToMusicPageSchema);

const HINTS: Record<MusicPreview['state'], string> = {
  stream: 'A stream holds no frame rate, and the ticks change only what you hear.',
  undeclared: 'A sound in mode4.json is converted by every build. For an effect, keep only the channels that it needs.',
  changed: 'These are not the channels or the rate that mode4.json has.',
  declared: 'This sound is in mode4.json, so every build converts it.',
};

interface TransportProps {
  player: TunePlayer;
  tune: Tune;
  choices: Choices;
  onChoose(choices: Choices): void;
}

function Transport({ player, tune, choices, onChoose }: TransportProps): VNode {
  const { isPlaying, frame } = player;
  const [, setTick] = useState(0);
  useEffect(() => {
    if (!isPlaying) return;
    let request = requestAnimationFrame(function draw(time) {
      setTick(time);
      request = requestAnimationFrame(draw);
    });
    return () => cancelAnimationFrame(request);
  }, [isPlaying]);
  return (
    <section>
      <header class="wrap-row transport">
        <button type="button" class="primary" onClick={() => (isPlaying ? player.pause() : player.play())}>
          <Icon name={isPlaying ? 'debug-pause' : 'play'} />
          {isPlaying ? 'Pause' : 'Play'}
        </button>
        <Action label="Stop" icon="debug-stop" onClick={() => player.stopAt(0)} />
        <Action
          label="Repeat"
          icon="sync"
          pressed={player.repeats}
          onClick={() => player.setRepeats(!player.repeats)}
        />
        <span class="time">
          {tuneTimeText(frame / tune.rate)} / {tuneTimeText(tune.frames / tune.rate)}
        </span>
        <select
          aria-label="Frame rate"
          value={choices.rate ?? tune.rate}
          onChange={({ currentTarget }) => onChoose({ ...choices, rate: currentTarget.value === '50' ? 50 : 60 })}
        >
          <option value="60">60 Hz (NTSC)</option>
          <option value="50">50 Hz (PAL)</option>
        </select>
      </header>
      <Lanes
        tune={tune}
        channels={choices.channels ?? tune.channels}
        frame={frame}
        onChannels={(channels) => onChoose({ ...choices, channels })}
        onSeek={(to) => player.seek(to)}
      />
    </section>
  );
}

function MusicView(): VNode {
  const [choices, setChoices] = usePersistedState('choices', ChoicesSchema, {});
  // A tab that comes back with its window stays silent.
  const [hasPlayed, setHasPlayed] = usePersistedState('hasPlayed', v.boolean(), false);
  const [preview, setPreview] = useState<MusicPreview>();
  const [isBusy, setBusy] = useState(true);
  const [, setChanges] = useState(0);
  const [player] = useState(
    () =>
      new TunePlayer(
        (id, piece) => host.send({ kind: 'render', id, piece }),
        () => setChanges((count) => count + 1),
      ),
  );
  useEffect(() => host.send({ kind: 'choose', choices }), [choices]);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== ' ' || (event.target as Element).matches('button, select, [type=checkbox]')) return;
      event.preventDefault();
      if (player.isPlaying) player.pause();
      else player.play();
    };
    window.addEventListener('keydown', onKey);
    return () => window.removeEventListener('keydown', onKey);
  }, [player]);

  host.useMessages((message) => {
    if (message.kind === 'samples') return player.receive(message.id, message.samples);
    if (message.kind === 'declared') return setChoices({});
    setBusy(message.kind === 'converting');
    if (message.kind === 'converting') return;
    const { tune } = message.preview;
    player.setTune(tune);
    if (!preview?.tune) player.setRepeats(tune?.loopFrame !== undefined);
    setPreview(message.preview);
    if (hasPlayed) return;
    setHasPlayed(true);
    player.playIfAllowed();
  });

  return (
    <main class="music" aria-busy={isBusy}>
      {isBusy && <div class="progress" role="progressbar" aria-label="Converting" />}
      {preview && (
        <>
          <h1>{preview.name}</h1>
          {preview.credit && <p class="credit muted">{preview.credit}</p>}
          <Counts counts={preview.counts} />
          <Findings findings={preview.findings} />
        </>
      )}
      {preview?.tune && (
        <>
          <Transport player={player} tune={preview.tune} choices={choices} onChoose={setChoices} />
          <div class="buttons wrap-row">
            {(preview.state === 'undeclared' || preview.state === 'changed') && (
              <button type="button" class="primary secondary" onClick={() => host.send({ kind: 'declare' })}>
                {preview.state === 'changed' ? 'Update' : 'Add to'} mode4.json
              </button>
            )}
            <span class="muted">{HINTS[preview.state]}</span>
          </div>
          <IncludeLines
            lines={preview.includeLines}
            onCopy={() => host.send({ kind: 'copy', text: preview.includeLines })}
          />
        </>
      )}
    </main>
  );
}

host.mount(<MusicView />);
