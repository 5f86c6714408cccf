import { inflateSync } from 'fflate';
import { createContext } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Inspections, InspectorName, Selection, Subject } from '../../src/views/inspector-messages';
import { host } from '../screen/host';

/** What the user clicked: something in an inspector, or a pixel of the picture. */
export type Picked = Subject | { kind: 'pixel'; x: number; y: number };

/** What every inspector shows as selected. */
export interface Highlights extends Pick<Selection, 'tiles' | 'cells' | 'sprites'> {
  colour?: number;
}

export interface InspectorState {
  /** CSS pixels. */
  width: number;
  /** CSS pixels per image pixel, for an image 256 wide. */
  scale: number;
  /** 0 for the background palette, 1 for the sprite palette. Without one, each tile is in the one that it is used with. */
  palette: 0 | 1 | undefined;
  line: number | undefined;
  /** Whether a breakpoint would stop this game. */
  debugging: boolean;
  /** The page is the tab of one inspector. */
  inTab: boolean;
  /** The page is so wide that it has two columns of inspectors. */
  isWide: boolean;
  marked: Highlights;
  pick(picked: Picked | undefined): void;
  setVisible(name: InspectorName, visible: boolean): void;
}

export const InspectorContext = createContext<InspectorState | undefined>(undefined);
export const useInspectorState = (): InspectorState => useContext(InspectorContext)!;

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
