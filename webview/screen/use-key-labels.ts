import { useEffect, useRef } from 'preact/hooks';
import type { KeyLabels } from '../../src/views/screen-messages';
import { useWindowEvent } from '../common/hooks';
import { host } from './host';
import { keyLabels, withKey, withPress } from './key-labels';

type WithLayoutMap = Navigator & { keyboard?: { getLayoutMap(): Promise<Iterable<[string, string]>> } };

/** The label of each key. `stored` is what all screens have seen, which the extension keeps between windows. */
export function useKeyLabels(stored: KeyLabels): KeyLabels {
  const seen = useRef(stored);
  useEffect(() => void (seen.current = stored), [stored]);
  const learn = (labels: KeyLabels): void => {
    if (labels !== seen.current) host.send({ kind: 'keysSeen', labels: (seen.current = labels) });
  };
  useWindowEvent('keydown', (event) => learn(withPress(seen.current, event)));
  useEffect(() => {
    (navigator as WithLayoutMap).keyboard?.getLayoutMap().then(
      (map) => learn([...map].reduce((labels, [code, key]) => withKey(labels, code, key), seen.current)),
      () => {}, // Refused in a cross-origin frame, which a desktop webview is.
    );
  }, []);
  return keyLabels(stored, navigator.language);
}
