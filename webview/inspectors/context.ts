import { inflateSync } from 'fflate';
import { createContext } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Inspections, InspectorName, Selection, Subject } from '../../src/views/inspector-messages';
import { host } from '../screen/host';

/** What the user clicked: something in an inspector, or a pixel of the picture. */
export type Picked = Subject | { kind: 'pixel'; x: number; y: number };

/** What every inspector shows as selected. */
export interface Marked extends Pick<Selection, 'tiles' | 'cells' | 'sprites'> {
  colour?: number;
}

export interface Shared {
  /** CSS pixels. */
  width: number;
  /** CSS pixels to one of an image that is 256 wide. */
  scale: number;
  /** 0 for the background's, 1 for the sprites'. */
  palette: 0 | 1;
  line: number | undefined;
  /** Whether a breakpoint would stop this game. */
  debugging: boolean;
  marked: Marked;
  pick(picked: Picked | undefined): void;
  setVisible(name: InspectorName, visible: boolean): void;
}

export const SharedContext = createContext<Shared | undefined>(undefined);
export const useShared = (): Shared => useContext(SharedContext)!;

/** The latest sample of one inspector, with its pixels inflated. */
export function useInspection<Name extends InspectorName>(name: Name): Inspections[Name] {
  const [latest, setLatest] = useState<Inspections[Name]>();
  host.useMessages((message) => {
    const sample = message.kind === 'output' ? message.inspections?.[name] : undefined;
    if (sample)
      setLatest('pixels' in sample ? { ...sample, pixels: inflateSync(sample.pixels as Uint8Array) } : sample);
  });
  return latest;
}
