import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { px } from '../common/format';
import type { Box } from './drawing';

const GAP = 6;

export const boxStyle = ({ x, y, width, height }: Box): Record<string, string> => ({
  left: px(x),
  top: px(y),
  width: px(width),
  height: px(height),
});

interface HoverProps {
  /** What to outline, in CSS pixels. Without it, nothing shows. */
  box: Box | undefined;
  /** Screen readers do not announce it. */
  silent?: boolean;
  children: ComponentChildren;
}

/** Outlines a box and describes it: above it if there is room, else below, and always inside the panel. */
export function Hover({ box, silent, children }: HoverProps): VNode {
  const marker = useRef<HTMLDivElement>(null);
  const hover = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!hover.current || !marker.current) return;
    const { offsetWidth: width, offsetHeight: height, style } = hover.current;
    const { top, bottom, left } = marker.current.getBoundingClientRect();
    const above = top - height - GAP;
    style.top = px(above >= 0 ? above : bottom + GAP);
    style.left = px(Math.max(0, Math.min(left, innerWidth - width - GAP)));
  });
  return (
    <>
      {box && <div ref={marker} class="marker" style={boxStyle(box)} />}
      <div role="status" aria-live={silent ? 'off' : 'polite'}>
        {box && children && (
          <div ref={hover} class="hover">
            {children}
          </div>
        )}
      </div>
    </>
  );
}

type DetailValues = Record<string, string | false | undefined>;

/** The names and values in a hover. Those without a value are left out. */
export function Details({ title, details }: { title: string; details: DetailValues }): VNode {
  return (
    <div>
      <strong>{title}</strong>
      <dl>
        {Object.entries(details).map(
          ([name, value]) =>
            value && (
              <div key={name}>
                <dt class="muted">{name}</dt> <dd>{value}</dd>
              </div>
            ),
        )}
      </dl>
    </div>
  );
}
