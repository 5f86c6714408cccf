import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

type Events = WindowEventMap & { visibilitychange: Event };

export function useWindowEvent<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): void {
  const latest = useRef(listener);
  latest.current = listener;
  useLayoutEffect(() => {
    const forward = (event: Event): void => latest.current(event as Events[Name]);
    window.addEventListener(name, forward);
    return () => window.removeEventListener(name, forward);
  }, [name]);
}

export interface Size {
  width: number;
  height: number;
  /** Device pixels per CSS pixel. */
  ratio: number;
}

/** The size of an element, without its scroll bars. */
export function useSize(element: RefObject<HTMLElement | null>): Size {
  const [size, setSize] = useState<Size>({ width: 0, height: 0, ratio: devicePixelRatio });
  const measure = (): void => {
    const { clientWidth: width = 0, clientHeight: height = 0 } = element.current ?? {};
    setSize({ width, height, ratio: devicePixelRatio });
  };
  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    if (element.current) observer.observe(element.current);
    // A move to another display can change the ratio and leave every size as it was.
    const resolution = matchMedia(`(resolution: ${size.ratio}dppx)`);
    resolution.addEventListener('change', measure);
    measure();
    return () => {
      observer.disconnect();
      resolution.removeEventListener('change', measure);
    };
  }, [size.ratio]);
  return size;
}
