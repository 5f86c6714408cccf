import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import * as v from 'valibot';
import { plural } from '../../src/base/format';
import type { Box, SpritePreview } from '../../src/views/art-messages';
import { tint } from '../common/format';
import { useSize } from '../common/hooks';
import { usePersistedState } from '../common/host';
import { Action } from '../common/widgets';
import { boxesPath, Raster, TILE } from '../inspectors/drawing';
import { drawTile } from './draw-tile';

type Animation = SpritePreview['animations'][number];

const [MAX_SCALE, STAGE_HEIGHT, MARGIN] = [8, 256, 4];
const SPRITES_PER_LINE = 8;
/** For the frames of a sheet that gives no times. */
const DEFAULT_TICKS = 8;
/** An animation that does not loop is shown again after this many seconds. */
const REPLAY_PAUSE = 1;

/** A box that holds every frame with its hardware sprites and hit boxes, so that the stage keeps its size. */
function stageOf({ width, height, spriteHeight, frames }: SpritePreview): Box {
  const boxes = frames.flatMap(({ sprites, hitBoxes, origin }) => [
    ...sprites.map(({ x, y }) => ({ x, y, width: TILE, height: spriteHeight })),
    ...hitBoxes,
    { ...origin, width: 0, height: 0 },
  ]);
  let [left, top, right, bottom] = [0, 0, width, height];
  for (const box of boxes) {
    [left, top] = [Math.min(left, box.x), Math.min(top, box.y)];
    [right, bottom] = [Math.max(right, box.x + box.width), Math.max(bottom, box.y + box.height)];
  }
  return { x: left - MARGIN, y: top - MARGIN, width: right - left + 2 * MARGIN, height: bottom - top + 2 * MARGIN };
}

/** The step on show, which moves on by the animation's own times while it plays. */
function useStep({ steps, loops }: Animation, rate: number, isPlaying: boolean): [number, (step: number) => void] {
  const [wanted, setStep] = useState(0);
  const step = wanted < steps.length ? wanted : 0;
  // Each step is timed from when the last one was due, so that late timers do not add up.
  const due = useRef(0);
  useEffect(() => {
    if (!isPlaying || steps.length < 2) return undefined;
    const isLast = step === steps.length - 1;
    const duration = 1000 * (steps[step].ticks / rate + (isLast && !loops ? REPLAY_PAUSE : 0));
    const now = performance.now();
    due.current = (Math.abs(now - due.current) < duration ? due.current : now) + duration;
    const timer = setTimeout(() => setStep(isLast ? 0 : step + 1), due.current - now);
    return () => clearTimeout(timer);
  }, [step, steps.length, steps[step].ticks, isPlaying]);
  return [step, setStep];
}

