import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { frameTimeText } from '../../src/base/format';
import type { History } from '../../src/views/inspector-messages';
import { Action } from '../common/widgets';
import { host } from './host';

/** As in screen.css. */
const THUMB_WIDTH = 11;
/** A running game may be past the last frame that this page has received. */
const PRESENT = Number.MAX_SAFE_INTEGER;

interface Scrub {
  frame: number;
  done: boolean;
}

/** The two frames between which the user has selected a clip, in either order. */
type Marks = [number, number];

/** Sends one scrub at a time, so that a drag skips the places it has already passed. */
function useScrubbing(): [wanted: Scrub | undefined, scrub: (frame: number, done: boolean) => void] {
  const [wanted, setWanted] = useState<Scrub>();
  const queue = useRef<{ sent?: Scrub; next?: Scrub }>({}).current;
  const sendNext = (): void => {
    [queue.sent, queue.next] = [queue.next, undefined];
    if (queue.sent) host.send({ kind: 'scrub', ...queue.sent });
  };
  host.useMessages((message) => {
    if (message.kind !== 'scrubbed') return;
    if (queue.sent?.done && !queue.next) setWanted(undefined);
    sendNext();
  });
  const scrub = (frame: number, done: boolean): void => {
    setWanted((queue.next = { frame, done }));
    if (!queue.sent) sendNext();
  };
  return [wanted, scrub];
}

interface TimelineProps {
  running: boolean;
  rewinding: boolean;
}

/** A slider over the recorded history, at the current frame. */
export function Timeline({ running, rewinding }: TimelineProps): VNode {
  const [history, setHistory] = useState<History>({ first: 0, last: 0, frame: 0, past: false, framesPerSecond: 60 });
  const [wanted, scrubTo] = useScrubbing();
  const [marks, setMarks] = useState<Marks>();
  const isSelecting = useRef(false);
  host.useMessages((message) => {
    if (message.kind === 'output' && message.inspections?.history) setHistory(message.inspections.history);
  });

  const { first, last, framesPerSecond } = history;
  const frame = Math.min(wanted?.frame ?? history.frame, last);
  const past = wanted ? frame < last : history.past;
  const played = frame < last ? (frame - first) / (last - first) : 1;
  const scrub = (target: number, done: boolean): void => scrubTo(target < last ? target : PRESENT, done);
  const time = frameTimeText(frame, framesPerSecond);
  const frameAt = (fraction: number): number => first + Math.round(fraction * (last - first));
  const [from, to] = marks ? [Math.max(first, Math.min(...marks)), Math.min(last, Math.max(...marks))] : [0, 0];
  const stretch = from < to ? { from, to } : undefined;
  const placeOf = (at: number): string => (stretch ? `${(100 * (at - first)) / (last - first)}%` : '0%');
  const clipTimes = stretch && ` from ${frameTimeText(from, framesPerSecond)} to ${frameTimeText(to, framesPerSecond)}`;
  // A restart or a rewind has taken the selected frames away.
  if (marks && last < Math.min(...marks)) setMarks(undefined);
  const finish = (): void => {
    if (wanted && !wanted.done) scrub(wanted.frame, true);
  };

  /** The browser's own drag ends when the focus moves, as it does when the first scrub stops the program. */
  function onPointer({ type, currentTarget, pointerId, button, clientX, shiftKey }: PointerEvent): void {
    const bar = currentTarget as HTMLElement;
    if (type === 'pointerdown' && button === 0) bar.setPointerCapture(pointerId);
    if (!bar.hasPointerCapture(pointerId)) return;
    const { left, width } = bar.getBoundingClientRect();
    const fraction = Math.max(0, Math.min(1, (clientX - left - THUMB_WIDTH / 2) / (width - THUMB_WIDTH)));
    const target = frameAt(fraction);
    if (type === 'pointerdown') {
      isSelecting.current = shiftKey;
      setMarks(shiftKey ? [target, target] : undefined);
    } else if (isSelecting.current) setMarks((before) => before && [before[0], target]);
    scrub(target, type === 'pointerup');
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    // As in video editors, I and O mark the in and out points.
    const key = event.key.toLowerCase();
    if (key === 'i') return setMarks([frame, stretch && to > frame ? to : last]);
    if (key === 'o') return setMarks([stretch && from < frame ? from : first, frame]);
    if (key === 'escape') return setMarks(undefined);
    const second = Math.round(framesPerSecond);
    const step = event.shiftKey ? second : 1;
    const target = {
      ArrowLeft: frame - step,
      ArrowDown: frame - step,
      ArrowRight: frame + step,
      ArrowUp: frame + step,
      PageDown: frame - 10 * second,
      PageUp: frame + 10 * second,
      Home: first,
      End: last,
    }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    scrub(Math.max(first, Math.min(last, target)), false);
  }

  return (
    <div class="timeline">
      {/* In the present nothing here changes from frame to frame, so the browser has nothing to repaint. */}
      <input
        type="range"
        aria-label="Timeline"
        aria-valuetext={running ? time : `${time}, frame ${frame} of ${last}`}
        title="Drag to go back in time. To select a clip, drag with Shift held, or press I and O."
        min={0}
        max={1}
        step="any"
        value={played}
        style={{ '--played': `${100 * played}%`, '--clip-from': placeOf(from), '--clip-to': placeOf(to) }}
        onInput={(event) => scrub(frameAt(event.currentTarget.valueAsNumber), false)}
        onMouseDown={(event) => event.preventDefault()}
        onPointerDown={onPointer}
        onPointerMove={onPointer}
        onPointerUp={onPointer}
        onPointerCancel={finish}
        onKeyDown={onKeyDown}
        onKeyUp={finish}
      />
      <span class="time muted">
        {time} / {frameTimeText(last, framesPerSecond)}
      </span>
      <span
        class={past ? 'time-state' : 'time-state present'}
        role="status"
        title={past ? 'The recorded input plays until you press a button or edit something.' : undefined}
      >
        {!past ? 'Present' : rewinding ? 'Rewinding' : running ? 'Replaying' : 'Past'}
      </span>
      <Action label="Go to the Present" icon="arrow-right" disabled={!past} onClick={() => scrub(last, true)} />
      <Action
        label={`Save Clip${clipTimes ?? '...'}`}
        icon="device-camera-video"
        onClick={() => host.send({ kind: 'control', control: 'saveClip', options: stretch })}
      />
    </div>
  );
}
