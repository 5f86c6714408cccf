import type { VNode } from 'preact';
import type { ChannelView } from '../../src/views/inspector-messages';
import { Action } from '../common/widgets';
import { host } from '../screen/host';
import { useInspection } from './context';
import { ExportButton, Section } from './section';

const MAX_VOLUME = 15;
const MIN_WAVE_AMPLITUDE = 16;

function Channel({ channel, all }: { channel: ChannelView; all: ChannelView[] }): VNode {
  const { id, name, note, instrument, volume, playing, left, right, muted, wave } = channel;
  const solo = all.every((other) => other.muted === (other !== channel));
  // The meter gives the volume, so a quiet wave is enlarged until its shape shows.
  const amplitude = 1.15 * Math.max(MIN_WAVE_AMPLITUDE, ...Array.from(wave, Math.abs));
  const side = left === right ? !left && 'off' : left ? 'left' : 'right';
  return (
    <div class={playing && !muted ? 'channel' : 'channel silent'} role="group" aria-label={name}>
      <div class="about">
        <b>{name}</b> <span class="muted">{[instrument, side].filter(Boolean).join(', ')}</span>
        <br />
        <code>{note}</code>
      </div>
      <div class="level" role="meter" aria-label="Volume" aria-valuemax={MAX_VOLUME} aria-valuenow={volume}>
        <span style={{ height: `${(100 * volume) / MAX_VOLUME}%` }} />
      </div>
      <code class="volume">{volume}</code>
      <svg
        class="wave"
        viewBox={`0 ${-amplitude} ${Math.max(1, wave.length - 1)} ${2 * amplitude}`}
        preserveAspectRatio="none"
        aria-hidden="true"
      >
        <polyline points={Array.from(wave, (value, index) => `${index},${-value}`).join(' ')} />
      </svg>
      <Action
        label={`Mute ${name}`}
        icon="mute"
        pressed={muted}
        onClick={() => host.send({ kind: 'toggleChannel', channel: id })}
      />
      <Action
        label={`Solo ${name}`}
        pressed={solo}
        onClick={() => host.send({ kind: 'muteChannels', mask: solo ? 0 : ~(1 << id) })}
      >
        Solo
      </Action>
    </div>
  );
}

export function Channels(): VNode {
  const channels = useInspection('channels');
  // Most games never switch the FM chip's output on.
  const fmUnused = channels?.every(({ chip, left, right, playing }) => chip !== 'fm' || !(left || right || playing));
  const listed = channels?.filter(({ chip }) => chip !== 'fm' || !fmUnused);
  const actions = [
    <ExportButton key="wav" control="exportWav" label="Export Sound as WAV" text="WAV" />,
    <ExportButton key="vgm" control="exportVgm" label="Export Sound as VGM" text="VGM" />,
  ];
  return (
    <Section name="channels" actions={actions}>
      {listed?.map((channel) => (
        <Channel key={channel.id} channel={channel} all={channels!} />
      ))}
      {listed?.length !== channels?.length && (
        <div class="legend wrap-row muted">The FM channels appear once the game switches FM on.</div>
      )}
    </Section>
  );
}
