import type { ComponentChildren, RefObject, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { px } from '../common/format';

const GAP = 6;

interface HoverProps {
  /** The element that it describes. */
  anchor: RefObject<Element | null>;
  children: ComponentChildren;
}

/** Above its anchor if there is room, else below, and always inside the panel. */
export function Hover({ anchor, children }: HoverProps): VNode {
  const hover = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!hover.current || !anchor.current) return;
    const { offsetWidth: width, offsetHeight: height, style } = hover.current;
    const box = anchor.current.getBoundingClientRect();
    const above = box.top - height - GAP;
    style.top = px(above >= 0 ? above : box.bottom + GAP);
    style.left = px(Math.max(0, Math.min(box.left, innerWidth - width - GAP)));
  });
  return (
    <div ref={hover} class="hover">
      {children}
    </div>
  );
}

/** The names and values in a hover. Those without a value are left out. */
export function Details({
  title,
  details,
}: {
  title: string;
  details: Record<string, string | false | undefined>;
}): VNode {
  return (
    <div>
      <strong>{title}</strong>
      <dl>
        {Object.entries(details).map(
          ([name, value]) =>
            value && (
              <div key={name}>
                <dt>{name}</dt> <dd>{value}</dd>
              </div>
            ),
        )}
      </dl>
    </div>
  );
}