/** A sprite sheet's animations, drawn from its hardware sprites as the console does. */
export function SpriteView({ sprite }: { sprite: SpritePreview }): VNode {
  const { tiles, spriteHeight, drawnFrames, frames, rate } = sprite;
  const allSteps = Array.from({ length: drawnFrames }, (_, frame) => ({ frame, ticks: DEFAULT_TICKS }));
  const animations = [...sprite.animations, { name: 'All frames', loops: true, steps: allSteps }];
  const [name, setName] = usePersistedState('sprite.animation', v.string(), '');
  const animation = animations.find((each) => each.name === name) ?? animations[0];
  const [isPlaying, setPlaying] = useState(!matchMedia('(prefers-reduced-motion: reduce)').matches);
  const [step, setStep] = useStep(animation, rate, isPlaying);
  const [showsSprites, setShowsSprites] = usePersistedState('sprite.sprites', v.boolean(), true);
  const [showsBoxes, setShowsBoxes] = usePersistedState('sprite.boxes', v.boolean(), true);
  const [isMirrored, setMirrored] = useState(false);
  const canMirror = frames.length > drawnFrames;

  const { frame: drawn, ticks } = animation.steps[step];
  const number = drawn + (isMirrored && canMirror && drawn < drawnFrames ? drawnFrames : 0);
  const { sprites, hitBoxes, origin, spritesPerLine } = frames[number];
  const stage = stageOf(sprite);
  const section = useRef<HTMLElement>(null);
  const fitting = Math.min(useSize(section).width / stage.width, STAGE_HEIGHT / stage.height, MAX_SCALE);
  const scale = Math.max(1, Math.floor(fitting));

  // Where sprites overlap, the first is in front.
  function draw(out: Uint32Array): void {
    for (const { x, y, tile } of sprites.toReversed()) {
      for (let half = 0; half < spriteHeight / TILE; half++) {
        drawTile({ ...stage, out }, tiles, tile + half, { x, y: y + half * TILE }, true);
      }
    }
  }
  const stepBy = (count: number): void => {
    setPlaying(false);
    setStep((step + count + animation.steps.length) % animation.steps.length);
  };
  const toggle = (text: string, colour: string, isOn: boolean, set: (isOn: boolean) => void): VNode => (
    <Action label={`Show ${text}`} pressed={isOn} onClick={() => set(!isOn)}>
      <i class="key" style={tint(colour)} /> {text}
    </Action>
  );
  const hardware = sprites.map(({ x, y }) => ({ x, y, width: TILE, height: spriteHeight }));

  return (
    <section class="sprite" ref={section}>
      <header class="wrap-row">
        <h2>On the console</h2>
        <select
          aria-label="Animation"
          value={animation.name}
          onChange={(event) => {
            setName(event.currentTarget.value);
            setStep(0);
          }}
        >
          {animations.map((each) => (
            <option value={each.name}>{each.name}</option>
          ))}
        </select>
        <Action label="Previous Frame" icon="chevron-left" onClick={() => stepBy(-1)} />
        <Action
          label={isPlaying ? 'Pause' : 'Play'}
          icon={isPlaying ? 'debug-pause' : 'play'}
          onClick={() => setPlaying(!isPlaying)}
        />
        <Action label="Next Frame" icon="chevron-right" onClick={() => stepBy(1)} />
        {canMirror && (
          <Action label="Show Mirrored Frames" pressed={isMirrored} onClick={() => setMirrored(!isMirrored)}>
            Mirrored
          </Action>
        )}
        {toggle('Hardware Sprites', 'charts-blue', showsSprites, setShowsSprites)}
        {frames.some((each) => each.hitBoxes.length > 0) &&
          toggle('Hit Boxes', 'charts-red', showsBoxes, setShowsBoxes)}
      </header>
      <div class="scroller">
        <div class="pixels" style={{ width: `${stage.width * scale}px`, height: `${stage.height * scale}px` }}>
          <Raster
            label="The sprite in the console's colours"
            width={stage.width}
            height={stage.height}
            draw={draw}
            inputs={[sprite, number]}
          />
          <svg viewBox={`${stage.x} ${stage.y} ${stage.width} ${stage.height}`} aria-hidden="true">
            {showsSprites && <path class="outline hardware" style={tint('charts-blue')} d={boxesPath(hardware)} />}
            {showsBoxes && <path class="outline hit-boxes" style={tint('charts-red')} d={boxesPath(hitBoxes)} />}
            <path class="outline" style={tint('charts-foreground')} d={`M${origin.x - 2} ${origin.y}h4m-2 -2v4`} />
          </svg>
        </div>
      </div>
      <p class="caption muted" data-frame={number}>
        Frame {number}
        {animation.steps !== allSteps && ` for ${plural(ticks, 'tick')}`}: {plural(sprites.length, 'hardware sprite')},{' '}
        <span class={spritesPerLine > SPRITES_PER_LINE ? 'too-many' : undefined}>{spritesPerLine} on a line</span>
        {showsBoxes && hitBoxes.map((box) => `; ${box.name} ${box.width} × ${box.height}`)}
      </p>
    </section>
  );
}
