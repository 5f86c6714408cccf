// The four channels over time, with the loop point and the place that is being played.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { tuneTimeText } from '../../src/base/format';
import type { Lane, Tune } from '../../src/views/music-messages';
import { tint } from '../common/format';

const CHANNELS = [
  { name: 'Tone 0', colour: 'charts-blue' },
  { name: 'Tone 1', colour: 'charts-green' },
  { name: 'Tone 2', colour: 'charts-purple' },
  { name: 'Noise 3', colour: 'charts-yellow' },
];
const HEIGHT = 270;
const LOUDEST = 15;

function LaneView({ lane, isKept }: { lane: Lane; isKept: boolean }): VNode {
  const [loudness, notes] = useMemo(() => {
    const steps = [...lane.levels].map((level, step) => ({ level, step, pitch: lane.pitches[step] }));
    return [
      `M0 ${HEIGHT}${steps.map(({ level }) => `V${HEIGHT * (1 - level / LOUDEST)}h1`).join('')}V${HEIGHT}`,
      steps.map(({ level, step, pitch }) => (level > 0 ? `M${step} ${HEIGHT - 8 - pitch}h1` : '')).join(''),
    ];
  }, [lane]);
  return (
    <svg
      class={isKept ? 'lane' : 'lane dropped'}
      viewBox={`0 0 ${lane.levels.length} ${HEIGHT}`}
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      <path class="loudness" d={loudness} />
      <path class="notes" d={notes} />
    </svg>
  );
}

interface LanesProps {
  tune: Tune;
  /** Those that are ticked. */
  channels: number[];
  frame: number;
  onChannels(channels: number[]): void;
  onSeek(frame: number): void;
}

export function Lanes({ tune, channels, frame, onChannels, onSeek }: LanesProps): VNode {
  const { frames, loopFrame, rate, lanes } = tune;
  const left = (at: number): Record<string, string> => ({ left: `${(100 * at) / frames}%` });
  const toggle = (toggled: number): void =>
    onChannels([...CHANNELS.keys()].filter((channel) => channels.includes(channel) !== (channel === toggled)));
  return (
    <div class="lanes">
      <div role="group" aria-label="Channels">
        {CHANNELS.map(({ name }, channel) => (
          <label key={name} class="tick">
            <input
              type="checkbox"
              checked={channels.includes(channel)}
              disabled={channels.length === 1 && channels[0] === channel}
              onChange={() => toggle(channel)}
            />
            {name}
          </label>
        ))}
      </div>
      <div class="time-axis">
        {CHANNELS.map(({ name, colour }, channel) => (
          <div key={name} style={tint(colour)}>
            <LaneView lane={lanes[channel]} isKept={channels.includes(channel)} />
          </div>
        ))}
        {loopFrame !== undefined && (
          <div class={loopFrame > frames / 2 ? 'loop-point late' : 'loop-point'} style={left(loopFrame)}>
            <span>Loop</span>
          </div>
        )}
        <div class="playhead" style={left(frame)} />
        <input
          type="range"
          aria-label="Position"
          aria-valuetext={tuneTimeText(frame / rate)}
          max={frames - 1}
          value={frame}
          onInput={({ currentTarget }) => onSeek(currentTarget.valueAsNumber)}
          onKeyDown={(event) => {
            // The browser's own step, a frame, is too small to hear.
            const seconds = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
            if (!seconds) return;
            event.preventDefault();
            onSeek(Math.max(0, Math.min(frames - 1, frame + seconds * rate)));
          }}
        />
      </div>
    </div>
  );
}
