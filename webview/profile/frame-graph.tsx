import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { percent, whole, type FrameLoad } from '../../src/views/profile-messages';
import { useSize } from '../common/hooks';

const BAR = { min: 2, max: 8 };
/** Of the graph's 100 units, those above the budget's line, where missed frames are marked. */
const HEADROOM = 14;

interface Props {
  frames: FrameLoad[];
  budget: number;
  chosen?: number;
  onChoose(frame: number): void;
}

function describe({ frame, main, interrupts, missed }: FrameLoad, budget: number): string {
  const load = `${whole(main + interrupts)} of ${whole(budget)} cycles, ${percent(main + interrupts, budget)}`;
  return `Frame ${frame}: ${load}${missed ? ', missed' : ''}`;
}

/** Each frame's work against its budget, newest on the right. */
export function FrameGraph({ frames: all, budget, chosen, onChoose }: Props): VNode {
  const element = useRef<HTMLDivElement>(null);
  const { width } = useSize(element);
  const [hovered, setHovered] = useState<number>();
  const step = Math.max(BAR.min, Math.min(BAR.max, width / Math.max(1, all.length)));
  const frames = all.slice(-Math.max(1, Math.floor(width / step)));
  const indexOf = (frame?: number): number => frames.findIndex((each) => each.frame === frame);
  const current = frames[indexOf(hovered)] ?? frames[indexOf(chosen)];
  const heightOf = (cycles: number): number => Math.min(1, cycles / budget) * (100 - HEADROOM);
  const bars = (top: (load: FrameLoad) => number, bottom = 100): string =>
    frames
      .map((load, index) => (top(load) < bottom ? `M${index * step} ${bottom}V${top(load)}h${step}V${bottom}z` : ''))
      .join('');
  const frameAt = ({ clientX }: MouseEvent): number | undefined =>
    frames[Math.floor((clientX - element.current!.getBoundingClientRect().left) / step)]?.frame;

  const onKeyDown = (event: KeyboardEvent): void => {
    const at = current ? indexOf(current.frame) : frames.length;
    const moves: Record<string, number> = {
      ArrowLeft: at - 1,
      ArrowRight: at + 1,
      Home: 0,
      End: frames.length - 1,
      PageUp: frames.findLastIndex(({ missed }, index) => missed && index < at),
      PageDown: frames.findIndex(({ missed }, index) => missed && index > at),
    };
    if (event.key === 'Enter' && current) onChoose(current.frame);
    else if (event.key in moves) setHovered(frames[moves[event.key]]?.frame ?? current?.frame);
    else return;
    event.preventDefault();
  };

  return (
    <section class="frames">
      <div
        ref={element}
        class="frame-graph"
        role="slider"
        tabIndex={0}
        aria-label="Load of each frame. Enter goes back to a frame, and Page Up and Page Down find missed ones."
        aria-valuemin={frames[0]?.frame}
        aria-valuemax={frames.at(-1)?.frame}
        aria-valuenow={current?.frame}
        aria-valuetext={current && describe(current, budget)}
        onKeyDown={onKeyDown}
        onMouseMove={(event) => setHovered(frameAt(event))}
        onMouseLeave={() => setHovered(undefined)}
        onClick={(event) => frameAt(event) !== undefined && onChoose(frameAt(event)!)}
      >
        <svg viewBox={`0 0 ${Math.max(1, width)} 100`} preserveAspectRatio="none" aria-hidden="true">
          <path class="main" d={bars(({ main, interrupts }) => 100 - heightOf(main + interrupts))} />
          <path class="interrupts" d={bars(({ interrupts }) => 100 - heightOf(interrupts))} />
          <path class="missed" d={bars(({ missed }) => (missed ? 0 : 100), HEADROOM)} />
          <path class="budget" d={`M0 ${HEADROOM}H${width}`} />
          {[...new Set([indexOf(chosen), indexOf(hovered)])].map(
            (index) => index >= 0 && <rect key={index} class="cursor" x={index * step} width={step} height={100} />,
          )}
        </svg>
      </div>
      <p class="caption truncate muted">
        {current ? describe(current, budget) : 'The dashed line is one frame. Click a frame to go back to it.'}
      </p>
    </section>
  );
}
