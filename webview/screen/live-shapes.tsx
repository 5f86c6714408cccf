import type { VNode } from 'preact';
import type { Outline } from '../../src/views/screen-messages';
import { boxesPath } from '../inspectors/drawing';
import './live-shapes.css';

/** A point has no size. It is a cross that leaves its own pixel in sight. */
function pathOf(shape: Outline): string {
  if (shape.style === 'box') return boxesPath([shape]);
  return `M${shape.x + 0.5} ${shape.y + 0.5}m-5 0h4m2 0h4m-5 -5v4m0 2v4`;
}

/** The points and boxes of Live Values, inside an `Overlay`. */
export function LiveShapes({ shapes }: { shapes: Outline[] }): VNode {
  return (
    <>
      {shapes.map((shape, index) => (
        <g key={index} class={`live-shape shape-${shape.colour}`}>
          <path class="halo" d={pathOf(shape)} />
          <path class="line" d={pathOf(shape)} />
        </g>
      ))}
    </>
  );
}
